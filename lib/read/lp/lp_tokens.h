/* Splits the CPLEX LP format into tokens. */
#ifndef CF_READ_LP_LP_TOKENS_H
#define CF_READ_LP_LP_TOKENS_H

#include "base/input_limits.h"
#include "read/text/text.h"

typedef enum cf_lp_section {
    CF_LP_OBJECTIVE,
    CF_LP_ROWS,
    CF_LP_LAZY_ROWS,
    CF_LP_CUTS,
    CF_LP_BOUNDS,
    CF_LP_WHOLE, /* this and the next two list variables */
    CF_LP_BINARY,
    CF_LP_SEMI,
    CF_LP_SOS,
    CF_LP_GENERAL_ROWS,
    CF_LP_PIECEWISE,
    CF_LP_SCENARIO,
    CF_LP_END
} cf_lp_section;

typedef enum cf_lp_token {
    CF_LP_NAME,
    CF_LP_LABEL, /* a name, and then a colon */
    CF_LP_NUMBER,
    CF_LP_SIGN,     /* the value is 1 or -1 */
    CF_LP_RELATION, /* the value is -1 for <=, 0 for = and 1 for >= */
    CF_LP_TIMES,
    CF_LP_ARROW,
    CF_LP_QUADRATIC, /* all of [ ... ] / 2; the value is the divisor, or 1 */
    CF_LP_HEADING,   /* of `section` */
    CF_LP_AMBIGUOUS, /* a heading, or a variable of that name */
    CF_LP_OTHER,
    CF_LP_NOTHING
} cf_lp_token;

/* A copy can look ahead. */
typedef struct cf_lp_tokens {
    const cf_names *variables; /* those met so far, which may be named like headings */
    const char *rest;
    size_t margin; /* how far the first heading is indented */
    cf_lp_section section;
    cf_lp_token kind;
    const char *text;
    size_t length;
    double value;
    cf_place place;
    uint32_t rest_line;
    bool starts_line;
} cf_lp_tokens;

/* Starts at the word that says whether to minimise. False if there is none. */
bool cf_lp_tokens_begin(cf_lp_tokens *in, const cf_text *text, const cf_names *variables,
                        bool *maximises);

void cf_lp_advance(cf_lp_tokens *in);

/* Goes from a token CF_LP_QUADRATIC to the first inside its brackets. */
void cf_lp_enter_brackets(cf_lp_tokens *in);

/* Whether the token is one of "first|second|...", in any case. */
bool cf_lp_token_is(const cf_lp_tokens *in, const char *words);

typedef char cf_lp_id[CF_MAX_ID_BYTES + 2];

/* The token's text. One that is too long for an id stays too long. */
const char *cf_lp_token_text(const cf_lp_tokens *in, cf_lp_id id);

#endif
