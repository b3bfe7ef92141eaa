/* MathProg models, through GLPK. A model is a script that may loop or recurse without end, and GLPK
 * can be neither stopped nor kept within its stack, so it translates in a child process. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <glpk.h>

#include "base/child.h"
#include "base/glpk_call.h"
#include "read/lp/lp.h"

#include "read/trips/demands.h"

enum { STACK_BYTES = 1 << 28, MEGABYTE = 1 << 20 };

/* GLPK reads only from files, so it gets a temporary copy of the decoded text. */
typedef struct copy {
    FILE *file;
    char path[32];
    const char *original;
} copy;

/* The child answers with an item and a name for each variable, the same and the entries for each
 * row, and last a report. */
typedef struct item {
    double lower, upper, cost;
    int64_t is_whole, name_size, entries;
} item;

typedef struct report {
    size_t size_before;
    int variables, rows;
    double constant;
    bool is_translated, maximises;
    cf_code code;                                           /* of a failure of GLPK's own */
    char reading[CF_MESSAGE_SIZE], output[CF_MESSAGE_SIZE]; /* what it printed, in two stages */
} report;

typedef struct translation {
    cf_model *model;
    copy *copies; /* the model, and then its files of data */
    size_t count;
    FILE *answer;
    report report;
} translation;

static bool make_copy(cf_model *model, cf_text text, copy *out)
{
    const size_t size = (size_t)(text.end - text.begin);
    *out = (copy){.file = tmpfile(), .original = text.place.file};
    if (out->file == NULL || fwrite(text.begin, 1, size, out->file) != size ||
        fseek(out->file, 0, SEEK_SET) != 0)
        return cf_log_errno(model->log, CF_ERROR_IO, "make a temporary copy", text.place.file);
    cf_format(out->path, sizeof out->path, "/dev/fd/%d", fileno(out->file));
    return true;
}

static void send(translation *self, const void *bytes, size_t size)
{
    self->report.size_before += fwrite(bytes, 1, size, self->answer);
}

static void send_item(translation *self, item sent, const char *name)
{
    name = name != NULL ? name : "";
    sent.name_size = (int64_t)strlen(name) + 1;
    send(self, &sent, sizeof sent);
    send(self, name, (size_t)sent.name_size);
}

static void send_programme(translation *self, glp_prob *lp)
{
    report *out = &self->report;
    out->variables = glp_get_num_cols(lp);
    out->rows = glp_get_num_rows(lp);
    out->constant = glp_get_obj_coef(lp, 0);
    out->maximises = glp_get_obj_dir(lp) == GLP_MAX;
    int *index = glp_alloc(out->variables + 1, sizeof *index);
    double *values = glp_alloc(out->variables + 1, sizeof *values);
    for (int j = 1; j <= out->variables; j++)
        send_item(self,
                  (item){glp_get_col_lb(lp, j), glp_get_col_ub(lp, j), glp_get_obj_coef(lp, j),
                         .is_whole = glp_get_col_kind(lp, j) != GLP_CV},
                  glp_get_col_name(lp, j));
    for (int i = 1; i <= out->rows; i++) {
        const int count = glp_get_mat_row(lp, i, index, values);
        send_item(self, (item){glp_get_row_lb(lp, i), glp_get_row_ub(lp, i), .entries = count},
                  glp_get_row_name(lp, i));
        for (int k = count; k > 0; k--)
            send(self, &(cf_lp_entry){(uint32_t)i - 1, (uint32_t)index[k] - 1, values[k]},
                 sizeof(cf_lp_entry));
    }
}

