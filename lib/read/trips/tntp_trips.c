/* TNTP's trips files. */
#include <string.h>

#include "model/parameter.h"
#include "model/schema.h"
#include "read/trips/trips.h"

typedef struct reader {
    cf_trips *trips;
    cf_tntp_tags *tags;
    cf_numbered_nodes nodes;
    double total;

} reader;

/* A factor in the trips of a class is that class's, unless its row or the caller gives one. */
static bool take_factor(reader *in, cf_place place, const char *key, double factor)
{
    cf_model *model = in->trips->model;
    cf_table *classes = &model->tables[CF_CLASSES];
    const cf_setting *setting = cf_setting_find(model, key);
    const double *cells = cf_table_values(classes, key);
    const bool has_cell = cells != NULL && !isnan(cells[in->trips->class]);
    if (!has_cell && (setting == NULL || setting->place.file != NULL))
        return cf_table_set(classes, &model->pool, in->trips->class, key, factor) &&
               cf_applied(model, place, key, "%g, for its class", factor);
    if (!has_cell || cells[in->trips->class] != factor)
        CF_TELL(model->log, place, "this tag is not used, since the class '%s' has a %s already",
                cf_model_id(model, CF_CLASSES, in->trips->class), key);
    return true;
}

/* As a setting, a tag would reach the other tables and classes too. */
static bool read_tag(reader *in, char *line, cf_place place)
{
    cf_model *model = in->trips->model;
    cf_tntp_tag tag;
    if (!cf_split_tntp_tag(model->log, line, place, &tag))
        return false;
    const bool multiplies = strcmp(tag.name, "demand_multiplier") == 0;
    if (tag.setting == NULL || (multiplies ? in->trips->is_alone : in->trips->class == CF_NONE))
        return cf_apply_tntp_tag(model, in->tags, &tag);
    const cf_parameter parameter = {.name = tag.name, .range = CF_RANGE_NON_NEGATIVE};
    double factor;
    if (!cf_parameter_parse(&parameter, tag.value, model->log, place, &factor))
        return false;
    in->trips->factor *= multiplies ? factor : 1;
    return multiplies ? cf_applied(model, place, tag.name, "%s", tag.value)
                      : take_factor(in, place, tag.setting, factor);
}

/* Cuts a node's id off the front of the line, and finds the node. */
static bool read_zone(reader *in, char **line, cf_place place, uint32_t *node)
{
    char *id = *line, *end = id;
    while (*end > ' ' && *end != ':' && *end != ';')
        end++;
    const char stop = *end;
    *end = '\0';
    const bool ok = cf_numbered_node(&in->nodes, place, id, node);
    *end = stop;
    *line = cf_skip_blanks(end);
    return ok;
}

static bool read_trips_line(reader *in, char *line, cf_place place, uint32_t origin)
{
    cf_model *model = in->trips->model;
    cf_table *demands = &model->tables[CF_DEMANDS];
    while (*line != '\0' && *line != '~') {
        const char *entry = line;
        uint32_t destination;
        double amount;
        if (origin == CF_NONE)
            return CF_REJECT(model->log, place,
                             "no 'Origin' line comes before this one; is this a trips file?");
        if (!read_zone(in, &line, place, &destination))
            return false;
        const char *end = *line == ':' ? cf_scan_number(cf_skip_blanks(line + 1), &amount) : NULL;
        if (end == NULL || (*end > ' ' && *end != ';' && *end != '~'))
            return CF_REJECT(
                model->log, place,
                "'%.30s' is not 'destination : trips;' with a number of trips; correct it", entry);
        line += end - line;
        while (cf_is_blank(*line) || *line == ';')
            line++;
        if (amount == 0)
            continue;
        if (!cf_table_add_row(demands, &model->pool, place, origin, destination))
            return false;
        demands->columns[0].values[demands->rows - 1] = amount;
        in->total += amount;
    }
    return true;
}

static bool read_lines(reader *in, cf_text text)
{
    cf_place place;
    uint32_t origin = CF_NONE;
    for (char *line; (line = cf_text_next_line(&text, &place)) != NULL;) {
        line = cf_skip_blanks(line);
        if (*line == '<') {
            if (!read_tag(in, line, place))
                return false;
            continue;
        }
        if (!cf_is_digit(*line) && cf_starts_with_word(line, "origin")) {
            line = cf_skip_blanks(line + strlen("origin"));
            if (!read_zone(in, &line, place, &origin))
                return false;
        }
        if (!read_trips_line(in, line, place, origin))
            return false;
    }
    return origin != CF_NONE || CF_REJECT(in->trips->model->log, ((cf_place){text.place.file, 0}),
                                          "the file starts as TNTP's trips do, but has no 'Origin' "
                                          "line, so nothing is read from it");
}

bool cf_read_tntp_trips(cf_trips *trips, cf_tntp_tags *network, cf_text text)
{
    cf_model *model = trips->model;
    cf_table *demands = &model->tables[CF_DEMANDS];
    const cf_place file = {text.place.file, 0};
    cf_tntp_tags own = CF_NO_TNTP_TAGS;
    reader in = {
        .trips = trips,
        .tags = network != NULL ? network : &own,
        .nodes = {model, trips->pool, network != NULL ? NULL : cf_find_trip_end, .context = trips}};

    trips->heading = CF_ZONE_HEADING;
    if (!cf_table_column(demands, &model->pool, "amount", &(size_t){0}) || !read_lines(&in, text))
        return false;
    if (fabs(in.total - in.tags->total) > 1e-4 * in.total)
        CF_WARN(model->log, file, "the metadata says %.10g trips, but there are %.10g",
                in.tags->total, in.total);
    in.tags->total = NAN;

    return !(own.first_thru_node > 1) ||
           cf_refuse(model, file, "first_thru_node",
                     "<FIRST THRU NODE> closes nodes only in a TNTP network");
}

bool cf_is_tntp_trips(const cf_text *text)
{
    char *first = text->begin + strspn(text->begin, " \t\n");
    if (*first == '~' || *first == '<')
        return true;
    if (!cf_starts_with_word(first, "origin"))
        return false;
    const char *number = cf_skip_blanks(first + strlen("origin"));
    const char *after = number + strspn(number, "0123456789");
    return after > number &&
           (after[strspn(after, " \t")] == '\n' || after[strcspn(after, ":\n")] == ':');
}
