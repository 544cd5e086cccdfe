/* The life of the emitter whose functions reader.h declares. */
#ifndef HW_DUMPS_EMITTER_H
#define HW_DUMPS_EMITTER_H

#include "dumps/reader.h"

hw_status hw_emitter_open(hw_dump *dump, const hw_record_sink *sink);
/* Hands over the last records if `status` is HW_OK; frees the emitter; returns the outcome. */
hw_status hw_emitter_close(hw_dump *dump, hw_status status);

#endif