static bool translate(cf_glpk_call *call)
{
    translation *self = call->context;
    /* Past half of the machine's memory, the system might kill the host to make room. */
    const double half = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 2;
    if (half >= MEGABYTE)
        glp_mem_limit((int)fmin(half / MEGABYTE, INT_MAX));
    glp_tran *translator = glp_mpl_alloc_wksp();
    if (glp_mpl_read_model(translator, self->copies->path, self->count > 1) != 0)
        return false;
    for (size_t i = 1; i < self->count; i++)
        if (glp_mpl_read_data(translator, self->copies[i].path) != 0)
            return false;
    memcpy(self->report.reading, call->output, sizeof call->output);
    call->output[0] = '\0';
    cf_child_forgo_files();
    if (glp_mpl_generate(translator, "/dev/null") != 0)
        return false;
    glp_prob *lp = glp_create_prob();
    glp_mpl_build_prob(translator, lp);
    send_programme(self, lp);
    return true;
}

static void work(void *context, FILE *answer)
{
    translation *self = context;
    cf_log log = {0};
    cf_glpk_call call = {.work = translate, .context = self, .stack_bytes = STACK_BYTES};
    self->answer = answer;
    self->report.is_translated = cf_call_glpk(&call, &log);
    self->report.code = log.code;
    memcpy(self->report.output, call.output, sizeof call.output);
    fwrite(&self->report, sizeof self->report, 1, answer);
}

static bool keep_going(void *context)
{
    const translation *self = context;
    const cf_model *model = self->model;
    return model->progress == NULL ||
           model->progress(model->progress_user, &(cf_progress){0, NAN, NAN, "reading", NAN}) == 0;
}

/* Finds GLPK's next "path:line: text" from `at` on, and gives its text, or NULL. */
static const char *next_message(const translation *self, const char *at, cf_place *place)
{
    for (; (at = strstr(at, "/dev/fd/")) != NULL; at++) {
        const size_t length = strcspn(at, ":\n");
        char *end;
        const long line = strtol(at + length + (at[length] == ':'), &end, 10);
        if (strncmp(end, ": ", 2) != 0)
            continue;
        const copy *in = self->copies + self->count - 1;
        while (in > self->copies &&
               (strlen(in->path) != length || strncmp(at, in->path, length) != 0))
            in--;
        *place = (cf_place){in->original, (uint32_t)line};
        return end + 2;
    }
    return NULL;
}

static const char WARNING[] = "warning: ";

static bool report_failure(const translation *self)
{
    const char *output = self->report.output, *cause = "GLPK cannot read it";
    cf_place place = cf_model_place(self->model), found;
    if (self->report.code == CF_ERROR_MEMORY)
        return CF_NO_MEMORY(self->model->log);
    if (self->report.code != CF_OK)
        return CF_REJECT(self->model->log, place, "GLPK failed: %s", output);
    for (const char *at = output; (at = next_message(self, at, &found)) != NULL;)
        if (!cf_starts_with_word(at, WARNING)) {
            place = found;
            cause = at;
        }
    return CF_REJECT(self->model->log, place, "%.*s", (int)strcspn(cause, "\n"), cause);
}

static void relay_warnings(const translation *self, const char *output)
{
    cf_place place;
    for (const char *at = output; (at = next_message(self, at, &place)) != NULL;) {
        const char *text = cf_starts_with_word(at, WARNING) ? at + strlen(WARNING) : NULL;
        /* A model needs no `end;`. */
        if (text != NULL && !cf_starts_with_word(text, "unexpected end of file"))
            CF_WARN(self->model->log, place, "%.*s", (int)strcspn(text, "\n"), text);
    }
}

static bool reject_crash(const cf_model *model)
{
    return CF_REJECT_MODEL(model, "GLPK broke down on this model, as it does when a definition "
                                  "recurses or nests too deeply, or memory runs out; simplify it");
}

static bool take(cf_bytes *rest, void *out, size_t size)
{
    if (size > rest->size)
        return false;
    memcpy(out, rest->data, size);
    rest->data += size;
    rest->size -= size;
    return true;
}

