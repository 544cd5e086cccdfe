#include "tables/records.h"
