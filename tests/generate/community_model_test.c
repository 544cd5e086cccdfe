/* The community model, and the random counts and ranks that it is built from. */
#include "support.h"

#include "generate/community_model.h"

static void rank_draws_are_distinct_and_in_range(void **state) {
    (void)state;
    hw_random random = hw_random_stream(1, 0);
    for (uint64_t range = 0; range < 60; range++) {
        for (uint64_t count = 0; count <= range; count++) {
            hw_rank_draws draws = {count, range, 0.01, 0};
            uint64_t taken = 0, least = 0;
            for (uint64_t rank = 0; hw_rank_draws_next(&draws, &random, &rank); taken++) {
                assert_true(rank >= least && rank < range);
                least = rank + 1;
            }
            assert_int_equal(taken, count);
        }
    }
}

static void counts_have_the_stated_tail(void **state) {
    enum { DRAWS = 200000 };
    (void)state;
    hw_random random = hw_random_stream(1, 0);
    double beyond = 0, capped = 0;
    for (unsigned i = 0; i < DRAWS; i++) {
        uint64_t count = hw_heavy_tailed_count(&random, 100, 6301);
        beyond += count > 700;
        capped += count == 6301;
    }
    assert_near(beyond / DRAWS, 1.0 / 16, 0.002);   /* 8^(-4/3) */
    assert_near(capped / DRAWS, 1.0 / 256, 0.0005); /* 64^(-4/3) */
}

static void communities_divide_the_core(void **state) {
    (void)state;
    hw_random keys = hw_random_stream(1, 0);
    for (uint64_t core = 1; core < 5000; core += 1 + core / 7) {
        hw_community_model model =
            hw_community_model_new((hw_community_model_shape){core, 0, 0, 81, 1, 10}, &keys);
        uint64_t member = 0;
        for (uint64_t community = 0; community < model.shape.communities; community++) {
            assert_int_equal(hw_community_start(&model, community), member);
            uint64_t end = member + hw_community_size(&model, community);
            assert_true(end > member);
            while (member < end)
                assert_int_equal(hw_community_of(&model, member++), community);
        }
        assert_int_equal(member, core);
    }
}

static void only_the_isolated_lack_neighbours_and_most_stay_near(void **state) {
    enum {
        CORE = 8000,
        ISLAND_MEMBERS = 30,
        ISOLATED = 100,
        MEMBERS = CORE + ISLAND_MEMBERS + ISOLATED
    };
    (void)state;
    hw_random random = hw_random_stream(1, 0);
    hw_community_model model = hw_community_model_new(
        (hw_community_model_shape){CORE, ISLAND_MEMBERS, ISOLATED, 20, 2, 50}, &random);
    bool joined[MEMBERS] = {false};
    double arcs = 0, near = 0;
    for (uint64_t member = 0; member < MEMBERS; member++) {
        hw_neighbour_list list = hw_neighbour_list_of(&model, member, &random);
        for (uint64_t other = 0; hw_neighbour_list_next(&list, &random, &other);) {
            assert_true(other != member && other < MEMBERS && (other < CORE) == (member < CORE));
            joined[member] = joined[other] = true;
            near += hw_community_of(&model, member) == hw_community_of(&model, other);
            arcs++;
        }
    }
    for (uint64_t member = 0; member < MEMBERS; member++)
        assert_int_equal(joined[member], member < CORE + ISLAND_MEMBERS);
    assert_near(near / arcs, 0.85, 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rank_draws_are_distinct_and_in_range),
        cmocka_unit_test(counts_have_the_stated_tail),
        cmocka_unit_test(communities_divide_the_core),
        cmocka_unit_test(only_the_isolated_lack_neighbours_and_most_stay_near)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
