/* Uses: the kinds of traffic that a link, a lane or a turn admits, and which classes they cover. */
#include <string.h>

#include "base/input_limits.h"
#include "model/text_cells.h"
#include "read/network/draft.h"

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
#define KNOWN CARS "|" CAR_POOLS "|" OTHER_MOTORS "|" NOT_MOTORS
#define TRIMMED " \t[]{}()'\""

bool cf_is_car_word(const char *name)
{
    return cf_word_index(CARS, name) >= 0;
}

size_t cf_class_count(const cf_draft *draft)
{
    return draft->model->tables[CF_CLASSES].rows > 0 ? draft->model->tables[CF_CLASSES].rows : 1;
}

cf_class_set cf_all_classes(const cf_draft *draft)
{
    return CF_EVERY_CLASS >> (CF_MAX_CLASSES - cf_class_count(draft));
}

static const char *lowered(const char *name, char text[CF_LABEL_SIZE])
{
    cf_format(text, CF_LABEL_SIZE, "%s", name);
    return cf_change_letters(text, cf_lower);
}

static cf_use *find_use(const cf_draft *draft, const char *name)
{
    return CF_LOOK_UP(draft->uses, lowered(name, (char[CF_LABEL_SIZE]){""}));
}

cf_use *cf_add_use(cf_draft *draft, const char *name)
{
    char text[CF_LABEL_SIZE];
    return CF_ENTER(draft->pool, draft->uses, lowered(name, text), (cf_use){.pce = NAN});
}

bool cf_add_class_of_use(cf_draft *draft, const char *id)
{
    const cf_use *use = find_use(draft, id);
    const bool has_pce = use != NULL && !isnan(use->pce);
    if (cf_class_named(draft->model, id) != CF_NONE)
        return true;
    if (!has_pce && !cf_is_car_word(id))
        CF_WARN_MODEL(draft->model,
                      "no pce is given for the class '%.60s', so it is 1; give it in "
                      "use_definition.csv, or with the setting classes",
                      id);
    return cf_model_add(draft->model, CF_CLASSES, CF_NOWHERE, id, CF_NONE, CF_NONE) &&
           cf_model_put(draft->model, CF_CLASSES, "pce", has_pce ? use->pce : 1);
}

cf_mode *cf_find_mode(const cf_draft *draft, const char *id)
{
    for (size_t i = 0; i < draft->mode_count; i++)
        if (cf_same_word(draft->modes[i].id, id))
            return &draft->modes[i];
    return NULL;
}

const cf_mode *cf_mode_of(const cf_draft *draft, size_t class)
{
    if (draft->model->tables[CF_CLASSES].rows > 0)
        return cf_find_mode(draft, cf_model_id(draft->model, CF_CLASSES, class));
    for (size_t i = 0; i < draft->mode_count; i++)
        if (draft->modes[i].has_trips)
            return &draft->modes[i];
    return draft->mode_count > 0 ? draft->modes : NULL;
}

const char *cf_class_id(const cf_draft *draft, size_t class)
{
    if (draft->model->tables[CF_CLASSES].rows > 0)
        return cf_model_id(draft->model, CF_CLASSES, class);
    const cf_mode *mode = cf_mode_of(draft, class);
    return mode != NULL ? mode->id : "auto";
}

static bool class_is(const cf_draft *draft, size_t class, const char *names)
{
    const cf_mode *mode = cf_mode_of(draft, class);
    return cf_word_index(names, cf_class_id(draft, class)) >= 0 ||
           (draft->dialect == CF_DTALITE && mode != NULL && *mode->name != '\0' &&
            cf_word_index(names, mode->name) >= 0);
}

static cf_class_set classes_among(const cf_draft *draft, const char *names)
{
    cf_class_set set = 0;
    for (size_t class = 0; class < cf_class_count(draft); class ++)
        set |= (cf_class_set)class_is(draft, class, names) << class;
    return set;
}

