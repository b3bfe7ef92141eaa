/* One stream in the analytic model: from the levels of its links to its loss and what it offers
 * them, and the derivatives of those. */
#ifndef CF_LOSS_STREAM_H
#define CF_LOSS_STREAM_H

#include "loss/diagram.h"
#include "loss/level.h"

typedef struct cf_stream {
    cf_diagram diagram;
    double erlangs;
    const cf_level *levels; /* by link */
} cf_stream;

/* Returns the odds that a call is lost, and sets what the stream offers through each slot. Unless
 * NULL, `carried` gets the share of its calls on each route. Unlike the loss, the odds go on rising
 * as the last route closes. */
double cf_offer_stream(const cf_stream *stream, cf_load *offers, double *carried);

/* The stream's cost is `price` times the logarithm of those odds, plus its offers at the links'
 * `implied` costs, which may be NULL. This sets its derivatives by the level at each slot. */
void cf_price_stream(const cf_stream *stream, double price, const cf_load *implied,
                     cf_level *by_level);

#endif
