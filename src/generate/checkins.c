/* A stand-in for Gowalla, in SNAP's layout: friendships, and check-ins at venues. A community of
 * friends is a city, with venues in proportion to its size, and one of the cities is New York. */
#include "generate/community_model.h"
#include "generate/models.h"

#include <time.h>

enum { USERS = 196591, CITIES = 200, NEW_YORK = 4, MAX_FRIENDS = 1000, MAX_VISITS = 2000 };
enum { LAST_SECOND = 1287792000, SECONDS = 600 * 86400 }; /* up to October 2010 */
#define VENUES_PER_USER 6.58
#define FRIEND_SPREAD 1.68
#define ACTIVE_SHARE 0.535 /* of a city's users who check in: the most popular */
#define FIRST_VISIT_FOCUS 0.3
#define VISIT_FOCUS 0.5
#define HOME_SPREAD 19.3
#define TRIP_SPREAD 1.3
#define TRIP_CHANCE 0.5
#define NEW_YORK_TRIP_CHANCE 0.038
#define DEGREE INT64_C(10000000000) /* coordinates are in units of their last printed digit */

typedef struct checkin_model {
    hw_community_model users;
    hw_shuffle user_ids, venue_ids;
    uint64_t new_york, friend_seed, visit_seed, city_seed, venue_seed;
} checkin_model;

/* One user's check-ins, which run backwards in time as SNAP's do. */
typedef struct user_checkins {
    const checkin_model *network;
    hw_write_buffer *buffer;
    hw_random random;
    uint64_t id;
    uint64_t age; /* of the last check-in written, in seconds before LAST_SECOND */
} user_checkins;

static uint64_t first_venue(const checkin_model *network, uint64_t city) {
    return (uint64_t)((double)hw_community_start(&network->users, city) * VENUES_PER_USER);
}

static checkin_model checkin_model_new(const hw_generated_file *out,
                                       const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, 0);
    uint64_t users = hw_scaled(options, USERS, 100);
    hw_community_model_shape shape = {.core = users - users / 100,
                                      .isolated = users / 100,
                                      .communities = CITIES,
                                      .spread = FRIEND_SPREAD,
                                      .max_listed = MAX_FRIENDS};
    checkin_model network = {.users = hw_community_model_new(shape, &seeds)};
    uint64_t cities = network.users.shape.communities;
    network.user_ids = hw_shuffle_new(users, &seeds);
    network.venue_ids = hw_shuffle_new(4 * first_venue(&network, cities), &seeds);
    network.new_york = hw_min(NEW_YORK, cities - 1);
    network.friend_seed = hw_random_bits(&seeds);
    network.visit_seed = hw_random_bits(&seeds);
    network.city_seed = hw_random_bits(&seeds);
    network.venue_seed = hw_random_bits(&seeds);
    return network;
}

/* SNAP lists each friendship from both sides. */
static hw_status write_friends(void *model, uint64_t user, hw_write_buffer *buffer) {
    const checkin_model *network = model;
    hw_random random = hw_random_stream(network->friend_seed, user);
    hw_neighbour_list list = hw_neighbour_list_of(&network->users, user, &random);
    uint64_t id = hw_shuffled(&network->user_ids, user);
    for (uint64_t other = 0; hw_neighbour_list_next(&list, &random, &other);) {
        uint64_t other_id = hw_shuffled(&network->user_ids, other);
        hw_buffer_pair(buffer, id, other_id);
        hw_buffer_pair(buffer, other_id, id);
    }
    return HW_OK;
}

static void write_degrees(hw_write_buffer *buffer, double degrees) {
    uint64_t units = (uint64_t)((degrees < 0 ? -degrees : degrees) * (double)DEGREE);
    hw_buffer_text(buffer, degrees < 0 ? "\t-" : "\t");
    hw_buffer_number(buffer, units / DEGREE);
    hw_buffer_text(buffer, ".");
    hw_buffer_digits(buffer, units % DEGREE, 10, 10);
}

/* Venues crowd towards their city's centre, and lie within 0.3 degrees of it. The other cities are
 * well to the west of New York. */
static void write_place(hw_write_buffer *buffer, const checkin_model *network, uint64_t city,
                        uint64_t venue) {
    double latitude = 40.75, longitude = -73.98;
    if (city != network->new_york) {
        hw_random centre = hw_random_stream(network->city_seed, city);
        latitude = 30 + 18 * hw_random_unit(&centre);
        longitude = -122 + 42 * hw_random_unit(&centre);
    }
    hw_random random = hw_random_stream(network->venue_seed, venue);
    double radius = 0.01 + 0.29 * hw_skew(hw_random_unit(&random), 1);
    write_degrees(buffer, latitude + radius * (2 * hw_random_unit(&random) - 1));
    write_degrees(buffer, longitude + radius * (2 * hw_random_unit(&random) - 1));
}

