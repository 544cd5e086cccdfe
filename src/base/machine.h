/* How much memory and how many cores this process may use, container limits included. */
#ifndef HW_BASE_MACHINE_H
#define HW_BASE_MACHINE_H

#include <stdint.h>

/* The least of the available memory, the control groups' limits and the free address space. */
uint64_t hw_machine_memory(void);

/* The cores the process may run on, or fewer under a control group's quota. At least 1. */
unsigned hw_machine_cores(void);

#endif
