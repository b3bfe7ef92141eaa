/* The TNTP format of the Transportation Networks for Research collection: a network file, a trips
 * file and perhaps a node file. Their metadata is advisory, and no count in it sizes anything. */
#include <string.h>

#include "model/column_use.h"
#include "model/schema.h"
#include "read/formats.h"
#include "read/text/file.h"
#include "read/tntp/fields.h"
#include "read/trips/demands.h"

enum { FROM, TO, CAPACITY, LENGTH, TIME, ALPHA, BETA, SPEED, TOLL };

static const char *const COLUMNS[TOLL + 1] = {NULL,    NULL,   "capacity", "length", "time",
                                              "alpha", "beta", NULL,       "toll"};

typedef struct reader {
    cf_model *model;
    cf_pool *pool;
    cf_numbered_nodes nodes;
    cf_tntp_tags tags;
    size_t field_of[TOLL + 1];  /* CF_MAX_FIELDS for one that the file does not have */
    size_t column_of[TOLL + 1]; /* in the model, once the first link is read */
    cf_column_names header;     /* the likeliest of the comments before the first link */
    cf_place header_place;
    size_t closed_links; /* those with a capacity of 0, and a B or power of 0 */
    bool is_bpr, keeps_open;
} reader;

static void weigh_comment(reader *in, char *comment, cf_place place)
{
    const cf_column_names names = cf_read_column_names(comment);
    if (names.likeness == 0 || names.likeness < in->header.likeness)
        return;
    in->header = names;
    in->header_place = place;
}

/* The first eight columns are the same everywhere, but the ninth is not always a toll. */
static bool apply_header(reader *in)
{

    if (in->header.likeness == 0)
        return true;
    if (!in->header.in_order)
        return cf_refuse(in->model, in->header_place, "header",
                         "the header's columns are out of order: they must start with the two "
                         "nodes, capacity, length, time, B and power");
    in->field_of[TOLL] =
        cf_is_ignored(in->model, in->header_place, "header") ? TOLL : in->header.toll;
    return true;
}

/* Settles which columns are read. */
static bool add_columns(reader *in, size_t fields)
{
    if (!apply_header(in))
        return false;
    in->field_of[TOLL] = in->field_of[TOLL] < fields ? in->field_of[TOLL] : CF_MAX_FIELDS;
    for (size_t c = CAPACITY; c <= TOLL; c++)
        if (COLUMNS[c] == NULL || (!in->is_bpr && (c == ALPHA || c == BETA)))
            in->field_of[c] = CF_MAX_FIELDS;
        else if (!cf_table_column(&in->model->tables[CF_LINKS], &in->model->pool, COLUMNS[c],
                                  &in->column_of[c]))
            return false;
    return true;
}

/* A capacity of 0 closes a link, even where the bpr cost would never look at it. */
static bool close_if_empty(reader *in, const cf_fields *fields, cf_place place)
{
    if (!in->is_bpr || fields->value[CAPACITY] != 0 || !isfinite(fields->value[TIME]) ||
        (fields->value[ALPHA] != 0 && fields->value[BETA] != 0))
        return true;
    if (in->closed_links++ == 0 &&
        !(in->keeps_open = cf_is_ignored(in->model, place, "zero_capacity")))
        CF_WARN(in->model->log, place,
                "the capacity is 0, so this link and any like it are closed, though B or the power "
                "is 0; to keep them open, set ignore = zero_capacity");
    return in->keeps_open || cf_model_put(in->model, CF_LINKS, "time", INFINITY);
}

static bool read_link(reader *in, const cf_fields *fields, cf_place place)
{
    cf_model *model = in->model;
    cf_table *links = &model->tables[CF_LINKS];
    uint32_t from, to;
    if (fields->count <= BETA)
        return CF_REJECT(model->log, place,
                         "a link needs its two nodes, capacity, length, time, B and power; this "
                         "line has %zu field(s)",
                         fields->count);
    if (*fields->rest != '\0')
        return CF_REJECT(model->log, place,
                         "'%.30s' follows the link's ';'; give each link its own line, and start a "
                         "comment with ~",
                         fields->rest);
    if ((links->rows == 0 && !add_columns(in, fields->count)) ||
        !cf_numbered_node(&in->nodes, place, fields->text[FROM], &from) ||
        !cf_numbered_node(&in->nodes, place, fields->text[TO], &to) ||
        !cf_model_add_numbered(model, CF_LINKS, place, from, to))
        return false;
    for (size_t c = CAPACITY; c <= TOLL; c++) {
        if (in->field_of[c] >= fields->count)
            continue;
        double *cell = &links->columns[in->column_of[c]].values[links->rows - 1];
        const char *text = fields->text[in->field_of[c]];
        *cell = fields->value[in->field_of[c]];
        if (c == TIME && *text == '\0' && fields->value[CAPACITY] == 0) {
            CF_WARN(model->log, place,
                    "the time is empty and the capacity is 0, so the link is taken as closed");
            *cell = INFINITY;
        } else if (isnan(*cell)) {
            (void)CF_REJECT(model->log, place,
                            "the %s is '%.40s', which is not a number; correct it", COLUMNS[c],
                            text);
            /* An empty field may mean that the others have moved. */
            if (*text == '\0' || c != TOLL ||
                !cf_set_aside_column(model, CF_LINKS, in->column_of[c]))
                return false;
            in->field_of[c] = CF_MAX_FIELDS;
        }
    }
    return close_if_empty(in, fields, place);
}