/* Those that the name itself covers. Where the folder does not define them, `auto` and `car` are as
 * in the specification's own groups: every motor vehicle, and cars with any number aboard. */
static cf_class_set classes_of_name(const cf_draft *draft, const char *name, bool is_group)
{
    const cf_class_set named = classes_among(draft, name),
                       motors = cf_all_classes(draft) & ~classes_among(draft, NOT_MOTORS);
    if (named != 0)
        return named;
    if (!is_group && cf_word_index(ANY_MOTOR, name) >= 0)
        return motors;
    if (!is_group && cf_word_index("auto|autos", name) >= 0) {
        if ((motors & ~classes_among(draft, CARS "|" CAR_POOLS)) != 0)
            CF_TELL_MODEL(draft->model,
                          "the use '%s' is taken to cover every class of motor vehicle, and not "
                          "only cars; a group of that name in use_group.csv overrides that",
                          name);
        return motors;
    }
    if (!is_group && cf_word_index("car|cars", name) >= 0)
        return classes_among(draft, CARS "|" CAR_POOLS);
    if (cf_word_index("truck|trucks|trk|hgv|lorry", name) >= 0)
        return classes_among(draft, "truck|trucks|trk|hgv|lorry");
    return cf_is_car_word(name) ? classes_among(draft, CARS) : 0;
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
static const char *next_use(const cf_draft *draft, const char *list, char name[CF_LABEL_SIZE])
{
    const char *rest = next_name(list, ",;|", name);
    return strchr(name, ' ') == NULL || find_use(draft, name) != NULL ||
                   classes_among(draft, name) != 0
               ? rest
               : next_name(list, ",;| ", name);
}

// NOLINTNEXTLINE(misc-no-recursion): groups nest, as deep as their table is long.
static bool admit_list(cf_draft *draft, const char *list, uint32_t group, cf_admitted *admitted)
{
    char name[CF_LABEL_SIZE];
    while ((list = next_use(draft, list, name)) != NULL) {
        const cf_use *added = cf_add_use(draft, name);
        if (added == NULL)
            return false;
        const uint32_t index = (uint32_t)(added - draft->uses.items);
        const cf_use before = *added;
        cf_admitted own = before.admitted;
        if (before.state == CF_USE_OPEN && index != group)
            return CF_REJECT(
                draft->model->log, before.place,
                "the group '%.60s' is a member of one of its own members; remove it there", name);
        if (before.state == CF_USE_UNSEEN) {
            own.classes = cf_word_index("all|any|*", name) >= 0
                              ? cf_all_classes(draft)
                              : classes_of_name(draft, name, before.group != NULL);
            own.has_motors = before.group == NULL && cf_word_index(NOT_MOTORS, name) < 0;
            draft->uses.items[index].state = CF_USE_OPEN;
            if (before.group != NULL && !admit_list(draft, before.group, index, &own))
                return false;
            draft->uses.items[index].state = CF_USE_DONE;
            draft->uses.items[index].admitted = own;
        }
        admitted->classes |= own.classes;
        admitted->has_motors |= own.has_motors;
    }
    return true;
}

/* A word that nothing explains may be this folder's word for cars. */
static void doubt_names(cf_draft *draft, cf_place place, const char *list)
{
    char name[CF_LABEL_SIZE];
    while ((list = next_use(draft, list, name)) != NULL) {
        cf_use *at = find_use(draft, name);
        if (at == NULL || at->was_doubted || at->group != NULL || cf_word_index(KNOWN, name) >= 0)
            continue;
        at->was_doubted = true;
        CF_WARN(draft->model->log, place,
                "the use '%.40s' is taken not to cover the trips; if they are of that use, give "
                "them as --demand %.40s=FILE, or define it in use_group.csv",
                name, name);
    }
}

static void admit_by_names(const cf_draft *draft, cf_place place, const char *list,
                           cf_admitted *admitted)
{
    char name[CF_LABEL_SIZE];
    for (const char *rest = list; (rest = next_use(draft, rest, name)) != NULL;)
        admitted->classes |=
            cf_same_word(name, "all") ? cf_all_classes(draft) : classes_among(draft, name);
    for (size_t class = 0; class < cf_class_count(draft); class ++)
        if ((admitted->classes >> class & 1) == 0 && strcmp(list, "closed") != 0 &&
            strstr(list, cf_class_id(draft, class)) != NULL)
            CF_WARN(draft->model->log, place,
                    "'%.60s' does not name the mode '%s', though TAPLite would find it inside "
                    "another word; add it to admit it",
                    list, cf_class_id(draft, class));
}

/* Letters keep their case, since T may be trucks where t is transit. c is cars. */
static bool has_letter(const cf_draft *draft, const char *list, size_t class)
{
    const char *id = cf_class_id(draft, class);
    return (id[1] == '\0' && strchr(list, *id) != NULL) ||
           (strchr(list, 'c') != NULL && strcmp(id, "C") != 0 && class_is(draft, class, CARS));
}

/* No letter stands twice among a link's modes. */
bool cf_lists_words(const cf_draft *draft, const char *list)
{
    char name[CF_LABEL_SIZE];
    while ((list = cf_next_word(list, ",;|" TRIMMED, name, sizeof name)) != NULL) {
        const size_t length = strlen(name);
        for (const char *at = name; *at != '\0'; at++)
            if (strchr(at + 1, *at) != NULL || *at == '_' || !cf_is_in_name(*at))
                return true;
        if ((length > 2 && cf_word_index(KNOWN "|" ANY_MOTOR "|any", name) >= 0) ||
            (length > 1 && (classes_among(draft, name) != 0 || find_use(draft, name) != NULL)))
            return true;
    }
    return false;
}

static void admit_by_letters(const cf_draft *draft, cf_place place, const char *list,
                             cf_admitted *admitted)
{
    for (size_t class = 0; class < cf_class_count(draft); class ++)
        admitted->classes |= (cf_class_set)has_letter(draft, list, class) << class;
    if (admitted->classes != 0 && strcspn(list, ",;| ") > 2 && strpbrk(list, "aeiou") != NULL)
        CF_WARN(draft->model->log, place,
                "'%.40s' is read as a letter for each mode; if it is a word, set csv_columns = "
                "allowed_uses:modes",
                list);
}

cf_admitted cf_admit(cf_draft *draft, const cf_binder *table, size_t column, cf_use_rule rule)
{
    const char *list = cf_cell_list(table, column);
    const cf_place place = table->sheet.row.place;
    const cf_admitted *known = CF_LOOK_UP(draft->lists[rule], list);
    if (known != NULL || *list == '\0' || list[strspn(list, ",;|" TRIMMED)] == '\0')
        return known != NULL ? *known : (cf_admitted){cf_all_classes(draft), true};
    cf_admitted admitted = {0, rule != CF_GMNS_USES};
    if (rule != CF_GMNS_USES)
        (rule == CF_TAPLITE_USES ? admit_by_names : admit_by_letters)(draft, place, list,
                                                                      &admitted);
    else if (admit_list(draft, list, CF_NONE, &admitted) && admitted.classes == 0)
        doubt_names(draft, place, list);
    (void)CF_ENTER(draft->pool, draft->lists[rule], list, admitted);
    return admitted;
}

bool cf_put_allowed(cf_draft *draft, cf_table_id table, size_t row, cf_class_set set)
{
    if (set == cf_all_classes(draft))
        return true;
    char *text = CF_NEW(draft->pool, char, draft->model->tables[CF_CLASSES].ids.text_size + 1),
         *end = text;
    for (size_t class = 0; text != NULL && class < cf_class_count(draft); class ++)
        if ((set >> class & 1) != 0)
            end = stpcpy(stpcpy(end, end > text ? "|" : ""), cf_class_id(draft, class));
    const bool ok = text != NULL && cf_set_text(draft->model, table, row, "allowed", text);
    cf_pool_release(draft->pool, text);
    return ok;
}