static void write_checkin(user_checkins *user, uint64_t city, uint64_t venue) {
    hw_write_buffer *buffer = user->buffer;
    user->age += hw_random_below(&user->random, (SECONDS - user->age) / 64 + 1);
    time_t when = (time_t)(LAST_SECOND - user->age);
    struct tm calendar;
    hw_buffer_number(buffer, user->id);
    buffer->at += strftime(buffer->at, 32, "\t%Y-%m-%dT%H:%M:%SZ", gmtime_r(&when, &calendar));
    write_place(buffer, user->network, city, venue);
    hw_buffer_text(buffer, "\t");
    hw_buffer_number(buffer, hw_shuffled(&user->network->venue_ids, venue));
    hw_buffer_end_row(buffer);
}

/* A heavy-tailed number of check-ins in the city, mostly at its first venues and some repeated. */
static void write_visits(user_checkins *user, uint64_t city, double spread) {
    uint64_t first = first_venue(user->network, city);
    double venues = (double)(first_venue(user->network, city + 1) - first);
    for (uint64_t left = hw_heavy_tailed_count(&user->random, spread, MAX_VISITS); left > 0;) {
        double position = hw_skew(hw_random_unit(&user->random), VISIT_FOCUS);
        uint64_t times = hw_heavy_tailed_count(&user->random, 0.3, left);
        for (left -= times; times > 0; times--)
            write_checkin(user, city, first + (uint64_t)(position * venues));
    }
}

/* A city's venues are divided among its active users, so that each venue has a visitor. Writes
 * the share of the user of this rank in the city, and returns whether that user is active. */
static bool write_first_visits(user_checkins *user, uint64_t city, uint64_t rank) {
    uint64_t size = hw_community_size(&user->network->users, city);
    uint64_t active = 1 + (uint64_t)((double)size * ACTIVE_SHARE);
    if (rank >= active)
        return false;
    uint64_t first = first_venue(user->network, city), ends[2];
    double venues = (double)(first_venue(user->network, city + 1) - first);
    for (unsigned end = 0; end < 2; end++) {
        double share = (double)(active - rank - 1 + end) / (double)active;
        ends[end] = first + (uint64_t)(venues * hw_skew(share, FIRST_VISIT_FOCUS) + 0.5);
    }
    for (uint64_t venue = ends[0]; venue < ends[1]; venue++)
        write_checkin(user, city, venue);
    return true;
}

static hw_status write_user_checkins(void *model, uint64_t member, hw_write_buffer *buffer) {
    const checkin_model *network = model;
    const hw_community_model *users = &network->users;
    user_checkins user = {network, buffer, hw_random_stream(network->visit_seed, member),
                          hw_shuffled(&network->user_ids, member), 0};
    uint64_t home = hw_community_of(users, member);
    /* Users without friends always check in, or no file would name them. */
    if (member < users->shape.core &&
        !write_first_visits(&user, home, member - hw_community_start(users, home)))
        return HW_OK;
    write_visits(&user, home, HOME_SPREAD);
    if (hw_random_unit(&user.random) < TRIP_CHANCE) {
        uint64_t other_user = hw_random_below(&user.random, users->shape.core);
        write_visits(&user, hw_community_of(users, other_user), TRIP_SPREAD);
    }
    if (hw_random_unit(&user.random) < NEW_YORK_TRIP_CHANCE)
        write_visits(&user, network->new_york, 0);
    return HW_OK;
}

static hw_status write_edges(hw_generated_file *out, const hw_generate_options *options) {
    checkin_model network = checkin_model_new(out, options);
    hw_item_list items = {write_friends, &network, network.users.members, 128, false};
    return hw_write_items(out, &items);
}

static hw_status write_checkins(hw_generated_file *out, const hw_generate_options *options) {
    checkin_model network = checkin_model_new(out, options);
    hw_item_list items = {write_user_checkins, &network, network.users.members, 4000, false};
    return hw_write_items(out, &items);
}

const hw_model hw_checkins_model = {
    "checkins",
    {{"edges.txt", "", "user\tfriend", write_edges},
     {"checkins.txt", "--checkins ", "user\ttime\tlatitude\tlongitude\tvenue", write_checkins}}};
