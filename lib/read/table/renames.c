/* The setting csv_columns, which names columns that no other name covers. */
#include <string.h>

#include "model/reading.h"
#include "model/schema.h"
#include "read/table/headings.h"
#include "read/table/sheet.h"

#define KEY "csv_columns"

typedef struct renaming {
    char text[CF_LABEL_SIZE];
    const char *ours, *theirs; /* the second is empty if the item is malformed */
} renaming;

/* Takes the next item off the list, and returns the rest; NULL at the end. Our name may hold a
 * colon, as toll:truck does. */
static const char *next_renaming(const char *list, renaming *item)
{
    list = cf_next_word(list + strspn(list, "| "), "|", item->text, sizeof item->text);
    char *colon = strrchr(item->text, ':');
    item->theirs = colon != NULL ? cf_trim(colon + 1) : "";
    if (colon != NULL)
        *colon = '\0';
    item->ours = cf_trim(item->text);
    return list;
}

/* The mark of a direction that the heading has beside `name`, as "_ab"; "" if it is just that name;
 * and NULL if it is another. */
static const char *mark_beside(cf_pool *pool, const char *heading, const char *name)
{
    for (int way = 0; way < 2; way++) {
        const char *mark = way == 0 ? "_ab" : "_ba",
                   *stem = cf_without_mark(pool, heading, mark + 1);
        if (stem != NULL && cf_same_heading(stem, name))
            return mark;
    }
    return cf_same_heading(heading, name) ? "" : NULL;
}

bool cf_rename_columns(cf_sheet *sheet, bool is_final)
{
    const cf_record *header = &sheet->header;
    char **names = sheet->names;
    renaming item;
    for (const char *list = cf_setting_text(sheet->model, KEY, "");
         (list = next_renaming(list, &item)) != NULL;)
        for (size_t c = 0; c < header->count; c++) {
            const char *mark = mark_beside(sheet->pool, header->cells[c], item.theirs);
            if (mark == NULL)
                continue;
            char *name = cf_change_letters(cf_pool_join(sheet->pool, item.ours, "", mark), cf_fold);
            if (name == NULL || (is_final && !cf_applied(sheet->model, header->place, item.theirs,
                                                         "as %s", item.ours)))
                return false;
            /* A column that has our name already gives way. */
            for (size_t other = 0; other < header->count; other++)
                if (strcmp(names[other], name) == 0 && cf_same_heading(header->cells[other], name))
                    names[other][0] = '\0';
            names[c] = name;
        }
    return true;
}

bool cf_check_renames(const cf_model *model, bool after_reading)
{
    const cf_setting *setting = cf_setting_find(model, KEY);
    renaming item;
    for (const char *list = cf_setting_text(model, KEY, "");
         (list = next_renaming(list, &item)) != NULL;) {
        if (*item.ours == '\0' || *item.theirs == '\0')
            return CF_REJECT(
                model->log, setting->place,
                "csv_columns is '%.100s'; write OURS:THEIRS|..., as in from:ANODE|to:BNODE",
                setting->value);
        if (after_reading && !cf_was_applied(model, item.theirs))
            return CF_REJECT_MODEL(
                model,
                "csv_columns names the column '%s', which no table has; correct it, with "
                "chainflow's name before the colon and the table's after it",
                item.theirs);
    }
    return true;
}
