#include "read/text/json.h"

#include <string.h>

#include "base/c_locale.h"
#include "base/input_limits.h"

/* Python's words, and texts of the same length to stand for them. */
static const char *const WORDS[][2] = {
    {"NaN", "\"\" "}, {"Infinity", "\"inf\"   "}, {"-Infinity", "\"-inf\"   "}};

static void replace_word(char *at)
{
    for (size_t i = 0; i < CF_COUNT(WORDS); i++)
        if (*at == *WORDS[i][0] && strncmp(at, WORDS[i][0], strlen(WORDS[i][0])) == 0)
            memcpy(at, WORDS[i][1], strlen(WORDS[i][1]));
}

/* Jansson keeps no lines, and recurses as deep as the file asks. Any faults are left to it. */
static bool survey(cf_json *json, cf_pool *pool, cf_text text)
{
    int depth = 0;
    bool in_string = false;
    for (char *at = text.begin; at < text.end && depth >= 0; at++) {
        text.place.line += *at == '\n';
        if (in_string) {
            in_string = *at != '"';
            at += *at == '\\';
            continue;
        }
        replace_word(at);
        in_string = *at == '"';
        if (*at == '{' && depth == 2 &&
            !CF_APPEND(pool, json->lines, json->line_count, json->line_capacity, text.place.line))
            return false;
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        if (depth > CF_MAX_NESTING)
            return CF_REJECT(pool->log, text.place, "values are nested deeper than the limit of %d",
                             CF_MAX_NESTING);
    }
    return true;
}

bool cf_load_json(cf_json *json, cf_pool *pool, cf_text text)
{
    json_error_t error;
    if (!survey(json, pool, text))
        return false;
    const cf_locale saved = cf_locale_enter();
    json->root =
        json_loadb(text.begin, (size_t)(text.end - text.begin), JSON_REJECT_DUPLICATES, &error);
    cf_locale_leave(saved);
    if (json->root != NULL)
        return true;
    /* Jansson gives no reason when it lacks memory. */
    if (*error.text == '\0')
        return CF_NO_MEMORY(pool->log);
    text.place.line = error.line > 0 ? (uint32_t)error.line : 0;
    return CF_REJECT(pool->log, text.place, "the JSON is malformed at column %d: %s", error.column,
                     error.text);
}

static size_t count_objects(json_t *container)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(container); i++)
        count += json_is_object(json_array_get(container, i));
    for (void *at = json_object_iter(container); at != NULL;
         at = json_object_iter_next(container, at))
        count += json_is_object(json_object_iter_value(at));
    return count;
}

const uint32_t *cf_json_lines(const cf_json *json, const char *key)
{
    size_t before = 0;
    for (void *at = json_object_iter(json->root);
         at != NULL && strcmp(json_object_iter_key(at), key) != 0;
         at = json_object_iter_next(json->root, at))
        before += count_objects(json_object_iter_value(at));
    return CF_END(json->lines, before);
}
