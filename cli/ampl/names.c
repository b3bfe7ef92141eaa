#include "names.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <chainflow.h>

enum { NUMBERED_SIZE = 24 };

/* The text of a file of that size, or NULL. */
static char *load(const char *path, size_t size)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        return NULL;
    char *text = malloc(size + 1);
    if (text != NULL)
        text[fread(text, 1, size, file)] = '\0';
    fclose(file);
    return text;
}

/* Returns how many lines there are, and keeps the first `count`. */
static size_t split_lines(nl_names *names, size_t count)
{
    size_t lines = 0;
    char *rest = NULL;
    for (char *line = strtok_r(names->text, "\r\n", &rest); line != NULL;
         line = strtok_r(NULL, "\r\n", &rest), lines++)
        if (lines < count)
            names->all[lines] = line;
    return lines;
}

static bool can_be_ids(const char *const *names, size_t count)
{
    cf_model *trial = cf_model_create();
    bool fit = trial != NULL;
    for (size_t i = 0; fit && i < count; i++)
        fit = cf_model_add_variable(trial, names[i], NULL) == CF_OK;
    cf_model_free(trial);
    return fit;
}

bool read_names(nl_names *names, const char *stub, nl_side side, size_t count, size_t more)
{
    *names = (nl_names){.all = calloc(count + 1, sizeof *names->all)};
    if (names->all == NULL)
        return false;
    const char *suffix = side == NL_ROWS ? ".row" : ".col";
    char path[PATH_MAX + sizeof ".row"];
    snprintf(path, sizeof path, "%s%s", stub, suffix);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
        names->text = load(path, (size_t)status.st_size);
        const size_t lines = names->text != NULL ? split_lines(names, count) : 0;
        if ((lines == count || lines == count + more) && can_be_ids(names->all, count))
            return true;
        free(names->text);
        names->unfit = suffix;
    }
    names->text = calloc(count + 1, NUMBERED_SIZE);
    for (size_t i = 0; names->text != NULL && i < count; i++) {
        char *name = names->text + i * NUMBERED_SIZE;
        snprintf(name, NUMBERED_SIZE, "%c%zu", side == NL_ROWS ? 'c' : 'x', i + 1);
        names->all[i] = name;
    }
    return names->text != NULL;
}

void free_names(nl_names *names)
{
    free(names->all);
    free(names->text);
}
