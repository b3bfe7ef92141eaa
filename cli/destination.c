/* Finds out before a run whether its files can be written, with the messages that writing them
 * would give. The output folder is not made here: a run that fails would have to remove it, and
 * could take it from under another run that shares it. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"

static int refuse(const char *path, const char *action, const char *cause)
{
    print_escaped(stderr, path);
    fprintf(stderr, ": cannot %s: %s\n", action, cause);
    return EXIT_FAILED;
}

/* Makes and removes a file or folder in the folder that the first `length` bytes of `path` name,
 * which are none or end with a slash. Returns 0 or the errno. Permissions alone would not tell,
 * for root or on a network's file system. */
static int try_creating(const char *path, size_t length, bool as_folder)
{
    char trial[PATH_MAX];
    if (snprintf(trial, sizeof trial, "%.*s.partXXXXXX", (int)length, path) >= PATH_MAX)
        return ENAMETOOLONG;
    if (as_folder) {
        if (mkdtemp(trial) == NULL)
            return errno;
        rmdir(trial);
        return 0;
    }
    const int descriptor = mkstemp(trial);
    if (descriptor < 0)
        return errno;
    close(descriptor);
    unlink(trial);
    return 0;
}

/* The length of the path up to and with its last slash. */
static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? (size_t)(slash + 1 - path) : 0;
}

static bool has_overlong_name(const char *path)
{
    for (size_t length; *path != '\0'; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        if (length > NAME_MAX)
            return true;
    }
    return false;
}

int check_output_folder(const char *folder)
{
    if (*folder == '\0') {
        fputs("the name of the result folder is empty\n", stderr);
        return EXIT_BAD_INPUT;
    }
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/", folder) >= PATH_MAX)
        return refuse(folder, "create the folder", strerror(ENAMETOOLONG));
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL; *slash = '/') {
        *slash = '\0';
        struct stat status;
        if (lstat(path, &status) == 0)
            continue;
        const int error = errno == ENOENT ? try_creating(path, folder_length(path), true) : errno;
        if (error != 0)
            return refuse(path, "create the folder", strerror(error));
        return has_overlong_name(slash + 1)
                   ? refuse(folder, "create the folder", strerror(ENAMETOOLONG))
                   : EXIT_DONE;
    }
    const int error = try_creating(path, strlen(path), false);
    return error == 0 ? EXIT_DONE : refuse(folder, "write", strerror(error));
}

int check_output_file(const char *path)
{
    struct stat status;
    const int found = stat(path, &status);
    if (found == 0 && !S_ISREG(status.st_mode))
        return refuse(path, "write", "it is not an ordinary file");
    const int error = found != 0 && errno == ENAMETOOLONG
                          ? ENAMETOOLONG
                          : try_creating(path, folder_length(path), false);
    return error == 0 ? EXIT_DONE : refuse(path, "write", strerror(error));
}
