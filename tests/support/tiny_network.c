#include "tiny_network.h"

/* A kind of call is a demand on a route. A state counts the calls of each kind, and has a code with
 * a digit for each. */
enum { KINDS = TINY_DEMANDS * TINY_ROUTES, LOST = KINDS };

typedef struct chain_state {
    int code, calls[KINDS];
    int taken[TINY_DEMANDS];   /* the kind that a new call would be */
    double rate[TINY_DEMANDS]; /* of the calls that are not lost */
    double chance;
} chain_state;

typedef struct chain {
    const tiny_network *network;
    int stride[KINDS + 1];
    chain_state *states;
    int count;
    int *place; /* by code: in `states` */
} chain;

static unsigned links_of(const chain *self, int kind)
{
    return self->network->routes[kind / TINY_ROUTES][kind % TINY_ROUTES];
}

static int width_of(const chain *self, int kind)
{
    const int width = self->network->calls[kind / TINY_ROUTES].width;
    return width > 0 ? width : 1;
}

static double arrival_rate(const chain *self, const chain_state *state, int demand)
{
    const double stated = self->network->calls[demand].peakedness, z = stated > 0 ? stated : 1;
    double rate = self->network->erlangs[demand] / z;
    for (int route = 0; route < TINY_ROUTES; route++)
        rate += state->calls[demand * TINY_ROUTES + route] * (1 - 1 / z);
    return fmax(rate, 0);
}

/* How many more calls of the kind would fit, with or without the reserves. */
static int room_for(const chain *self, const chain_state *state, int kind, bool reserving)
{
    int room = links_of(self, kind) != 0 ? 1000 : 0;
    for (int link = 0; link < TINY_LINKS; link++) {
        int idle = self->network->circuits[link] - (reserving ? self->network->reserve[link] : 0);
        for (int other = 0; other < KINDS; other++)
            idle -= (links_of(self, other) >> link & 1) != 0
                        ? state->calls[other] * width_of(self, other)
                        : 0;
        if ((links_of(self, kind) >> link & 1) != 0 && idle / width_of(self, kind) < room)
            room = idle / width_of(self, kind);
    }
    return room;
}

static void list_states(chain *self)
{
    self->count = 1;
    for (int kind = 0; kind < KINDS; kind++)
        for (int i = 0; i < self->count; i++) {
            if (room_for(self, &self->states[i], kind, false) == 0)
                continue;
            chain_state *next = &self->states[self->count];
            *next = self->states[i];
            next->calls[kind]++;
            next->code += self->stride[kind];
            self->place[next->code] = self->count++;
        }
    for (chain_state *state = self->states; state < self->states + self->count; state++) {
        state->chance = 1.0 / self->count;
        for (int demand = 0; demand < TINY_DEMANDS; demand++) {
            state->taken[demand] = LOST;
            for (int route = TINY_ROUTES - 1; route >= 0; route--)
                if (room_for(self, state, demand * TINY_ROUTES + route, route > 0) > 0)
                    state->taken[demand] = demand * TINY_ROUTES + route;
            state->rate[demand] =
                state->taken[demand] != LOST ? arrival_rate(self, state, demand) : 0;
        }
    }
}

/* One sweep of Gauss and Seidel's method on the balance equations. Returns the change. */
static double balance(const chain *self, double *inflow)
{
    double change = 0, total = 0;
    for (int i = 0; i < self->count; i++) {
        chain_state *state = &self->states[i];
        double rate = 1e-300;
        for (int kind = 0; kind < KINDS; kind++)
            rate += state->calls[kind];
        for (int demand = 0; demand < TINY_DEMANDS; demand++)
            rate += state->rate[demand];
        const double chance = inflow[i] < 0 ? state->chance : inflow[i] / rate;
        change += fabs(chance - state->chance);
        total += state->chance = chance;
        inflow[i] = 0;
        for (int kind = 0; kind < KINDS; kind++)
            if (state->calls[kind] > 0) {
                double *below = &inflow[self->place[state->code - self->stride[kind]]];
                *below += chance * state->calls[kind];
            }
        for (int demand = 0; demand < TINY_DEMANDS; demand++)
            if (state->taken[demand] != LOST) {
                double *above =
                    &inflow[self->place[state->code + self->stride[state->taken[demand]]]];
                *above += *above < 0 ? 0 : chance * state->rate[demand];
            }
    }
    return change / total;
}

tiny_outcome solve_tiny_network(const tiny_network *network)
{
    chain self = {.network = network, .stride = {1}};
    for (int kind = 0; kind < KINDS; kind++)
        self.stride[kind + 1] =
            self.stride[kind] * (1 + room_for(&self, &(chain_state){0}, kind, false));
    const size_t codes = (size_t)self.stride[KINDS];
    self.states = calloc(codes, sizeof *self.states);
    self.place = calloc(codes, sizeof *self.place);
    double *inflow = calloc(codes, sizeof *inflow);
    assert_true(self.states != NULL && self.place != NULL && inflow != NULL);
    list_states(&self);
    for (int i = 0; i < self.count; i++)
        inflow[i] = -1; /* unknown in the first sweep */
    for (int sweep = 0; self.count > 1 && (balance(&self, inflow) > 1e-11 || sweep == 0); sweep++)
        assert_true(sweep < 100000);
    tiny_outcome found = {.loss = {1, 1, 1}};
    double all = 0;
    for (const chain_state *state = self.states; state < self.states + self.count; state++)
        all += state->chance;
    for (int kind = 0; kind < KINDS; kind++) {
        double *carried = &found.carried[kind / TINY_ROUTES][kind % TINY_ROUTES];
        for (const chain_state *state = self.states; state < self.states + self.count; state++)
            *carried += state->calls[kind] * state->chance / all;
        found.loss[kind / TINY_ROUTES] -=
            *carried > 0 ? *carried / network->erlangs[kind / TINY_ROUTES] : 0;
    }
    free(inflow);
    free(self.place);
    free(self.states);
    return found;
}

double erlang_b(double erlangs, int circuits)
{
    double loss = 1;
    for (int n = 1; n <= circuits; n++)
        loss = erlangs * loss / (n + erlangs * loss);
    return loss;
}
