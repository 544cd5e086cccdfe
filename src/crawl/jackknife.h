/* The sizes of a crawl's jackknife. The samples fall into HW_GROUPS groups, and every sum is kept
 * in HW_SETS versions: set g leaves out group g, and set HW_WHOLE leaves out nothing. */
#ifndef HW_CRAWL_JACKKNIFE_H
#define HW_CRAWL_JACKKNIFE_H

enum { HW_GROUPS = 16, HW_WHOLE = HW_GROUPS, HW_SETS };

#endif
