/* Runs a command, and appends its wall seconds and peak megabytes to a file.
 * Usage: measure FILE COMMAND [ARGUMENT ...] */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    const pid_t child = fork();
    if (child == 0) {
        execvp(argv[2], argv + 2);
        perror(argv[2]);
        _exit(127);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0)
        return 1;
    clock_gettime(CLOCK_MONOTONIC, &after);
    FILE *file = fopen(argv[1], "a");
    if (file == NULL)
        return 1;
    fprintf(file, "%.6f %.1f\n",
            (double)(after.tv_sec - before.tv_sec) +
                1e-9 * (double)(after.tv_nsec - before.tv_nsec),
            (double)usage.ru_maxrss * 1024 / 1e6);
    return fclose(file) == 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
