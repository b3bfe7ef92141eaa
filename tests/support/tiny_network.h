/* Telephone networks that are small enough for their Markov chain to be solved. This shares no code
 * with the library. */
#ifndef TESTS_TINY_NETWORK_H
#define TESTS_TINY_NETWORK_H

#include "support.h"

enum { TINY_LINKS = 4, TINY_DEMANDS = 3, TINY_ROUTES = 3 };

/* 0 stands for 1 in each. */
typedef struct tiny_calls {
    int width;
    double peakedness;
} tiny_calls;

typedef struct tiny_network {
    int circuits[TINY_LINKS], reserve[TINY_LINKS];
    double erlangs[TINY_DEMANDS];
    /* In the order tried, with a bit for each link. 0 is no route. */
    unsigned routes[TINY_DEMANDS][TINY_ROUTES];
    tiny_calls calls[TINY_DEMANDS];
} tiny_network;

/* To about 1e-7: the erlangs on each route, and the share of each demand's that none carries. */
typedef struct tiny_outcome {
    double carried[TINY_DEMANDS][TINY_ROUTES], loss[TINY_DEMANDS];
} tiny_outcome;

tiny_outcome solve_tiny_network(const tiny_network *network);

/* By the recursion on whole circuits. */
double erlang_b(double erlangs, int circuits);

#endif
