/* Recognises the languages in which other programs save graphs: GML, GraphML, Pajek, DL and so on.
 */
#ifndef HW_READ_DETECT_GRAPH_LANGUAGES_H
#define HW_READ_DETECT_GRAPH_LANGUAGES_H

#include "base/span.h"

#define HW_EXPORT_ADVICE "; export it as CSV or as an edge list"

/* As hw_diagnose, for these alone. */
const char *hw_graph_language(hw_span start);

#endif
