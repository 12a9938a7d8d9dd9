#include "formats/temporary.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

FILE *temporary_open(char path[PATH_MAX], struct error *error)
{
    const char *chosen = getenv("TMPDIR");
    const char *directory = chosen && *chosen ? chosen : "/tmp";

    snprintf(path, PATH_MAX, "%s/vitalsctl-XXXXXX", directory);
    int fd = mkstemp(path);
    FILE *file = fd >= 0 ? fdopen(fd, "w+") : NULL;

    if (file)
        return file;
    error_set(error, "cannot make a temporary file in %s: %s; set TMPDIR", directory,
              strerror(errno));
    if (fd >= 0) {
        close(fd);
        unlink(path);
    }
    return NULL;
}
