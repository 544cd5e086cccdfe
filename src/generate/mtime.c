/* A stand-in for the paper's crawl of Mtime: users who follow each other, actors who share movies,
 * and users who are fans of actors. Every isolated user is a fan, as in the paper's table. */
#include "generate/community_model.h"
#include "generate/models.h"

enum { CORE_USERS = 987055, ISLAND_USERS = 48109, ISOLATED_USERS = 842963, USER_GROUPS = 2000 };
enum { CORE_ACTORS = 1114065, ISLAND_ACTORS = 8101, ISOLATED_ACTORS = 1174, FAVOURITES = 441413 };
enum { FIRST_USER_ID = 100000, USER_IDS = 9900000, FIRST_ACTOR_ID = 892000, ACTOR_IDS = 1208000 };
enum { DEBUTS = 4, MAX_STARS = 60, MAX_FOLLOWED = 2000, MAX_FAVOURITES = 10000, RANK_GROUP = 64 };
#define FOLLOW_SPREAD 6.22
#define STAR_SPREAD 0.91
#define STAR_FOCUS 1.0
#define FAVOURITE_SPREAD 64.4
#define FAVOURITE_FOCUS 0.01
#define FAN_CHANCE 0.5568 /* among the users who are not isolated */

typedef struct mtime_model {
    hw_community_model users;
    /* Actors are numbered: the core by falling popularity, then islands, then the isolated. */
    uint64_t core_actors, cast_actors, actors; /* where each of those ranges ends */
    uint64_t favourites;                       /* how many actors can have fans */
    hw_shuffle user_ids, actor_ids, debuts;
    uint64_t follow_seed, cast_seed, fan_seed;
} mtime_model;

static mtime_model mtime_model_new(const hw_generated_file *out,
                                   const hw_generate_options *options) {
    hw_random seeds = hw_random_stream(out->context->seed, 0);
    hw_community_model_shape users = {.core = hw_scaled(options, CORE_USERS, 50),
                                      .island_members = hw_scaled(options, ISLAND_USERS, 3),
                                      .isolated = hw_scaled(options, ISOLATED_USERS, 43),
                                      .communities = hw_scaled(options, USER_GROUPS, 3),
                                      .spread = FOLLOW_SPREAD,
                                      .max_listed = MAX_FOLLOWED};
    mtime_model mtime = {.users = hw_community_model_new(users, &seeds)};
    mtime.core_actors = hw_scaled(options, CORE_ACTORS / DEBUTS, 15) * DEBUTS;
    mtime.cast_actors = mtime.core_actors + hw_scaled(options, ISLAND_ACTORS / DEBUTS, 1) * DEBUTS;
    mtime.actors = mtime.cast_actors + hw_scaled(options, ISOLATED_ACTORS, 1);
    mtime.favourites = hw_scaled(options, FAVOURITES, 24);
    mtime.user_ids = hw_shuffle_new(hw_scaled(options, USER_IDS, 5 * mtime.users.members), &seeds);
    mtime.actor_ids = hw_shuffle_new(hw_scaled(options, ACTOR_IDS, mtime.actors), &seeds);
    mtime.debuts = hw_shuffle_new(mtime.core_actors, &seeds);
    mtime.follow_seed = hw_random_bits(&seeds);
    mtime.cast_seed = hw_random_bits(&seeds);
    mtime.fan_seed = hw_random_bits(&seeds);
    return mtime;
}

static uint64_t user_id(const mtime_model *mtime, uint64_t user) {
    return FIRST_USER_ID + hw_shuffled(&mtime->user_ids, user);
}

static uint64_t actor_id(const mtime_model *mtime, uint64_t actor) {
    return FIRST_ACTOR_ID + hw_shuffled(&mtime->actor_ids, actor);
}

static hw_status write_user(void *model, uint64_t user, hw_write_buffer *buffer) {
    hw_buffer_number(buffer, user_id(model, user));
    hw_buffer_end_row(buffer);
    return HW_OK;
}

static hw_status write_actor(void *model, uint64_t actor, hw_write_buffer *buffer) {
    hw_buffer_number(buffer, actor_id(model, actor));
    hw_buffer_end_row(buffer);
    return HW_OK;
}

static hw_status write_followed(void *model, uint64_t user, hw_write_buffer *buffer) {
    const mtime_model *mtime = model;
    hw_random random = hw_random_stream(mtime->follow_seed, user);
    hw_neighbour_list list = hw_neighbour_list_of(&mtime->users, user, &random);
    for (uint64_t id = user_id(mtime, user), other = 0;
         hw_neighbour_list_next(&list, &random, &other);)
        hw_buffer_pair(buffer, id, user_id(mtime, other));
    return HW_OK;
}

