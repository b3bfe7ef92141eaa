/* The lines of an MPS file, in fixed or free form, as the six fields of a card. */
#ifndef CF_READ_LP_MPS_CARDS_H
#define CF_READ_LP_MPS_CARDS_H

#include "read/text/text.h"

typedef enum cf_mps_section {
    CF_MPS_NAME,
    CF_MPS_SENSE,
    CF_MPS_OBJECTIVE,
    CF_MPS_ROWS, /* from here to the bounds, lines are cards */
    CF_MPS_LAZY_ROWS,
    CF_MPS_CUTS,
    CF_MPS_COLUMNS,
    CF_MPS_RHS,
    CF_MPS_RANGES,
    CF_MPS_BOUNDS,
    CF_MPS_TRIANGLE, /* this and the next have cards too, with the objective's Q */
    CF_MPS_MATRIX,
    CF_MPS_QUADRATIC, /* rows and cones */
    CF_MPS_SOS,
    CF_MPS_INDICATORS,
    CF_MPS_GENERAL_ROWS,
    CF_MPS_PIECEWISE,
    CF_MPS_END,
    CF_MPS_UNKNOWN
} cf_mps_section;

/* The section that a line without indentation opens. */
cf_mps_section cf_mps_section_of(const char *line);

/* After the code and the name come two pairs of a row and a number. */
enum { CF_MPS_CODE, CF_MPS_OWNER, CF_MPS_PAIRS, CF_MPS_FIELDS = 6 };

typedef struct cf_mps_card {
    char *field[CF_MPS_FIELDS]; /* "" where there is none */
    char copies[CF_MPS_FIELDS][16];
} cf_mps_card;

/* Whether every card up to the bounds keeps to the fixed columns. */
bool cf_mps_is_fixed(const cf_text *text);

/* Fails if the line does not have a card's fields. A free one is cut up in place. */
bool cf_mps_split(char *line, cf_mps_section section, bool is_fixed, cf_mps_card *card);

#endif
