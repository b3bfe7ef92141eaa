/* Writes a synthetic regional road network, as PREFIX_net.tntp, PREFIX_trips.tntp and
 * PREFIX_node.tntp.
 *
 * Streets form a jittered grid with some missing. Every fourth line is an arterial and every
 * sixteenth a motorway. Zones hang off random junctions, and trips follow a gravity law. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include <gsl/gsl_randist.h>

#define BLOCK_KM 0.8
#define TRIPS_PER_JUNCTION 140.0
#define DECAY_KM 9.0

typedef struct place {
    double x, y, size;
} place;

typedef struct region {
    int zones, side;
    double demands;
    place *places; /* the zones, then the junctions row by row */
    gsl_rng *random;
} region;

static double distance(const region *area, int a, int b)
{
    return hypot(area->places[a].x - area->places[b].x, area->places[a].y - area->places[b].y);
}

static int print_road(FILE *file, const region *area, int a, int b, double capacity, double speed)
{
    const double length = distance(area, a, b);
    for (int way = 0; file != NULL && way < 2; way++)
        fprintf(file, "\t%d\t%d\t%g\t%.4f\t%.4f\t0.15\t4\t%g\t0\t1\t;\n", (way ? b : a) + 1,
                (way ? a : b) + 1, capacity, length, 60 * length / speed, speed);
    return 2;
}

/* Returns the number of links; with no file it only counts them. */
static int print_links(FILE *file, const region *area, const int *junction_of, unsigned long seed)
{
    int count = 0;
    gsl_rng_set(area->random, seed);
    for (int zone = 0; zone < area->zones; zone++)
        count += print_road(file, area, zone, junction_of[zone], 99999, 30);
    for (int cell = 0; cell < 2 * area->side * area->side; cell++) {
        const bool across = cell % 2 == 0;
        const int row = cell / 2 / area->side, column = cell / 2 % area->side,
                  line = across ? row : column, node = area->zones + cell / 2;
        /* Only streets across go missing, so every junction still reaches an arterial. */
        if ((across ? column : row) + 1 == area->side ||
            (across && line % 4 != 0 && gsl_rng_uniform(area->random) < 0.5))
            continue;
        count += print_road(file, area, node, node + (across ? 1 : area->side),
                            line % 16 == 8  ? 6000
                            : line % 4 == 0 ? 1800
                                            : 700,
                            line % 16 == 8  ? 100
                            : line % 4 == 0 ? 60
                                            : 40);
    }
    return count;
}

static double attraction(const region *area, int a, int b)
{
    return a == b ? 0
                  : area->places[a].size * area->places[b].size *
                        exp(-distance(area, a, b) / DECAY_KM);
}

/* A random share of the pairs have trips, and they share the same total however many they are. */
static void print_trips(FILE *file, const region *area)
{
    const double share = fmin(area->demands / area->zones / (area->zones - 1), 1);
    double total = 0;
    for (int a = 0; a < area->zones; a++)
        for (int b = 0; b < area->zones; b++)
            total += attraction(area, a, b);
    const double scale = TRIPS_PER_JUNCTION * area->side * area->side / total / share;
    fprintf(file, "<NUMBER OF ZONES> %d\n<END OF METADATA>\n", area->zones);
    for (int a = 0; a < area->zones; a++) {
        fprintf(file, "\nOrigin %d\n", a + 1);
        for (int b = 0, written = 0; b < area->zones; b++)
            if (a != b && gsl_rng_uniform(area->random) < share)
                fprintf(file, "%d : %.4g;%c", b + 1, scale * attraction(area, a, b),
                        ++written % 6 == 0 ? '\n' : ' ');
    }
    fputc('\n', file);
}

static FILE *create(const char *prefix, const char *kind)
{
    char path[4096];
    snprintf(path, sizeof path, "%s_%s.tntp", prefix, kind);
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        perror(path);
        exit(1);
    }
    return file;
}

static bool write_files(const region *area, int *junction_of, const char *prefix,
                        unsigned long seed)
{
    const int junctions = area->side * area->side;
    gsl_rng_set(area->random, seed);
    for (int row = 0, node = area->zones; row < area->side; row++)
        for (int column = 0; column < area->side; column++)
            area->places[node++] =
                (place){BLOCK_KM * (column + gsl_ran_flat(area->random, -0.3, 0.3)),
                        BLOCK_KM * (row + gsl_ran_flat(area->random, -0.3, 0.3)), 0};
    for (int zone = 0; zone < area->zones; zone++) {
        junction_of[zone] =
            area->zones + (int)gsl_rng_uniform_int(area->random, (unsigned long)junctions);
        area->places[zone] = (place){area->places[junction_of[zone]].x + 0.15,
                                     area->places[junction_of[zone]].y + 0.15,
                                     gsl_ran_lognormal(area->random, 0, 0.5)};
    }
    FILE *net = create(prefix, "net"), *trips = create(prefix, "trips"),
         *nodes = create(prefix, "node");
    fprintf(net,
            "<NUMBER OF ZONES> %d\n<NUMBER OF NODES> %d\n<FIRST THRU NODE> %d\n<NUMBER OF LINKS> "
            "%d\n<END OF METADATA>\n",
            area->zones, area->zones + junctions, area->zones + 1,
            print_links(NULL, area, junction_of, seed));
    fputs("~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_"
          "type\t;\n",
          net);
    print_links(net, area, junction_of, seed);
    print_trips(trips, area);
    fputs("node\tx\ty\t;\n", nodes);
    for (int node = 0; node < area->zones + junctions; node++)
        fprintf(nodes, "%d\t%.3f\t%.3f\t;\n", node + 1, area->places[node].x, area->places[node].y);
    return (fclose(net) | fclose(trips) | fclose(nodes)) == 0;
}

int main(int argc, char **argv)
{
    region area = {0};
    if (argc == 6)
        area = (region){(int)strtol(argv[2], NULL, 10), (int)strtol(argv[3], NULL, 10),
                        strtod(argv[4], NULL), NULL, NULL};
    if (area.zones < 2 || area.side < 2) {
        fputs("usage: generate_region PREFIX ZONES GRID_SIDE DEMANDS SEED\n", stderr);
        return 2;
    }
    area.places = calloc((size_t)area.zones + (size_t)area.side * (size_t)area.side, sizeof(place));
    int *junction_of = calloc((size_t)area.zones, sizeof(int));
    area.random = gsl_rng_alloc(gsl_rng_mt19937);
    const bool ok = area.places != NULL && junction_of != NULL &&
                    write_files(&area, junction_of, argv[1], strtoul(argv[5], NULL, 10));
    gsl_rng_free(area.random);
    free(junction_of);
    free(area.places);
    return ok ? 0 : 1;
}
