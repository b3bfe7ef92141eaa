#include "read/text/text.h"

#include <string.h>

#include "read/text/binary.h"
#include "read/text/file.h"

/* Turns CR LF, CR CR LF and a lone CR into LF, drops a DOS end mark, and ends the last line. */
static void unify_line_ends(cf_file *file)
{
    if (file->size > 0 && file->data[file->size - 1] == '\x1a')
        file->size--;
    file->data[file->size] = '\0';
    char *out = memchr(file->data, '\r', file->size);
    if (out != NULL) {
        for (const char *in = out; *in != '\0'; in++) {
            if (*in != '\r')
                *out++ = *in;
            else if (in[1] != '\n' && (in[1] != '\r' || in[2] != '\n'))
                *out++ = '\n';
        }
        file->size = (size_t)(out - file->data);
    }
    if (file->size > 0 && file->data[file->size - 1] != '\n')
        file->data[file->size++] = '\n';
    file->data[file->size] = '\0';
}

cf_text cf_lines_of(cf_file *file, cf_place first)
{
    unify_line_ends(file);
    cf_text text = {file->data, file->data + file->size, first};
    while (strncmp(text.begin, "\xef\xbb\xbf", 3) == 0)
        text.begin += 3;
    return text;
}

static bool make_text(cf_model *model, cf_pool *pool, cf_place place, cf_file *file, cf_text *text)
{
    if (!cf_decode(pool, place, model->options.text[CF_OPTION_ENCODING], file))
        return false;
    *text = cf_lines_of(file, (cf_place){place.file, 1});
    return true;
}

bool cf_text_load(cf_model *model, cf_pool *pool, const char *path, cf_text *text)
{
    struct stat status;
    cf_file file = {0};
    return cf_file_load(pool, path, &file, &status) &&
           make_text(model, pool, (cf_place){path, 0}, &file, text);
}

bool cf_check_text_kind(cf_log *log, const cf_text *text, bool is_table)
{
    const char *kind = cf_foreign_kind(text->begin, is_table);
    return kind == NULL || CF_REJECT(log, ((cf_place){text->place.file, 0}), "this is %s", kind);
}

static bool load_input(cf_model *model, cf_pool *pool, const char *path, cf_file *file,
                       cf_text *text)
{
    /* Rows remember their file for later messages, so the model keeps the path. */
    const cf_place place = {cf_pool_text(&model->pool, path), 0};
    struct stat status = {0};
    *text = (cf_text){.place = place};
    file->is_binary = file->may_be_hdf5 && cf_is_hdf5_file(path, &status);
    if (place.file == NULL || !(file->is_binary || cf_file_load(pool, place.file, file, &status)) ||
        !(file->is_binary || (make_text(model, pool, place, file, text) &&
                              cf_check_text_kind(model->log, text, false))) ||
        !CF_GROW(&model->pool, model->inputs, model->input_capacity, model->input_count + 1))
        return false;
    model->inputs[model->input_count++] = (cf_input){status.st_dev, status.st_ino};
    return true;
}

bool cf_text_load_input(cf_model *model, cf_pool *pool, const char *path, cf_text *text)
{
    return load_input(model, pool, path, &(cf_file){0}, text);
}

bool cf_text_copy_input(cf_model *model, cf_pool *pool, const char *content, cf_text *text)
{
    cf_file file;
    return cf_file_copy(pool, model->path, content, &file) &&
           make_text(model, pool, cf_model_place(model), &file, text) &&
           cf_check_text_kind(model->log, text, false);
}

bool cf_load_text_or_hdf5(cf_model *model, cf_pool *pool, const char *path, cf_text *text,
                          bool *is_hdf5, cf_bytes *image)
{
    cf_file file = {.may_be_hdf5 = true};
    const bool ok = load_input(model, pool, path, &file, text);
    *is_hdf5 = file.is_binary;
    *image = (cf_bytes){(unsigned char *)file.data, file.size, file.capacity};
    return ok;
}

char *cf_text_next_line(cf_text *text, cf_place *place)
{
    if (text->begin >= text->end)
        return NULL;
    char *line = text->begin, *line_end = memchr(line, '\n', (size_t)(text->end - line));
    *line_end = '\0';
    text->begin = line_end + 1;
    *place = text->place;
    text->place.line++;
    return line;
}
