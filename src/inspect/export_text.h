/* The exports that are one file of text. */
#ifndef HW_INSPECT_EXPORT_TEXT_H
#define HW_INSPECT_EXPORT_TEXT_H

#include "inspect/matrix.h"

/* Writes and publishes the output `path`. `format` is any but HW_EXPORT_CSR. */
hw_status hw_export_text(const hw_matrix *matrix, hw_export_format format, const char *path);

#endif
