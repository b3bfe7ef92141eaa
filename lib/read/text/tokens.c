#include "read/text/tokens.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"

bool cf_tokens_at_end(cf_tokens *tokens)
{
    cf_text *rest = &tokens->rest;
    for (; rest->begin < rest->end; rest->begin++) {
        if (*rest->begin == '#')
            rest->begin = strchr(rest->begin, '\n');
        if (*rest->begin == '\n')
            rest->place.line++;
        else if (!cf_is_blank(*rest->begin))
            return false;
    }
    return true;
}

bool cf_token_next(cf_tokens *tokens, const char *expected)
{
    if (cf_tokens_at_end(tokens))
        return CF_REJECT(tokens->log,
                         tokens->place.file != NULL ? tokens->place : tokens->rest.place,
                         "the file ends where %s should follow; is it cut short?", expected);
    const size_t word = strcspn(tokens->rest.begin, " \t\n()#"), length = word > 0 ? word : 1;
    tokens->place = tokens->rest.place;
    if (length > CF_MAX_ID_BYTES)
        return CF_REJECT(tokens->log, tokens->place, "a word is longer than the limit of %d bytes",
                         CF_MAX_ID_BYTES);
    memcpy(tokens->token, tokens->rest.begin, length);
    tokens->token[length] = '\0';
    tokens->rest.begin += length;
    return true;
}

double cf_token_number(cf_tokens *tokens, const char *expected)
{
    const double value = cf_token_next(tokens, expected) ? cf_number_in(tokens->token) : NAN;
    if (isnan(value))
        (void)CF_REJECT(tokens->log, tokens->place,
                        "'%.40s' stands where %s should, and is not a number", tokens->token,
                        expected);
    return value;
}

bool cf_token_expect(cf_tokens *tokens, const char *bracket)
{
    return cf_token_next(tokens, bracket) &&
           (strcmp(tokens->token, bracket) == 0 ||
            CF_REJECT(tokens->log, tokens->place, "'%.40s' stands where '%s' should", tokens->token,
                      bracket));
}

bool cf_token_accept(cf_tokens *tokens, char bracket)
{
    if (cf_tokens_at_end(tokens) || *tokens->rest.begin != bracket)
        return false;
    tokens->rest.begin++;
    return true;
}
