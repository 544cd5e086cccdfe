/* Tables with coordinates: the places of venues, and check-ins, which also link users to them. */
#include "read/formats/formats.h"
#include "read/table/table_reader.h"

#include <math.h>

static bool in_range(const double *point) {
    return fabs(point[0]) <= 90 && fabs(point[1]) <= 180;
}

typedef enum point_status { NUMBERS, MISSING, UNREADABLE } point_status;

/* Both specs have the coordinates as their values 1 and 2. */
static point_status read_point(hw_table *table, double *point) {
    table->marks.point.is_decimal = table->marks.comma.is_decimal = true; /* none is 1,000 */
    if (hw_table_real(table, 1, &point[0]) && hw_table_real(table, 2, &point[1]))
        return NUMBERS;
    return hw_is_missing(table->values[1]) || hw_is_missing(table->values[2]) ? MISSING
                                                                              : UNREADABLE;
}

static hw_status bad_point(const hw_table *table) {
    return hw_bad_row(table->dump,
                      "'%s' and '%s' are not a latitude and a longitude in degrees; "
                      "--columns gives their order",
                      hw_excerpt_of(table->values[1]).text, hw_excerpt_of(table->values[2]).text);
}

static hw_status take_place(hw_table *table) {
    hw_log_other_columns(table);
    double point[2];
    point_status found = read_point(table, point);
    if (found == MISSING) {
        hw_log_left_out(table->dump, "missing coordinates", 1);
        return hw_emit(table->dump, HW_RECORD_AUX_NODE, table->values);
    }
    if (found == UNREADABLE || !in_range(point))
        return bad_point(table);
    return hw_emit_reals(table->dump, HW_RECORD_PLACE, table->values[0], point);
}

static hw_status read_places(hw_dump *dump) {
    static const hw_table_spec spec = {.columns = {{"venue", HW_WANTED_PLACE, 0, true},
                                                   {"latitude", HW_WANTED_LATITUDE, 1, false},
                                                   {"longitude", HW_WANTED_LONGITUDE, 2, false}},
                                       .count = 3};
    return hw_read_table(dump, &spec, take_place);
}

/* Brightkite's placeholder. A lone 0 is an ordinary integer id. */
static bool is_all_zeros(hw_span id) {
    for (size_t i = 0; i < id.length; i++)
        if (id.text[i] != '0')
            return false;
    return id.length >= 8;
}

static hw_status take_checkin(hw_table *table) {
    hw_dump *dump = table->dump;
    hw_span user = table->values[0];
    hw_span venue = table->values[3];
    double point[2];
    point_status found = read_point(table, point);
    const char *reason = NULL;
    if (table->row.width < table->needed && table->row.filled > table->chosen[0] + 2U)
        return hw_bad_row(dump, "a check-in needs %zu fields, and this has %zu", table->needed,
                          table->row.width);
    if (found == UNREADABLE)
        return bad_point(table);
    if (venue.length == 0)
        reason = "check-ins without a venue";
    else if (is_all_zeros(venue))
        reason = "check-ins at an all-zero venue id";
    else if (found == MISSING)
        reason = "check-ins without coordinates";
    else if (point[0] == 0 && point[1] == 0)
        reason = "check-ins at 0,0";
    else if (!in_range(point))
        reason = "check-ins with coordinates out of range";
    if (reason) {
        table->unused_rows++;
        hw_log_left_out(dump, reason, 1);
        return hw_emit(dump, HW_RECORD_NODE, &user);
    }
    hw_weight weight;
    HW_TRY(hw_table_weight(table, &weight));
    HW_TRY(hw_emit_weighted(dump, HW_RECORD_LINK, (hw_span[]){user, venue}, weight));
    return hw_emit_reals(dump, HW_RECORD_PLACE, venue, point);
}

static hw_status read_checkins(hw_dump *dump) {
    static const hw_table_spec spec = {.columns = {{"user", HW_WANTED_USER, 0, true},
                                                   {"latitude", HW_WANTED_LATITUDE, 2, false},
                                                   {"longitude", HW_WANTED_LONGITUDE, 3, false},
                                                   {"venue", HW_WANTED_VENUE, 4, true}},
                                       .count = 4,
                                       .allows_short_rows = true};
    return hw_read_table(dump, &spec, take_checkin);
}

const hw_dump_format hw_places_format = {.name = "places", .read = read_places};
const hw_dump_format hw_checkins_format = {
    .name = "checkins", .read = read_checkins, .has_weights = true};
