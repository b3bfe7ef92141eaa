/* The units that a folder declares, in config.csv or in a tool's settings. */
#include <string.h>

#include "read/gmns/gmns.h"

static const char *const LENGTHS[] = {"",
                                      "mile|miles|mi|statute mile",
                                      "km|kilometer|kilometre|kilometers|kilometres|kms",
                                      "m|meter|metre|meters|metres",
                                      "foot|feet|ft|us survey foot|us survey feet|us-ft",
                                      "yard|yards|yd"};
static const char *const SPEEDS[] = {
    "", "mph|mi/h|mi/hr|mile/h|miles/hour|miles per hour|mile per hour",
    "kph|km/h|km/hr|kmh|kmph|km/hour|km per hour|kilometers per hour|kilometres per hour",
    "m/s|mps|m/sec|meter/second|meters/second|meters per second|metres per second",
    "ft/s|fps|ft/sec|feet/second|feet per second"};

static void declare(cf_binder *table, const char *names, bool is_speed, cf_declared_unit *declared)
{
    const size_t column = cf_bind(table, names, "");
    const char *text = cf_cell_id(table, column);
    if (*text == '\0')
        return;
    *declared = (cf_declared_unit){0, cf_pool_text(table->pool, text), table->sheet.names[column],
                                   table->sheet.row.place};
    table->columns[column].detail = declared->text;
    table->failed |= declared->text == NULL;
    for (int unit = 1; unit < (int)(is_speed ? CF_COUNT(SPEEDS) : CF_COUNT(LENGTHS)); unit++)
        if (cf_word_index((is_speed ? SPEEDS : LENGTHS)[unit], text) >= 0)
            declared->unit = unit;
}

void cf_gmns_declare_units(cf_gmns *gmns, cf_binder *table)
{
    const cf_place place = table->sheet.row.place;
    if (strcmp(cf_cell_id(table, cf_bind(table, "metric_system", "")), "0") == 0) {
        gmns->draft.long_length = (cf_declared_unit){CF_MILE, "mile", "metric_system", place};
        gmns->draft.speed = (cf_declared_unit){CF_MPH, "mph", "metric_system", place};
    }
    declare(table, "length_unit", false, &gmns->draft.long_length);
    declare(table, "speed_unit", true, &gmns->draft.speed);
}

bool cf_gmns_read_config(cf_gmns *gmns)
{
    cf_binder table;
    if (!cf_folder_open(&gmns->folder, "config.csv",
                        "long_length|speed|dataset_name|short_length|crs|currency|version_number",
                        &table))
        return false;
    if (cf_next_row(&table)) {
        declare(&table, "long_length", false, &gmns->draft.long_length);
        declare(&table, "short_length", false, &gmns->draft.short_length);
        declare(&table, "speed", true, &gmns->draft.speed);
        cf_pass_over_columns(&table, "currency", "toll_factor is for each unit of it");
        if (cf_next_row(&table))
            CF_WARN(gmns->model->log, table.sheet.row.place,
                    "the table should have one row, and only the first is read");
    }
    return cf_binder_finish(&table);
}