/* The script may have overwritten the child's memory, so its answer is checked. */
static bool receive_item(cf_lp *lp, cf_bytes *rest, bool is_variable)
{
    const cf_place file = cf_model_place(lp->model);
    const size_t count = is_variable ? lp->variable_ids.count : lp->row_ids.count;
    char name[256];
    item got;
    uint32_t index;
    if (!take(rest, &got, sizeof got) || got.name_size < 1 || (size_t)got.name_size > sizeof name ||
        !take(rest, name, (size_t)got.name_size) || name[got.name_size - 1] != '\0')
        return reject_crash(lp->model);
    /* GLPK cuts long names short, which can make them alike. */
    char id[sizeof name + CF_NUMBER_SIZE];
    const bool is_taken =
        cf_names_find(is_variable ? &lp->variable_ids : &lp->row_ids, name) != CF_NONE;
    cf_format(id, sizeof id, "%s#%zu", name, count + 1);
    if (!(is_variable ? cf_lp_variable_named : cf_lp_add_row)(lp, file, is_taken ? id : name,
                                                              &index))
        return false;
    if (is_variable)
        lp->variables[index] =
            (cf_lp_variable){got.cost, got.lower, got.upper, .is_whole = got.is_whole != 0};
    else
        lp->rows[index] = (cf_lp_row){got.lower, got.upper, 0};
    for (cf_lp_entry entry; got.entries > 0; got.entries--) {
        if (is_variable || !take(rest, &entry, sizeof entry) ||
            entry.variable >= lp->variable_ids.count)
            return reject_crash(lp->model);
        if (!cf_lp_add_entry(lp, index, entry.variable, entry.value))
            return false;
    }
    return true;
}

static bool receive(translation *self, cf_pool *pool, cf_bytes answer)
{
    report *got = &self->report;
    if (answer.size < sizeof *got)
        return reject_crash(self->model);
    answer.size -= sizeof *got;
    memcpy(got, answer.data + answer.size, sizeof *got);
    got->reading[CF_MESSAGE_SIZE - 1] = got->output[CF_MESSAGE_SIZE - 1] = '\0';
    if (got->size_before != answer.size)
        return reject_crash(self->model);
    if (!got->is_translated)
        return report_failure(self);
    relay_warnings(self, got->reading);
    relay_warnings(self, got->output);
    cf_lp lp = {
        .model = self->model, .pool = pool, .constant = got->constant, .maximises = got->maximises};
    for (int64_t i = 0; i < (int64_t)got->variables + got->rows; i++)
        if (!receive_item(&lp, &answer, i < got->variables))
            return false;
    return cf_lp_finish(&lp);
}

static bool read_model(translation *self, cf_pool *pool, cf_text text)
{
    cf_model *model = self->model;
    const char *data = model->options.text[CF_OPTION_DATA];
    cf_child_call call = {.work = work, .keep_going = keep_going, .context = self};
    cf_demand_file *files = NULL;
    size_t count = 0;
    if (!cf_check_mathprog(model, text) ||
        (data != NULL && !cf_list_demand_files(model, pool, data, false, &files, &count)) ||
        (self->copies = CF_NEW(pool, copy, count + 1)) == NULL ||
        !make_copy(model, text, &self->copies[self->count++]))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (files[i].label != NULL || files[i].matrix != NULL)
            return CF_REJECT(model->log, CF_NOWHERE, "cannot open the data '%s'", data);
        if (!cf_text_load_input(model, pool, files[i].path, &text) ||
            !make_copy(model, text, &self->copies[self->count++]))
            return false;
    }
    if (!cf_call_child(&call, pool))
        return false;
    if (!call.was_stopped)
        return receive(self, pool, call.answer);
    cf_log_error(model->log, CF_ERROR_STOPPED, cf_model_place(model),
                 "interrupted before the model's statements had all been run");
    return false;
}

static bool read_as_mathprog(cf_model *model, cf_pool *pool, cf_text text)
{
    translation self = {.model = model};
    const bool ok = read_model(&self, pool, text);
    for (size_t i = 0; i < self.count; i++)
        if (self.copies[i].file != NULL)
            fclose(self.copies[i].file);
    return ok;
}

const cf_file_format cf_format_mathprog = {.name = "mathprog",
                                           .recognise = cf_declares_variable,
                                           .read = read_as_mathprog,
                                           .takes_data_file = true};
