/* Uses: the kinds of traffic that a link, a lane or a turn admits, and which classes they cover. */
#include <math.h>
#include <string.h>

#include "base/input_limits.h"
#include "base/words.h"
#include "model/text_cells.h"
#include "read/gmns/gmns.h"

#define CARS                                                                                       \
    "auto|autos|a|car|cars|c|sov|da|drive|drive_alone|p|pc|passenger|passenger_car|motorcar|"      \
    "automobile|private|private_vehicle"
#define ANY_MOTOR "motor|motor_vehicle|motor_vehicles|motorized|motorised|vehicle|vehicles|general"
#define CAR_POOLS "hov|hov2|hov2+|hov3|hov3+|hv2|hv3|sr2|sr3|carpool"
#define OTHER_MOTORS                                                                               \
    "truck|trucks|trk|hgv|lorry|freight|bus|buses|transit|taxi|emergency|motorcycle"
#define NOT_MOTORS                                                                                 \
    "walk|w|walking|foot|ped|pedestrian|bike|b|bicycle|cycle|cycling|rail|railway|train|tram|"     \
    "subway|metro|aeroway|ferry|shoulder|parking|twltl|none|closed|no"
#define TRIMMED " \t[]{}()'\""

enum { MOST_GROUPS = 1000 };

typedef struct use {
    double pce;        /* NaN unless use_definition.csv gives it */
    const char *group; /* its members, if it is one */
    cf_place place;    /* of that group */
    enum { UNSEEN, OPEN, DONE } state;
    cf_admitted admitted;
    bool was_doubted;
} use;

typedef struct cf_uses {
    cf_names names; /* in lower case */
    use *all;
    size_t capacity, groups;
    cf_names lists[CF_LETTER_USES + 1]; /* those that have been read, by rule */
    cf_admitted *admitted[CF_LETTER_USES + 1];
    size_t list_capacity[CF_LETTER_USES + 1];
} cf_uses;

bool cf_is_car_word(const char *name)
{
    return cf_word_index(CARS, name) >= 0;
}

size_t cf_gmns_class_count(const cf_gmns *gmns)
{
    return gmns->model->tables[CF_CLASSES].rows > 0 ? gmns->model->tables[CF_CLASSES].rows : 1;
}

cf_class_set cf_gmns_all_classes(const cf_gmns *gmns)
{
    return CF_EVERY_CLASS >> (CF_MAX_CLASSES - cf_gmns_class_count(gmns));
}

static void fold_name(const char *name, char folded[CF_LABEL_SIZE])
{
    cf_format(folded, CF_LABEL_SIZE, "%s", name);
    for (char *at = folded; *at != '\0'; at++)
        *at = cf_lower(*at);
}

static uint32_t find_use(const cf_uses *uses, const char *name)
{
    char folded[CF_LABEL_SIZE];
    fold_name(name, folded);
    return cf_names_find(&uses->names, folded);
}

static bool add_use(cf_gmns *gmns, const char *name, uint32_t *index)
{
    cf_uses *uses = gmns->uses;
    char folded[CF_LABEL_SIZE];
    if ((*index = find_use(uses, name)) != CF_NONE)
        return true;
    *index = (uint32_t)uses->names.count;
    if (!CF_RESERVE(gmns->pool, uses->all, uses->capacity, uses->names.count + 1))
        return false;
    uses->all[*index] = (use){.pce = NAN};
    fold_name(name, folded);
    return cf_names_add(&uses->names, gmns->pool, folded);
}

static bool read_definitions(cf_gmns *gmns)
{
    cf_gmns_table table;
    if (!cf_gmns_open(&gmns->folder, "use_definition.csv", "use", &table))
        return false;
    const size_t name = cf_gmns_key(&table, "use"),
                 pce = cf_gmns_numbers(&table, "pce", "for a class of that name");
    for (uint32_t index; cf_gmns_next(&table);)
        if (!add_use(gmns, cf_sheet_id(&table.sheet, name), &index) ||
            !cf_gmns_number(&table, pce, &gmns->uses->all[index].pce))
            return false;
    return cf_gmns_finish(&table);
}

static bool read_groups(cf_gmns *gmns)
{
    cf_gmns_table table;
    if (!cf_gmns_open(&gmns->folder, "use_group.csv", "use_group", &table))
        return false;
    const size_t name = cf_gmns_key(&table, "use_group"), members = cf_gmns_key(&table, "uses");
    for (uint32_t index; cf_gmns_next(&table);) {
        if (++gmns->uses->groups > MOST_GROUPS)
            return CF_REJECT(gmns->model->log, table.sheet.row.place,
                             "the table has more than %d rows", MOST_GROUPS);
        if (!add_use(gmns, cf_sheet_id(&table.sheet, name), &index))
            return false;
        gmns->uses->all[index].place = table.sheet.row.place;
        const char **group = &gmns->uses->all[index].group;
        *group = cf_pool_join(gmns->pool, *group != NULL ? *group : "", ",",
                              cf_gmns_list(&table, members));
        if (*group == NULL)
            return false;
    }
    return cf_gmns_finish(&table);
}

