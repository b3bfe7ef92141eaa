#include "read/table/headings.h"

#include <string.h>

#include "base/words.h"

static const struct other_names {
    cf_table_id table;
    const char *own, *usual, *rare;
} NAMES[] = {
    {CF_NODES, "id", "node_id>id", ""},
    {CF_NODES, "x", "x_coord>x", "longitude>lon"},
    {CF_NODES, "y", "y_coord>y", "latitude>lat"},

    {CF_LINKS, "id", "link_id>id", ""},
    {CF_LINKS, "from", "from_node_id>init_node|a_node|from_node>from",
     "a|source|start_node|tail|u"},
    {CF_LINKS, "to", "to_node_id>term_node|b_node|to_node>to", "b|target|end_node|head|v"},
    {CF_LINKS, "direction", "dir>direction", ""},
    {CF_LINKS, "time", "vdf_fftt#>vdf_fftt>time>free_flow_time|fftt>travel_time", ""},
    {CF_LINKS, "length", "length>distance", ""},
    {CF_LINKS, "free_speed", "free_speed>free_flow_speed>speed", ""},
    {CF_LINKS, "vdf_cap", "vdf_cap#>vdf_cap>vdf_capacity#>vdf_capacity", ""},
    {CF_LINKS, "vdf_plf", "vdf_plf#>vdf_plf", ""},
    {CF_LINKS, "alpha", "vdf_alpha#>vdf_alpha>bpr_alpha|alpha", "b"},
    {CF_LINKS, "beta", "vdf_beta#>vdf_beta>bpr_beta|beta", "power"},
    {CF_LINKS, "preload", "vdf_preload#>vdf_preload>preload", ""},
    {CF_LINKS, "count", "obs_volume>count", ""},
    {CF_LINKS, "vdf_toll", "vdf_toll#>vdf_toll", ""},
    {CF_LINKS, "toll:@", "vdf_toll_@#>toll_@_p#>toll:@|toll_@>vdf_toll_@", ""},
    {CF_LINKS, "allowed_use", "vdf_allowed_uses#>allowed_uses_p#>allowed_use", ""},
    {CF_LINKS, "allowed_uses", "allowed_uses>allowed_us", ""},
    {CF_LINKS, "restricted_turn_nodes", "restricted_turn_nodes_p#>restricted_turn_nodes", ""},
    {CF_LINKS, "vdf_penalty", "vdf_penalty#>vdf_penalty", ""},

    {CF_DEMANDS, "from", "from>o_zone_id|from_zone_id>orig_taz>o_node_id>origin",
     "o|orig|origin_id>origin_zone|origin_zone_id|orig_zone|o_zone|from_zone>o_taz|from_taz|"
     "origin_taz>from_node|from_node_id|init_node|o_node|orig_node|origin_node|origin_node_id>"
     "source|src|from_id"},
    {CF_DEMANDS, "to", "to>d_zone_id|to_zone_id>dest_taz>d_node_id>destination",
     "d|dest|destination_id>destination_zone|destination_zone_id|dest_zone|d_zone|to_zone>d_taz|"
     "to_taz|destination_taz>to_node|to_node_id|term_node|d_node|dest_node|destination_node|"
     "destination_node_id>target|dst|to_id"},
    {CF_DEMANDS, "amount", "amount>volume|trips|erlangs|traffic>demand>total",
     "ton|tons|tonnes|flow|vehicles|value"},
    {CF_DEMANDS, "class", "class", "user_class|vehicle_class>mode_type|agent_type>mode"},

    {CF_FOLDER_TABLE, "allowed_uses", "allowed_uses_p#>allowed_uses>allowed_us", ""},
    {CF_FOLDER_TABLE, "mode_type", "mode_type>agent_type>type", ""},
    {CF_FOLDER_TABLE, "demand_period", "demand_period>period", ""},
    {CF_FOLDER_TABLE, "scale_factor", "scale_factor|loading_scale_factor", ""},
    {CF_FOLDER_TABLE, "odme_mode", "odme_mode|odme_activate", ""},
    {CF_FOLDER_TABLE, "activity_nodes", "activity_nodes|access_node_vector", ""},

    {CF_RECORD_TABLE, "node", "node>site", ""},
    {CF_RECORD_TABLE, "from",
     "from>src>caller_id_number>calling_party_number>caller>calling>calling_number>caller_number>"
     "from_number>source_number>a_number>source",
     ""},
    {CF_RECORD_TABLE, "to",
     "to>dst>destination_number>final_called_party_number>original_called_party_number>called_"
     "party_number>called>callee>called_number>to_number>dialed_number>dialled_number>b_number>"
     "destination",
     ""},
    {CF_RECORD_TABLE, "start",
     "start>start_stamp>date_time_origination>call_date>call_start>start_epoch>started_at>"
     "timestamp>date_time>start_date>date",
     ""},
    {CF_RECORD_TABLE, "time", "start_time>time>call_time", ""},
    {CF_RECORD_TABLE, "end",
     "end>end_stamp>date_time_disconnect>call_end>end_time>end_epoch>ended_at", ""},
    {CF_RECORD_TABLE, "duration", "duration>call_duration>duration_seconds>seconds", ""}};

