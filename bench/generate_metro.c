/* Writes a synthetic metropolitan telephone network as a model file.
 *
 * Exchanges are scattered round a city centre, and each is homed on the nearest of a ring of
 * tandems. Traffic follows a gravity law. A demand tries its direct link, then the destination's
 * tandem, then both tandems. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>

#define CIRCUIT_COST 100.0
#define COST_PER_KM 12.0
#define SWITCHING_COST 50.0 /* for each circuit that enters a tandem */

typedef struct site {
    double x, y, size;
    int home;
    char name[16];
} site;

typedef struct city {
    int exchanges, tandems;
    double erlangs, loss;
    site *sites; /* the exchanges, then the tandems */
} city;

static double distance(const site *a, const site *b)
{
    return hypot(a->x - b->x, a->y - b->y);
}

static void place_sites(const city *town, gsl_rng *random)
{
    site *tandems = town->sites + town->exchanges;
    for (int t = 0; t < town->tandems; t++) {
        const double angle = 2 * M_PI * t / town->tandems;
        tandems[t] = (site){.x = 6 * cos(angle), .y = 6 * sin(angle), .home = -1};
        snprintf(tandems[t].name, sizeof tandems[t].name, "T%d", t + 1);
    }
    for (int e = 0; e < town->exchanges; e++) {
        site *own = &town->sites[e];
        own->x = gsl_ran_gaussian(random, 7);
        own->y = gsl_ran_gaussian(random, 7);
        own->size = gsl_ran_lognormal(random, 0, 0.6);
        own->home = town->exchanges;
        for (int t = 1; t < town->tandems; t++)
            if (distance(own, &tandems[t]) < distance(own, &town->sites[own->home]))
                own->home = town->exchanges + t;
        snprintf(own->name, sizeof own->name, "E%d", e + 1);
    }
}

static void print_nodes_and_links(const city *town)
{
    const int count = town->exchanges + town->tandems;
    puts("\n[nodes]\nid,x,y,home");
    for (const site *at = town->sites; at < town->sites + count; at++)
        printf("%s,%.2f,%.2f,%s\n", at->name, at->x, at->y,
               at->home < 0 ? "" : town->sites[at->home].name);
    puts("\n[links]\nid,from,to,cost");
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            const site *from = &town->sites[i], *to = &town->sites[j];
            if (i == j || (from->home < 0 && to->home >= 0 && to->home != i))
                continue;
            printf("%s-%s,%s,%s,%.1f\n", from->name, to->name, from->name, to->name,
                   CIRCUIT_COST + COST_PER_KM * distance(from, to) +
                       (to->home < 0 ? SWITCHING_COST : 0));
        }
}

static double attraction(const site *from, const site *to)
{
    return from == to ? 0 : from->size * to->size * exp(-distance(from, to) / 12);
}

static void print_demands(const city *town)
{
    const site *end = town->sites + town->exchanges;
    double total = 0;
    for (const site *from = town->sites; from < end; from++)
        for (const site *to = town->sites; to < end; to++)
            total += attraction(from, to);
    const double scale = town->erlangs * town->exchanges * (town->exchanges - 1) / total;
    puts("\n[demands]\nid,from,to,amount");
    for (const site *from = town->sites; from < end; from++)
        for (const site *to = town->sites; to < end; to++)
            if (from != to)
                printf("%s:%s,%s,%s,%.3f\n", from->name, to->name, from->name, to->name,
                       fmax(scale * attraction(from, to), 0.05));
}

static void print_routes(const city *town)
{
    const site *end = town->sites + town->exchanges;
    puts("\n[routes]\ndemand,links");
    for (const site *from = town->sites; from < end; from++)
        for (const site *to = town->sites; to < end; to++) {
            const char *a = from->name, *b = to->name, *near = town->sites[from->home].name,
                       *far = town->sites[to->home].name;
            if (from == to)
                continue;
            printf("%s:%s,%s-%s\n%s:%s,%s-%s|%s-%s\n", a, b, a, b, a, b, a, far, far, b);
            if (from->home != to->home)
                printf("%s:%s,%s-%s|%s-%s|%s-%s\n", a, b, a, near, near, far, far, b);
        }
}

int main(int argc, char **argv)
{
    city town = {0};
    if (argc == 6)
        town = (city){(int)strtol(argv[1], NULL, 10), (int)strtol(argv[2], NULL, 10),
                      strtod(argv[3], NULL), strtod(argv[4], NULL), NULL};
    if (town.exchanges < 2 || town.tandems < 1 || !(town.erlangs > 0)) {
        fputs("usage: generate_metro EXCHANGES TANDEMS MEAN_ERLANGS LOSS SEED\n", stderr);
        return 2;
    }
    town.sites = calloc((size_t)town.exchanges + (size_t)town.tandems, sizeof(site));
    if (town.sites == NULL)
        return 1;
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, strtoul(argv[5], NULL, 10));
    place_sites(&town, random);
    printf("# A synthetic metropolitan network, from: generate_metro %s %s %s %s %s\n", argv[1],
           argv[2], argv[3], argv[4], argv[5]);
    printf("[model]\nformat = 1\ncost = overflow\nloss = %g\n", town.loss);
    print_nodes_and_links(&town);
    print_demands(&town);
    print_routes(&town);
    gsl_rng_free(random);
    free(town.sites);
    return fflush(stdout) == 0 ? 0 : 1;
}
