/* Telephone networks that are small enough for their Markov chain to be solved. This shares no code
 * with the library. */
#ifndef TESTS_TINY_NETWORK_H
#define TESTS_TINY_NETWORK_H

#include "support.h"

enum { TINY_LINKS = 4, TINY_DEMANDS = 3, TINY_ROUTES = 3 };

typedef struct tiny_network {
    int circuits[TINY_LINKS], reserve[TINY_LINKS];
    double erlangs[TINY_DEMANDS];
    /* In the order tried, with a bit for each link. 0 is no route. */
    unsigned routes[TINY_DEMANDS][TINY_ROUTES];
} tiny_network;

/* Each demand's share of calls lost, to about 1e-7. */
void find_exact_losses(const tiny_network *network, double loss[TINY_DEMANDS]);

/* By the recursion on whole circuits. */
double erlang_b(double erlangs, int circuits);

#endif