bool cf_gmns_read_uses(cf_gmns *gmns)
{
    gmns->uses = CF_NEW(gmns->pool, cf_uses, 1);
    return gmns->uses != NULL && read_definitions(gmns) && read_groups(gmns);
}

double cf_gmns_pce_of_use(const cf_gmns *gmns, const char *name)
{
    const uint32_t index = find_use(gmns->uses, name);
    return index != CF_NONE ? gmns->uses->all[index].pce : NAN;
}

/* Trips of no stated class are cars. */
static const char *class_id(const cf_gmns *gmns, size_t class)
{
    if (gmns->model->tables[CF_CLASSES].rows > 0)
        return cf_model_id(gmns->model, CF_CLASSES, class);
    const cf_mode *mode = cf_gmns_mode_of(gmns, class);
    return mode != NULL ? mode->id : "auto";
}

static bool class_is(const cf_gmns *gmns, size_t class, const char *names)
{
    const cf_mode *mode = cf_gmns_mode_of(gmns, class);
    return cf_word_index(names, class_id(gmns, class)) >= 0 ||
           (gmns->dialect == CF_DTALITE && mode != NULL && *mode->name != '\0' &&
            cf_word_index(names, mode->name) >= 0);
}

static cf_class_set classes_among(const cf_gmns *gmns, const char *names)
{
    cf_class_set set = 0;
    for (size_t class = 0; class < cf_gmns_class_count(gmns); class ++)
        set |= (cf_class_set)class_is(gmns, class, names) << class;
    return set;
}

/* Those that the name itself covers. Where the folder does not define them, `auto` and `car` are as
 * in the specification's own groups: every motor vehicle, and cars with any number aboard. */
static cf_class_set classes_of_name(const cf_gmns *gmns, const char *name, bool is_group)
{
    const cf_class_set named = classes_among(gmns, name),
                       motors = cf_gmns_all_classes(gmns) & ~classes_among(gmns, NOT_MOTORS);
    if (named != 0)
        return named;
    if (!is_group && cf_word_index(ANY_MOTOR, name) >= 0)
        return motors;
    if (!is_group && cf_word_index("auto|autos", name) >= 0) {
        if ((motors & ~classes_among(gmns, CARS "|" CAR_POOLS)) != 0)
            CF_TELL(
                gmns->model->log, cf_model_place(gmns->model),
                "the use '%s' is taken to cover every class of motor vehicle, and not only cars; "
                "a group of that name in use_group.csv overrides that",
                name);
        return motors;
    }
    if (!is_group && cf_word_index("car|cars", name) >= 0)
        return classes_among(gmns, CARS "|" CAR_POOLS);
    if (cf_word_index("truck|trucks|trk|hgv|lorry", name) >= 0)
        return classes_among(gmns, "truck|trucks|trk|hgv|lorry");
    return cf_is_car_word(name) ? classes_among(gmns, CARS) : 0;
}

static const char *next_name(const char *list, const char *separators, char name[CF_LABEL_SIZE])
{
    list += strspn(list, ",;|" TRIMMED);
    size_t length = strcspn(list, separators);
    const char *rest = list + length;
    while (length > 0 && strchr(TRIMMED, list[length - 1]) != NULL)
        length--;
    cf_format(name, CF_LABEL_SIZE, "%.*s", (int)length, list);
    return *list != '\0' ? rest : NULL;
}

/* A name holds spaces only if the folder or the model knows it so. */
static const char *next_use(const cf_gmns *gmns, const char *list, char name[CF_LABEL_SIZE])
{
    const char *rest = next_name(list, ",;|", name);
    return strchr(name, ' ') == NULL || find_use(gmns->uses, name) != CF_NONE ||
                   classes_among(gmns, name) != 0
               ? rest
               : next_name(list, ",;| ", name);
}

// NOLINTNEXTLINE(misc-no-recursion): groups nest, at most MOST_GROUPS deep.
static bool admit_list(cf_gmns *gmns, const char *list, uint32_t group, cf_admitted *admitted)
{
    char name[CF_LABEL_SIZE];
    for (uint32_t index; (list = next_use(gmns, list, name)) != NULL;) {
        if (!add_use(gmns, name, &index))
            return false;
        const use before = gmns->uses->all[index];
        cf_admitted own = before.admitted;
        if (before.state == OPEN && index != group)
            return CF_REJECT(
                gmns->model->log, before.place,
                "the group '%.60s' is a member of one of its own members; remove it there", name);
        if (before.state == UNSEEN) {
            own.classes = cf_word_index("all|any|*", name) >= 0
                              ? cf_gmns_all_classes(gmns)
                              : classes_of_name(gmns, name, before.group != NULL);
            own.has_motors = before.group == NULL && cf_word_index(NOT_MOTORS, name) < 0;
            gmns->uses->all[index].state = OPEN;
            if (before.group != NULL && !admit_list(gmns, before.group, index, &own))
                return false;
            gmns->uses->all[index].state = DONE;
            gmns->uses->all[index].admitted = own;
        }
        admitted->classes |= own.classes;
        admitted->has_motors |= own.has_motors;
    }
    return true;
}

