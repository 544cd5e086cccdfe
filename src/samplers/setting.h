/* Turns a caller's options into a setting for one dataset. */
#ifndef HW_SAMPLERS_SETTING_H
#define HW_SAMPLERS_SETTING_H

#include "samplers/method.h"

/* Fills `setting` from `options` and the defaults. Fails, with the reason, on a meaningless option
 * and on a method that the dataset cannot support. Options that the method does not take are
 * checked and then dropped. Calls hw_reach_provide where the default method, or the warning of what
 * the method cannot reach, depends on it. */
hw_status hw_setting_resolve(hw_dataset *dataset, const hw_estimate_options *options,
                             hw_setting *setting);

/* Returns whether bridge is known to reach every target node, whatever the memory budget. It is
 * then the default method, and otherwise rwwj is. */
bool hw_bridge_reaches_all(const hw_shape *shape);

#endif