/* A movie casts DEBUTS actors of its own, so that every actor in the core or an island has a movie.
 * In the core it adds some popular actors, the stars, who connect the movies. */
static hw_status write_movie(void *model, uint64_t movie, hw_write_buffer *buffer) {
    const mtime_model *mtime = model;
    bool in_core = movie * DEBUTS < mtime->core_actors;
    for (uint64_t debut = movie * DEBUTS; debut < (movie + 1) * DEBUTS; debut++) {
        uint64_t actor = in_core ? hw_shuffled(&mtime->debuts, debut) : debut;
        hw_buffer_pair(buffer, movie + 1, actor_id(mtime, actor));
    }
    if (!in_core)
        return HW_OK;
    hw_random random = hw_random_stream(mtime->cast_seed, movie);
    uint64_t count =
        hw_heavy_tailed_count(&random, STAR_SPREAD, hw_min(MAX_STARS, mtime->favourites / 2));
    hw_rank_draws stars = {count, mtime->core_actors, STAR_FOCUS, 0};
    for (uint64_t star = 0; hw_rank_draws_next(&stars, &random, &star);)
        hw_buffer_pair(buffer, movie + 1, actor_id(mtime, star));
    return HW_OK;
}

/* The actor at `rank` in a community's order of preference. Communities differ only within groups
 * of RANK_GROUP ranks. The last ranks are the isolated actors. */
static uint64_t favourite_of(const mtime_model *mtime, uint64_t community, uint64_t rank) {
    if ((rank | (RANK_GROUP - 1)) < mtime->favourites)
        rank ^= community % RANK_GROUP;
    uint64_t with_movies = mtime->favourites - (mtime->actors - mtime->cast_actors);
    return rank < with_movies ? rank : mtime->cast_actors + (rank - with_movies);
}

static hw_status write_favourites(void *model, uint64_t user, hw_write_buffer *buffer) {
    const mtime_model *mtime = model;
    hw_random random = hw_random_stream(mtime->fan_seed, user);
    bool isolated = user >= mtime->users.members - mtime->users.shape.isolated;
    if (!isolated && hw_random_unit(&random) >= FAN_CHANCE)
        return HW_OK;
    uint64_t community = hw_community_of(&mtime->users, user);
    uint64_t count = hw_heavy_tailed_count(&random, FAVOURITE_SPREAD,
                                           hw_min(MAX_FAVOURITES, mtime->favourites / 2));
    hw_rank_draws favourites = {count, mtime->favourites, FAVOURITE_FOCUS, 0};
    for (uint64_t id = user_id(mtime, user), rank = 0;
         hw_rank_draws_next(&favourites, &random, &rank);)
        hw_buffer_pair(buffer, id, actor_id(mtime, favourite_of(mtime, community, rank)));
    return HW_OK;
}

static hw_status write_follows(hw_generated_file *out, const hw_generate_options *options) {
    mtime_model mtime = mtime_model_new(out, options);
    hw_item_list items = {write_followed, &mtime, mtime.users.members, 256, false};
    return hw_write_items(out, &items);
}

static hw_status write_users(hw_generated_file *out, const hw_generate_options *options) {
    mtime_model mtime = mtime_model_new(out, options);
    return hw_write_items(out, &(hw_item_list){write_user, &mtime, mtime.users.members, 8, false});
}

static hw_status write_actors(hw_generated_file *out, const hw_generate_options *options) {
    mtime_model mtime = mtime_model_new(out, options);
    return hw_write_items(out, &(hw_item_list){write_actor, &mtime, mtime.actors, 8, false});
}

static hw_status write_cast(hw_generated_file *out, const hw_generate_options *options) {
    mtime_model mtime = mtime_model_new(out, options);
    hw_item_list items = {write_movie, &mtime, mtime.cast_actors / DEBUTS, 128, false};
    return hw_write_items(out, &items);
}

static hw_status write_fans(hw_generated_file *out, const hw_generate_options *options) {
    mtime_model mtime = mtime_model_new(out, options);
    hw_item_list items = {write_favourites, &mtime, mtime.users.members, 2500, false};
    return hw_write_items(out, &items);
}

const hw_model hw_mtime_model = {"mtime",
                                 {{"follows.txt", "--directed ", "user\tfollowed", write_follows},
                                  {"users.txt", "--nodes ", "user", write_users},
                                  {"actors.txt", "--aux-nodes ", "actor", write_actors},
                                  {"cast.txt", "--cast ", "movie\tactor", write_cast},
                                  {"fans.txt", "--links ", "user\tactor", write_fans}}};