static bool read_network(reader *in, cf_text text)
{
    cf_place place;
    cf_tntp_tag tag;
    size_t expected = 0;
    for (char *line; (line = cf_text_next_line(&text, &place)) != NULL;) {
        line = cf_skip_blanks(line);
        if (*line == '~' && expected == 0)
            weigh_comment(in, line + 1, place);
        if (*line == '<' && !(cf_split_tntp_tag(in->model->log, line, place, &tag) &&
                              cf_apply_tntp_tag(in->model, &in->tags, &tag)))
            return false;
        if (!cf_is_digit(*line) && cf_starts_with_word(line, "origin"))
            return CF_REJECT(in->model->log, place,
                             "this is a trips file; give the network file as the model, and this "
                             "one with --demand");
        if (*line == '<' || *line == '~')
            continue;
        cf_fields fields;
        cf_split_fields(line, expected > 0 ? expected : in->header.count, &fields);
        const size_t count = fields.count;
        if (count == 0)
            continue;
        if (expected > 0 && count != expected)
            return CF_REJECT(in->model->log, place,
                             "this line has %zu fields and the first link has %zu; give each link "
                             "one line, with no field empty and no blank inside a number",
                             count, expected);
        expected = count;
        if (!read_link(in, &fields, place))
            return false;
    }
    const size_t links = in->model->tables[CF_LINKS].rows;
    if (links == 0)
        return CF_REJECT_MODEL(in->model,
                               "the file starts as a TNTP network does, but has no links");
    if (!isnan(in->tags.links) && in->tags.links != (double)links)
        CF_WARN_MODEL(in->model, "the metadata says %.0f links, but there are %zu", in->tags.links,
                      links);
    return true;
}

/* The trips file may give the factors, so this comes after it. */
static bool list_columns(reader *in)
{
    static const char *const ITEMS[TOLL + 1] = {
        [CAPACITY] = "capacity", [LENGTH] = "length", [TIME] = "free_flow_time",
        [ALPHA] = "b",           [BETA] = "power",    [SPEED] = "speed",
        [TOLL] = "toll"};
    cf_model *model = in->model;
    const cf_place file = cf_model_place(model);
    const double *tolls = cf_table_values(&model->tables[CF_LINKS], "toll");
    bool has_toll = false;
    for (size_t link = 0; tolls != NULL && link < model->tables[CF_LINKS].rows; link++)
        has_toll |= islessgreater(tolls[link], 0);
    if (has_toll && cf_setting_find(model, "toll_factor") == NULL &&
        cf_use_of_column(model, CF_LINKS, "toll") == CF_COLUMN_IDLE)
        CF_WARN(model->log, file,
                "the links have tolls, which do not count: set toll_factor to the time that one "
                "unit of money is worth, or to 0");
    for (size_t c = CAPACITY; c <= TOLL; c++)
        if (in->field_of[c] < CF_MAX_FIELDS
                ? !cf_list_column(model, file, CF_LINKS, COLUMNS[c], ITEMS[c])
                : c < SPEED && !cf_passed_over(model, file, ITEMS[c], "not of this cost"))
            return false;
    return cf_passed_over(model, file, "other columns", "such as speed and type");
}

