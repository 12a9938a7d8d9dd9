#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "os/log.h"
#include "store/database.h"
#include "store/schema.h"

#define FILE_MODE 0640 /* health data */
#define OPENING_LOCK_WAIT_MS 10000
/* Short, because the caller tries again, and has reading to do meanwhile. */
#define WRITING_LOCK_WAIT_MS 500
#define SUFFIXED_PATH_SIZE (PATH_MAX + 64)

/* flock() is apart from SQLite's own locks, so it keeps out no reader. */
static bool lock_file(struct store *store, struct error *error)
{
    store->lock_fd = open(store->settings.path, O_RDWR | O_CREAT | O_CLOEXEC, FILE_MODE);
    if (store->lock_fd < 0)
        return error_set(error, "%s; store.path must name a file in a writable directory",
                         strerror(errno));
    if (flock(store->lock_fd, LOCK_EX | LOCK_NB) == 0)
        return true;
    return error_set(error, "%s",
                     errno == EWOULDBLOCK ? "in use by another vitalsd" : strerror(errno));
}

static bool open_file(struct store *store, struct error *error)
{
    char path[PATH_MAX];

    if (!lock_file(store, error))
        return false;
    /* To SQLite, ":memory:" and "file:..." are not the files of those names. */
    if (!realpath(store->settings.path, path))
        return error_set(error, "%s", strerror(errno));
    memcpy(store->settings.path, path, strlen(path) + 1);
    if (sqlite3_open_v2(path, &store->db, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
        return database_failed(store->db, error);
    sqlite3_busy_timeout(store->db, OPENING_LOCK_WAIT_MS);
    return schema_prepare(store->db, error);
}

static void close_file(struct store *store)
{
    /* In this order: closing any descriptor of the file drops SQLite's locks on it. */
    sqlite3_close(store->db);
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    store->db = NULL;
    store->lock_fd = -1;
}

/* Renames the closed database to the first free PATH.LABEL-N. */
static bool set_aside(const char *path, const char *label, char aside[SUFFIXED_PATH_SIZE],
                      struct error *error)
{
    /* The database goes last, so that a new one never meets the old one's log. */
    static const char *const suffixes[] = {"-wal", "-shm", ""};
    unsigned number = 0;

    do
        snprintf(aside, SUFFIXED_PATH_SIZE, "%s.%s-%u", path, label, ++number);
    while (access(aside, F_OK) == 0);
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char from[SUFFIXED_PATH_SIZE], to[SUFFIXED_PATH_SIZE + sizeof "-wal"];

        snprintf(from, sizeof from, "%s%s", path, suffixes[i]);
        snprintf(to, sizeof to, "%s%s", aside, suffixes[i]);
        if (rename(from, to) != 0 && errno != ENOENT)
            return error_set(error, "cannot rename it to %s: %s", to, strerror(errno));
    }
    return true;
}

static bool keep_origins_apart(struct store *store, struct error *error)
{
    const char *sensors = origin_names[ORIGIN_SENSORS];
    char aside[SUFFIXED_PATH_SIZE];
    int64_t real_runs, runs;

    if (!database_query(store->db, &runs, error, "SELECT count(*) FROM runs") ||
        !database_query(store->db, &real_runs, error, "SELECT count(*) FROM runs WHERE origin = %Q",
                        sensors))
        return false;
    if (store->origin != ORIGIN_SENSORS)
        return real_runs == 0 ||
               error_set(error,
                         "holds rows from real sensors, so a %s may not write to it; "
                         "use --set store.path=FILE",
                         origin_names[store->origin]);
    if (runs == 0 || real_runs > 0)
        return true;
    /* To refuse would leave the wearer unmonitored because of someone's earlier trial. */
    close_file(store);
    if (!set_aside(store->settings.path, "trial", aside, error))
        return false;
    log_warning("%s held replayed or simulated rows: kept as %s, and a new database begun",
                store->settings.path, aside);
    return open_file(store, error);
}

struct store *store_open(const struct store_settings *settings, enum origin origin,
                         struct error *error)
{
    struct store *store = malloc(sizeof *store);

    if (!store) {
        error_set(error, "out of memory");
        return NULL;
    }
    *store = (struct store){.settings = *settings, .origin = origin, .lock_fd = -1};
    if (!open_file(store, error) || !keep_origins_apart(store, error)) {
        error_prefix(error, "%s", settings->path);
        store_close(store);
        return NULL;
    }
    sqlite3_busy_timeout(store->db, WRITING_LOCK_WAIT_MS);
    return store;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    close_file(store);
    free(store);
}
