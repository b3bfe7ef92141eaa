/* Splits text into words and brackets, passing over comments that start with '#'. */
#ifndef CF_READ_TEXT_TOKENS_H
#define CF_READ_TEXT_TOKENS_H

#include "base/input_limits.h"
#include "read/text/text.h"

/* Start with the log and the text. */
typedef struct cf_tokens {
    cf_log *log;
    cf_text rest;
    char token[CF_MAX_ID_BYTES + 1];
    cf_place place; /* of the token */
} cf_tokens;

bool cf_tokens_at_end(cf_tokens *tokens);

/* These log an error that says what was `expected`; a number is then NaN. */
bool cf_token_next(cf_tokens *tokens, const char *expected);
double cf_token_number(cf_tokens *tokens, const char *expected);
bool cf_token_expect(cf_tokens *tokens, const char *bracket);

/* Takes the next token only if it is this bracket. */
bool cf_token_accept(cf_tokens *tokens, char bracket);

#endif
