/* A packed section's shards, mapped side by side. */
#ifndef HW_STORE_MAPPING_H
#define HW_STORE_MAPPING_H

#include "store/dataset.h"

/* Sets `*pages` to the section's unchecked pages, charged to the budget; or to NULL where they are
 * better read: compressed, under direct I/O, in small shards, or where the system will not map. */
hw_status hw_section_map(hw_dataset *dataset, const hw_section *section, uint8_t **pages);
/* Unmaps the section's `size` bytes, and returns them to the budget. */
void hw_section_unmap(hw_context *context, uint8_t *pages, size_t size);

#endif
