/* hopwalk: random walks and samplers over graphs larger than memory. */
#ifndef HOPWALK_H
#define HOPWALK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HW_API __attribute__((visibility("default")))

#include "hopwalk/core.h"

#include "hopwalk/source.h"

#include "hopwalk/build.h"
#include "hopwalk/dataset.h"
#include "hopwalk/generate.h"
#include "hopwalk/inspect.h"
#include "hopwalk/sample.h"
#include "hopwalk/walk.h"

#include "hopwalk/experiment.h"

#ifdef __cplusplus
}
#endif
#endif
