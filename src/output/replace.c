#include "output/replace.h"

#include "runtime/console.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool replace_refuse(const char *path, const char *reason)
{
    return console_error("--output: cannot write '%s': %s", path, reason);
}

void replace_name_beside(const char *path, char *name, size_t size)
{
    const char *slash = strrchr(path, '/');
    snprintf(name, size, "%.*s.pdwg-XXXXXX", slash ? (int)(slash - path) + 1 : 0, path);
}

static mode_t permissions_for(const char *path)
{
    struct stat old;
    if (stat(path, &old) == 0)
        return old.st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* Closes `file`. */
static bool fill(int file, const char *path, file_writer writer, const void *context)
{
    FILE *stream = fdopen(file, "w");
    if (!stream) {
        replace_refuse(path, strerror(errno));
        close(file);
        return false;
    }
    bool good = writer(stream, context);
    /* EINVAL only means that this file system has no fsync. */
    if (good && (fflush(stream) || ferror(stream) || (fsync(file) && errno != EINVAL)))
        good = replace_refuse(path, strerror(errno));
    if (fclose(stream) && good)
        good = replace_refuse(path, strerror(errno));
    return good;
}

bool replace_file(const char *path, file_writer writer, const void *context)
{
    char resolved[PATH_MAX];
    const char *target = realpath(path, resolved) ? resolved : path;
    char temporary[PATH_MAX];
    replace_name_beside(target, temporary, sizeof temporary);
    int file = mkstemp(temporary);
    if (file < 0)
        return replace_refuse(path, strerror(errno));
    fchmod(file, permissions_for(target));
    bool good = fill(file, path, writer, context) &&
                (rename(temporary, target) == 0 || replace_refuse(path, strerror(errno)));
    if (!good)
        unlink(temporary);
    return good;
}
