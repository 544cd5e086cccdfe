/* Limits that the readers of raw files and the dataset format must agree on. */
#ifndef HW_BASE_LIMITS_H
#define HW_BASE_LIMITS_H

/* The most bytes in a node's id or an attribute's value. Neither may hold a NUL. */
#define HW_MAX_ID 4000

#endif
