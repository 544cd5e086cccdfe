/* Works out each venue's chance by halving rectangles, and then draws venues by those chances. */
#include "naive_zoom.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

/* Ids count from 0, and no edge or link is repeated. */
#define USERS 5628
#define VENUES 31803
#define LINKS 378968
#define MAX_HALVINGS 56

struct gowalla {
    int degree[USERS], links[USERS];
    struct venue {
        double place[2];
        double chance, chances_before;
        int first_link; /* from 1; 0 ends a list */
    } venues[VENUES];
    struct link {
        int user, next;
    } list[LINKS + 1];
    int link_count;
};

struct rectangle {
    double low[2], high[2];
};

/* Calls `add` with the first `columns` numbers of each line. */
static void read_rows(struct gowalla *data, const char *path, int columns,
                      void (*add)(struct gowalla *, const double *)) {
    char *text = read_whole_file(path, NULL), *rest = NULL;
    for (char *at = strtok_r(text, "\n", &rest); at; at = strtok_r(NULL, "\n", &rest)) {
        double row[3] = {0};
        for (int i = 0; i < columns; i++)
            row[i] = strtod(at, &at);
        add(data, row);
    }
    free(text);
}

static void add_edge(struct gowalla *data, const double *row) {
    assert_true(row[0] < USERS && row[1] < USERS);
    data->degree[(int)row[0]]++;
    data->degree[(int)row[1]]++;
}

static void add_link(struct gowalla *data, const double *row) {
    assert_true(row[0] < USERS && row[1] < VENUES && data->link_count < LINKS);
    struct venue *venue = &data->venues[(int)row[1]];
    data->links[(int)row[0]]++;
    data->list[++data->link_count] = (struct link){(int)row[0], venue->first_link};
    venue->first_link = data->link_count;
}

static void add_place(struct gowalla *data, const double *row) {
    assert_true(row[0] < VENUES);
    memcpy(data->venues[(int)row[0]].place, row + 1, 2 * sizeof *row);
}

/* Shares `chance` among the venues of a rectangle, and reorders them. */
/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_HALVINGS deep */
static void share_chance(struct venue *venues, int count, struct rectangle box, double chance,
                         int limit, int halvings) {
    if (count < limit || halvings == MAX_HALVINGS) {
        for (int i = 0; i < count; i++)
            venues[i].chance = chance / count;
        return;
    }
    int side = box.high[1] - box.low[1] > box.high[0] - box.low[0], below = 0;
    struct rectangle lower = box, upper = box;
    lower.high[side] = upper.low[side] = (box.low[side] + box.high[side]) / 2;
    for (int i = 0; i < count; i++) {
        struct venue venue = venues[i];
        if (venue.place[side] < upper.low[side]) {
            venues[i] = venues[below];
            venues[below++] = venue;
        }
    }
    chance /= below > 0 && below < count ? 2 : 1;
    share_chance(venues, below, lower, chance, limit, halvings + 1);
    share_chance(venues + below, count - below, upper, chance, limit, halvings + 1);
}

static const struct venue *draw_venue(const struct gowalla *data, hw_random *random) {
    double threshold = hw_random_unit(random);
    int low = 0;
    for (int high = VENUES; high - low > 1;) {
        int middle = (low + high) / 2;
        *(data->venues[middle].chances_before <= threshold ? &low : &high) = middle;
    }
    return &data->venues[low];
}

static void estimate_ccdf(const struct gowalla *data, hw_random random, int budget, double *ccdf) {
    double sums[NAIVE_DEGREES + 1] = {0}, total = 0;
    while (budget > 0) {
        const struct venue *venue = draw_venue(data, &random);
        for (int link = venue->first_link; link; link = data->list[link].next, budget--) {
            int user = data->list[link].user, degree = data->degree[user];
            double share = 1 / (venue->chance * data->links[user]);
            sums[degree < NAIVE_DEGREES ? degree : NAIVE_DEGREES] += share;
            total += share;
        }
    }
    double above = total;
    for (int degree = 0; degree < NAIVE_DEGREES; degree++) {
        above -= sums[degree];
        ccdf[degree] = above / total;
    }
}

naive_ccdf naive_zoom(sandbox *sandbox, int venue_limit, int budget, int runs) {
    struct gowalla *data = calloc(1, sizeof *data);
    assert_non_null(data);
    read_rows(data, sandbox_data(sandbox, "gowalla-subset/social_relations.txt"), 2, add_edge);
    read_rows(data, sandbox_data(sandbox, "gowalla-subset/train.txt"), 2, add_link);
    read_rows(data, sandbox_data(sandbox, "gowalla-subset/tune.txt"), 2, add_link);
    read_rows(data, sandbox_data(sandbox, "gowalla-subset/test.txt"), 2, add_link);
    read_rows(data, sandbox_data(sandbox, "gowalla-subset/poi_coos.txt"), 3, add_place);
    share_chance(data->venues, VENUES, (struct rectangle){{-90, -180}, {90, 180}}, 1, venue_limit,
                 0);
    for (struct venue *venue = data->venues + 1; venue < data->venues + VENUES; venue++)
        venue->chances_before = venue[-1].chances_before + venue[-1].chance;
    naive_ccdf result = {0};
    for (int run = 0; run < runs; run++) {
        double ccdf[NAIVE_DEGREES];
        estimate_ccdf(data, hw_random_stream(99, (uint64_t)run), budget, ccdf);
        for (int degree = 0; degree < NAIVE_DEGREES; degree++) {
            result.mean[degree] += ccdf[degree] / runs;
            result.variance[degree] += ccdf[degree] * ccdf[degree] / runs;
        }
    }
    for (int degree = 0; degree < NAIVE_DEGREES; degree++)
        result.variance[degree] -= result.mean[degree] * result.mean[degree];
    free(data);
    return result;
}
