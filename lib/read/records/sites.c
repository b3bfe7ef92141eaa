#include "read/records/sites.h"

#include <string.h>

#include "read/table/binder.h"
#include "telephone/day.h"

enum { LONGEST_PREFIX = 63 };

/* Leaves out a scheme, and what only groups the digits. Returns the length, which may be one over
 * the longest prefix. */
static size_t plain_number(const char *number, char plain[LONGEST_PREFIX + 2])
{
    size_t length = 0;
    number += *number == '\'';
    if (!cf_is_digit(*number) &&
        (cf_starts_with_word(number, "sip:") || cf_starts_with_word(number, "tel:")))
        number += strlen("sip:");
    for (; *number != '\0' && length <= LONGEST_PREFIX; number++)
        if (cf_is_digit(*number) || strchr(" -().", *number) == NULL)
            plain[length++] = *number;
    plain[length] = '\0';
    return length;
}

bool cf_is_rounded_number(const char *number)
{
    const char *plus = cf_is_digit(*number) ? strchr(number, '+') : NULL;
    return plus != NULL && cf_lower(plus[-1]) == 'e';
}

uint32_t cf_site_of(const cf_sites *sites, const char *number)
{
    char plain[LONGEST_PREFIX + 2];
    for (size_t length = plain_number(number, plain) + 1; length-- > 0;) {
        plain[length] = '\0';
        const uint32_t *node = length <= LONGEST_PREFIX && (sites->lengths >> length & 1) != 0
                                   ? CF_LOOK_UP(sites->prefixes, plain)
                                   : NULL;
        if (node != NULL)
            return *node;
    }
    return CF_NONE;
}

/* No message quotes a prefix, which may be a whole number. */
static bool add_prefix(cf_sites *sites, cf_sheet *sheet, const char *prefix, const char *id)
{
    char plain[LONGEST_PREFIX + 2];
    const size_t length = plain_number(strcmp(prefix, "*") == 0 ? "" : prefix, plain);
    if (length > LONGEST_PREFIX || cf_is_rounded_number(prefix))
        return CF_REJECT_ROW(sheet,
                             "the prefix has over %d characters, or a spreadsheet has rounded it; "
                             "keep the column as text",
                             LONGEST_PREFIX);
    const uint32_t node = cf_names_enter(&sites->nodes, sheet->pool, id),
                   *known = CF_ENTER(sheet->pool, sites->prefixes, plain, node);
    sites->lengths |= UINT64_C(1) << length;
    if (known == NULL || node == CF_NONE)
        return false;
    if (node >= CF_MAX_SITES)
        return CF_REJECT_ROW(sheet, "there may be at most %d sites", CF_MAX_SITES);
    return *known == node ||
           CF_REJECT_ROW(sheet, "the prefix of '%.60s' is also one of '%.60s'; keep one", id,
                         cf_names_get(&sites->nodes, *known));
}

bool cf_read_sites(cf_model *model, cf_pool *pool, const char *path, cf_sites *sites)
{
    cf_binder table = {model, pool, {.table = CF_RECORD_TABLE}, .is_in_folder = true};
    cf_text text;
    *sites = (cf_sites){0};
    if (!cf_text_load_input(model, pool, path, &text) || !cf_binder_open(&table, text, "prefix"))
        return false;
    const size_t prefix = cf_bind_key(&table, "prefix"), node = cf_bind_key(&table, "node");
    while (cf_next_row(&table))
        if (!add_prefix(sites, &table.sheet, cf_sheet_text(&table.sheet, prefix),
                        cf_sheet_id(&table.sheet, node)))
            return false;
    return cf_no_error(model) &&
           (sites->nodes.count >= 2 ||
            CF_REJECT_HEADER(&table.sheet,
                             "traffic is between sites, and there are fewer than two"));
}
