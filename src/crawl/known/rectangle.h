/* Rectangles of a map, halved just as for a dataset's zoom codes (store/dataset.h). */
#ifndef HW_CRAWL_KNOWN_RECTANGLE_H
#define HW_CRAWL_KNOWN_RECTANGLE_H

#include <stdbool.h>

/* Each array has the latitude first, and then the longitude. */
typedef struct hw_rectangle {
    double low[2], high[2];
    double side[2]; /* exact halves of the region's, which high - low need not be */
} hw_rectangle;

/* `sides` are south, west, north and east. */
static inline hw_rectangle hw_rectangle_of(const double sides[4]) {
    return (hw_rectangle){
        {sides[0], sides[1]}, {sides[2], sides[3]}, {sides[2] - sides[0], sides[3] - sides[1]}};
}

/* Returns the axis that is halved next, and sets `*middle` to where its upper half starts. */
static inline unsigned hw_rectangle_cut(const hw_rectangle *rectangle, double *middle) {
    unsigned axis = rectangle->side[1] > rectangle->side[0];
    *middle = rectangle->low[axis] + rectangle->side[axis] / 2;
    return axis;
}

/* Makes the rectangle its lower or upper half. */
static inline void hw_rectangle_halve(hw_rectangle *rectangle, bool upper) {
    double middle = 0;
    unsigned axis = hw_rectangle_cut(rectangle, &middle);
    rectangle->side[axis] /= 2;
    (upper ? rectangle->low : rectangle->high)[axis] = middle;
}

/* A rectangle holds its south and west sides, and the other two only at the region's edge. */
static inline bool hw_rectangle_holds(const hw_rectangle *rectangle, const double region[4],
                                      const double point[2]) {
    bool holds = true;
    for (unsigned axis = 0; axis < 2; axis++) {
        double high = rectangle->high[axis];
        holds &= point[axis] >= rectangle->low[axis] &&
                 (point[axis] < high || (point[axis] == high && high == region[2 + axis]));
    }
    return holds;
}

#endif
