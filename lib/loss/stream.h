/* One stream in the analytic model: from the levels of its links to its loss and what it offers
 * them, and the derivatives of those. */
#ifndef CF_LOSS_STREAM_H
#define CF_LOSS_STREAM_H

#include "loss/diagram.h"
#include "loss/level.h"

typedef struct cf_stream {
    cf_diagram diagram;
    cf_call_kind calls;
    const cf_level *levels; /* by link */
    const double *circuits; /* by link, unless its calls are the narrowest */
    const double *charges;  /* for minutes, by link; or NULL */
} cf_stream;

/* Unlike the loss, the odds that a call is lost go on rising as the last route closes. */
typedef struct cf_outcome {
    double odds, usage; /* the second is the bill for its minutes */
} cf_outcome;

/* Also sets what the stream offers through each slot. Unless NULL, `carried` gets the share of its
 * calls on each route. */
cf_outcome cf_offer_stream(const cf_stream *stream, cf_load *offers, double *carried);

/* The stream's cost is `price` times the logarithm of those odds, plus that bill and its offers at
 * the links' `implied` costs, which may be NULL. This sets its derivatives by the level at each
 * slot; and unless NULL by the circuits there, where they are fewer than its calls need. */
void cf_price_stream(const cf_stream *stream, double price, const cf_load *implied,
                     cf_level *by_level, double *by_misfit);

#endif