/* A word that nothing explains may be this folder's word for cars. */
static void doubt_names(cf_gmns *gmns, cf_place place, const char *list)
{
    char name[CF_LABEL_SIZE];
    while ((list = next_use(gmns, list, name)) != NULL) {
        const uint32_t index = find_use(gmns->uses, name);
        use *at = index != CF_NONE ? &gmns->uses->all[index] : NULL;
        if (at == NULL || at->was_doubted || at->group != NULL ||
            cf_word_index(CARS "|" CAR_POOLS "|" OTHER_MOTORS "|" NOT_MOTORS, name) >= 0)
            continue;
        at->was_doubted = true;
        CF_WARN(gmns->model->log, place,
                "the use '%.40s' is taken not to cover the trips; if they are of that use, give "
                "them as --demand %.40s=FILE, or define it in use_group.csv",
                name, name);
    }
}

static void admit_by_names(const cf_gmns *gmns, cf_place place, const char *list,
                           cf_admitted *admitted)
{
    char name[CF_LABEL_SIZE];
    for (const char *rest = list; (rest = next_use(gmns, rest, name)) != NULL;)
        admitted->classes |=
            cf_same_word(name, "all") ? cf_gmns_all_classes(gmns) : classes_among(gmns, name);
    for (size_t class = 0; class < cf_gmns_class_count(gmns); class ++)
        if ((admitted->classes >> class & 1) == 0 && strcmp(list, "closed") != 0 &&
            strstr(list, class_id(gmns, class)) != NULL)
            CF_WARN(gmns->model->log, place,
                    "'%.60s' does not name the mode '%s', though TAPLite would find it inside "
                    "another word; add it to admit it",
                    list, class_id(gmns, class));
}

static bool admit(cf_gmns *gmns, cf_place place, const char *list, cf_use_rule rule,
                  cf_admitted *admitted)
{
    *admitted = (cf_admitted){0, rule != CF_GMNS_USES};
    if (rule == CF_TAPLITE_USES)
        admit_by_names(gmns, place, list, admitted);
    for (const char *at = list; rule == CF_LETTER_USES && *at != '\0'; at++)
        admitted->classes |= classes_among(gmns, (const char[]){*at, '\0'}) |
                             (*at == 'c' ? classes_among(gmns, CARS) : 0);
    if (rule == CF_GMNS_USES && !admit_list(gmns, list, CF_NONE, admitted))
        return false;
    if (rule == CF_GMNS_USES && admitted->classes == 0)
        doubt_names(gmns, place, list);
    return true;
}

bool cf_gmns_admitted(cf_gmns *gmns, cf_place place, const char *list, cf_use_rule rule,
                      cf_admitted *admitted)
{
    cf_uses *uses = gmns->uses;
    cf_names *lists = &uses->lists[rule];
    const uint32_t known = cf_names_find(lists, list);
    *admitted = known != CF_NONE ? uses->admitted[rule][known]
                                 : (cf_admitted){cf_gmns_all_classes(gmns), true};
    if (known != CF_NONE || list[strspn(list, ",;|" TRIMMED)] == '\0')
        return true;
    if (!admit(gmns, place, list, rule, admitted) ||
        !CF_RESERVE(gmns->pool, uses->admitted[rule], uses->list_capacity[rule], lists->count + 1))
        return false;
    uses->admitted[rule][lists->count] = *admitted;
    return cf_names_add(lists, gmns->pool, list);
}

bool cf_gmns_put_allowed(cf_gmns *gmns, cf_table_id table, size_t row, cf_class_set set)
{
    if (set == cf_gmns_all_classes(gmns))
        return true;
    char *text = CF_NEW(gmns->pool, char, gmns->model->tables[CF_CLASSES].ids.text_size + 1),
         *end = text;
    for (size_t class = 0; text != NULL && class < cf_gmns_class_count(gmns); class ++)
        if ((set >> class & 1) != 0)
            end = stpcpy(stpcpy(end, end > text ? "|" : ""), class_id(gmns, class));
    const bool ok = text != NULL && cf_set_text(gmns->model, table, row, "allowed", text);
    cf_pool_release(gmns->pool, text);
    return ok;
}