const char *cf_names_of(cf_table_id table, const char *own, bool rare)
{
    for (const struct other_names *at = NAMES; at < NAMES + CF_COUNT(NAMES); at++)
        if (at->table == table && strcmp(at->own, own) == 0)
            return rare ? at->rare : at->usual;
    return rare ? "" : own;
}

/* What follows the letters at the start of a heading, or NULL if it has others there. */
static const char *after(const char *heading, const char *letters, size_t length)
{
    if (heading == NULL || (length == 1 && *letters == '_'))
        return heading;
    heading += strspn(heading, "_.");
    for (size_t i = 0; i < length; i++)
        if (cf_fold(heading[i]) != cf_fold(letters[i]))
            return NULL;
    return heading + length;
}

size_t cf_rank_among(const cf_naming *naming, const char *names, const char *heading)
{
    const char *rest = heading;
    for (size_t rank = 1; *names != '\0' && *heading != '\0'; names++) {
        const char *word = *names == '#' ? naming->period : *names == '@' ? naming->class : names;
        rest = word == NULL ? NULL : after(rest, word, word == names ? 1 : strlen(word));
        if (names[1] != '|' && names[1] != '>' && names[1] != '\0')
            continue;
        if (rest != NULL && rest[strspn(rest, "_.")] == '\0')
            return rank;
        rank += names[1] == '>';
        names += names[1] != '\0';
        rest = heading;
    }
    return 0;
}

const char *cf_own_name(const cf_naming *naming, const char *heading)
{
    for (const struct other_names *at = NAMES; at < NAMES + CF_COUNT(NAMES); at++)
        if (at->table == naming->table && cf_rank_among(naming, at->usual, heading) > 0)
            return at->own;
    return heading;
}

#define ON_OR_OFF "active|enabled|"
#define BOUNDS "min|max|minimum|maximum|lb|ub|lower|upper|lower_bound|upper_bound|"

bool cf_sounds_decisive(cf_table_id table, const char *heading)
{
    static const char *const WHOLE[CF_TABLE_COUNT] = {
        [CF_CLASSES] = "vot|value_of_time|pcu|scale|factor|speed|max_speed|operating_cost",
        [CF_FUNCTIONS] = "alpha|beta",
        [CF_NODES] =
            ON_OR_OFF "capacity|limit|delay|toll|zone_id|centroid|is_centroid|transit|supply",
        [CF_LINKS] = ON_OR_OFF BOUNDS "open|oneway|one_way|bidirectional|max_flow|min_flow|"
                                      "fixed_cost|setup_cost|background_flow|base_flow|fixed_flow|"
                                      "factor|capacity_factor|vdf|formula|access|availability",
        [CF_TURNS] = ON_OR_OFF "capacity|limit|ban|delay|time|cost|toll|allowed_uses",
        [CF_DEMANDS] = ON_OR_OFF BOUNDS "priority|weight|factor|scale|growth|"
                                        "scale_factor|pce|pcu|occupancy|vot|value_of_time|period|"
                                        "time_period|hour|unit|units|mode|mode_type|agent_type|"
                                        "user_class|vehicle_class|limit|max_hops|max_delay|"
                                        "reference_cost|holding_time|blocking|gos|grade_of_service",
        [CF_ROUTES] = ON_OR_OFF BOUNDS "share|weight|priority|limit",
        [CF_BLOCKS] = BOUNDS "sense",
        [CF_VARIABLES] = BOUNDS "integer|is_integer|binary|fixed",
        [CF_CONSTRAINTS] = ON_OR_OFF BOUNDS "rhs|sense",
        [CF_TERMS] = "weight|factor|power",
        [CF_PRODUCTS] = "weight|factor|power|third",
        [CF_FAILURES] = ON_OR_OFF "link|node|target|probability|share|factor"};
    static const char ANY_WORD[] = "retry|retries|retrial|redial|elastic|elasticity|closed|banned|"
                                   "prohibited|disabled|multiplier|penalty|surcharge";
    return table < CF_FOLDER_TABLE &&
           (cf_word_index(WHOLE[table], heading) >= 0 || cf_has_word(heading, ANY_WORD));
}

char *cf_without_mark(cf_pool *pool, const char *name, const char *mark)
{
    const char *end = name + strlen(name);
    if (end - name > 3 && cf_starts_with_word(name, mark))
        return cf_pool_part(pool, name + (cf_fold(name[2]) == '_' ? 3 : 2), end);
    return end - name > 3 && cf_fold(end[-3]) == '_' && cf_same_word(end - 2, mark)
               ? cf_pool_part(pool, name, end - 3)
               : NULL;
}