/* Coordinates only draw the map, so a line without them is no reason to stop. */
static bool read_coordinates(reader *in, cf_text text)
{
    cf_table *nodes = &in->model->tables[CF_NODES];
    const cf_place file = {text.place.file, 0};
    cf_place place;
    size_t faults = 0;
    for (char *line; (line = cf_text_next_line(&text, &place)) != NULL;) {
        cf_fields fields;
        cf_split_fields(line, 0, &fields);
        const uint32_t node =
            fields.count < 3 ? CF_NONE : cf_names_find(&nodes->ids, fields.text[0]);
        if (node == CF_NONE)
            continue;
        const bool is_sound = isfinite(fields.value[1]) && isfinite(fields.value[2]);
        if (!is_sound && faults++ == 0)
            CF_WARN(in->model->log, place,
                    "x or y is not a number, so this node and any like it have no coordinates");
        if (is_sound && !(cf_table_set(nodes, &in->model->pool, node, "x", fields.value[1]) &&
                          cf_table_set(nodes, &in->model->pool, node, "y", fields.value[2])))
            return false;
    }
    if (cf_table_values(nodes, "x") == NULL)
        CF_WARN(in->model->log, file,
                "no line has a node, x and y between blanks, so there are no coordinates");
    return cf_table_values(nodes, "x") == NULL ||
           cf_applied(in->model, file, "x and y", "for maps");
}

/* The file whose name has `kind` where the network file's has "net", if it exists. */
static const char *companion(const reader *in, const char *kind)
{
    static const char *const WORDS[] = {"network", "net"};
    const char *path = in->model->path,
               *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    const char *existing;
    char *found = CF_NEW(in->pool, char, strlen(path) + strlen(kind) + 1);
    for (const char *at = name + strlen(name); found != NULL && at-- > name;)
        for (size_t i = 0; i < CF_COUNT(WORDS); i++) {
            if (!cf_starts_with_word(at, WORDS[i]))
                continue;
            stpcpy(stpcpy(stpncpy(found, path, (size_t)(at - path)), kind), at + strlen(WORDS[i]));
            if ((existing = cf_file_find(in->pool, found)) != NULL)
                return existing;
            /* Net and NET go with Trips and TRIPS. */
            for (size_t c = 0; kind[c] != '\0' && at[c > 0] != cf_lower(at[c > 0]); c++)
                found[(size_t)(at - path) + c] = (char)(kind[c] - 'a' + 'A');
            if ((existing = cf_file_find(in->pool, found)) != NULL)
                return existing;
        }
    return NULL;
}

static bool mark_zones(reader *in)
{
    cf_model *model = in->model;
    cf_table *nodes = &model->tables[CF_NODES];
    for (size_t node = 0; node < nodes->rows; node++) {
        const double number = cf_number_in(cf_model_id(model, CF_NODES, node));
        if ((number < in->tags.first_thru_node &&
             !cf_table_set(nodes, &model->pool, node, "transit", 0)) ||
            (number >= 1 && number <= in->tags.zones &&
             !cf_table_set(nodes, &model->pool, node, "zone", 1)))
            return false;
    }
    return true;
}

static bool is_tntp(const cf_text *text)
{
    const char first = text->begin[strspn(text->begin, " \t\n")];
    return first == '~' || first == '<';
}

static bool read_as_tntp(cf_model *model, cf_pool *pool, cf_text text)
{
    reader in = {model,
                 pool,
                 {.model = model, .pool = pool},
                 CF_NO_TNTP_TAGS,
                 .field_of = {FROM, TO, CAPACITY, LENGTH, TIME, ALPHA, BETA, SPEED, TOLL}};
    if (!cf_setting_imply(model, CF_NOWHERE, "cost", "bpr"))
        return false;
    in.is_bpr = cf_word_index("conical|akcelik", cf_setting_find(model, "cost")->value) < 0;
    if (!in.is_bpr)
        CF_TELL_MODEL(model, "B and power belong to the bpr cost, and are left out");
    if (!cf_check_text_kind(model->log, &text, true) || !read_network(&in, text))
        return false;
    const bool has_own_trips = model->options.text[CF_OPTION_DEMAND] == NULL;
    const cf_demand_file trips = {.path = has_own_trips ? companion(&in, "trips") : NULL};
    const cf_demand_source source = {
        .files = &trips,
        .file_count = trips.path != NULL,
        .tags = &in.tags,
        .advice_if_none =
            "no trips file with a matching name is beside this network; give one with --demand"};
    const char *nodes = companion(&in, "node");
    return !pool->failed && cf_read_demands(model, pool, &source) && list_columns(&in) &&
           (nodes == NULL ||
            (cf_text_load_input(model, pool, nodes, &text) && read_coordinates(&in, text))) &&
           mark_zones(&in);
}

const cf_file_format cf_format_tntp = {
    .name = "tntp", .recognise = is_tntp, .read = read_as_tntp, .is_network = true};
