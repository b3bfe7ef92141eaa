/* The metadata of TNTP's networks and trips. */
#include <string.h>

#include "model/schema.h"
#include "read/trips/trips.h"

bool cf_split_tntp_tag(cf_log *log, char *line, cf_place place, cf_tntp_tag *tag)
{
    static const char *const SETTINGS[] = {"toll_factor", "distance_factor", "demand_scale"};
    char *value = strchr(line, '>'), *rest;
    if (value == NULL)
        return CF_REJECT(log, place, "the tag has no closing '>'");
    *value++ = '\0';
    value[strcspn(value, "~;")] = '\0';
    *tag = (cf_tntp_tag){.value = cf_trim(value), .place = place};
    for (char *word = strtok_r(line + 1, " \t_-", &rest); word != NULL;
         word = strtok_r(NULL, " \t_-", &rest)) {
        cf_change_letters(word, cf_lower);
        cf_append(tag->name, sizeof tag->name, "%s%s", *tag->name != '\0' ? "_" : "",
                  strcmp(word, "through") == 0 ? "thru" : word);
    }
    const int setting = cf_word_index("toll_factor|distance_factor|demand_multiplier", tag->name);
    tag->setting = setting >= 0 ? SETTINGS[setting] : NULL;
    return true;
}

static bool take_setting(cf_model *model, const cf_tntp_tag *tag)
{
    const cf_setting *earlier = cf_setting_find(model, tag->setting);
    double numbers[2];
    if (earlier == NULL ||
        (cf_scan_number(earlier->value, &numbers[0]) != NULL &&
         cf_scan_number(tag->value, &numbers[1]) != NULL && numbers[0] == numbers[1]))
        return cf_setting_imply(model, tag->place, tag->setting, tag->value) &&
               cf_applied(model, tag->place, tag->name, "%s", tag->value);
    cf_log_message(model->log, earlier->place.file != NULL ? CF_SEVERITY_WARNING : CF_SEVERITY_NOTE,
                   tag->place, "this tag's %.40s is not used, since %s is %.40s already",
                   tag->value, tag->setting, earlier->value);
    return cf_passed_over(model, tag->place, tag->name, "%s is set", tag->setting);
}

/* NaN unless the value starts with a whole word that is a number. */
static double number_of(const cf_tntp_tag *tag)
{
    double value;
    const char *end = cf_scan_number(tag->value, &value);
    return end != NULL && (*end == '\0' || cf_is_blank(*end)) ? value : NAN;
}

static bool take_first_thru_node(cf_model *model, cf_tntp_tags *tags, const cf_tntp_tag *tag)
{
    const double earlier = tags->first_thru_node;
    if (cf_is_ignored(model, tag->place, tag->name))
        return true;
    tags->first_thru_node = number_of(tag);
    if (isnan(tags->first_thru_node))
        return CF_REJECT(model->log, tag->place,
                         "<FIRST THRU NODE> is '%.40s', which is not a number", tag->value);
    if (!isnan(earlier) && earlier != tags->first_thru_node)
        return CF_REJECT(model->log, tag->place, "<FIRST THRU NODE> was %.0f before; keep one",
                         earlier);
    return cf_applied(model, tag->place, tag->name, "%.0f", tags->first_thru_node);
}

/* Tags are free text, and most that are not known only describe the file. */
static bool sounds_binding(const char *name)
{
    static const char *const WORDS[] = {"factor", "multipl", "scale", "thru", "function", "weight"};
    for (size_t i = 0; i < CF_COUNT(WORDS); i++)
        if (strstr(name, WORDS[i]) != NULL)
            return true;
    return false;
}

bool cf_apply_tntp_tag(cf_model *model, cf_tntp_tags *tags, const cf_tntp_tag *tag)
{
    double *const counts[] = {&tags->zones, &tags->links, &tags->total};
    const int count = cf_word_index("number_of_zones|number_of_links|total_od_flow", tag->name);
    if (tag->setting != NULL)
        return take_setting(model, tag);
    if (strcmp(tag->name, "first_thru_node") == 0)
        return take_first_thru_node(model, tags, tag);
    if (count >= 0)
        *counts[count] = number_of(tag);
    if (count == 0)
        return cf_applied(model, tag->place, tag->name, "for skims");
    if (sounds_binding(tag->name))
        return cf_refuse(model, tag->place, tag->name,
                         "this tag is unknown, and sounds as if it changed the answer");
    return strcmp(tag->name, "end_of_metadata") == 0 ||
           cf_passed_over(model, tag->place, tag->name, "%s", "");
}
