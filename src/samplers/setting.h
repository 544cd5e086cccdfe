/* Turns a caller's options into a setting for one dataset. */
#ifndef HW_SAMPLERS_SETTING_H
#define HW_SAMPLERS_SETTING_H

#include "samplers/method.h"

/* Fills `setting` from `options` and the defaults. Fails, with the reason, on a meaningless option
 * and on a method that the dataset cannot support. Options that the method does not take are
 * checked and then dropped. */
hw_status hw_setting_resolve(const hw_dataset *dataset, const hw_estimate_options *options,
                             hw_setting *setting);

#endif
