/* Paths without their folders, for what is to leave this machine. */
#ifndef CF_BASE_PATH_H
#define CF_BASE_PATH_H

#include <stddef.h>
#include <string.h>

/* Where the last name begins in the first `length` bytes of a path. Slashes may follow it. */
static inline size_t cf_last_name(const char *path, size_t length)
{
    while (length > 0 && path[length - 1] == '/')
        length--;
    while (length > 0 && path[length - 1] != '/')
        length--;
    return length;
}

/* Removes the folder of `path`, which may be NULL, wherever it starts a word of the text. */
static inline void cf_drop_folder(char *text, const char *path)
{
    const size_t length = path != NULL ? cf_last_name(path, strlen(path)) : 0;
    for (char *at = text; length > 0 && *at != '\0'; at++)
        if ((at == text || strchr(" '(", at[-1]) != NULL) && strncmp(at, path, length) == 0 &&
            at[length] != '\0')
            memmove(at, at + length, strlen(at + length) + 1);
}

#endif
