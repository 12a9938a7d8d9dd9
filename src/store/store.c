#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "os/log.h"
#include "os/timeline.h"
#include "store/database.h"
#include "store/schema.h"

#define OPENING_LOCK_WAIT_MS 2000
/* Short, because the caller tries again, and has reading to do meanwhile. */
#define WRITING_LOCK_WAIT_MS 500
/* So that a card which damages every file is not filled with them. */
#define SET_ASIDE_PAUSE_S 600
#define STEPS_PER_BEAT 1000

/* flock() is apart from SQLite's own locks, so it keeps out no reader. */
static bool lock_file(struct store *store, struct error *error)
{
    store->lock_fd = open(store->settings.path, O_RDWR | O_CREAT | O_CLOEXEC, DATABASE_FILE_MODE);
    if (store->lock_fd < 0) {
        database_file_failed(error);
        text_append(error->text, sizeof error->text,
                    "; store.path must name a file in a writable directory");
        return false;
    }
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
        return database_file_failed(error);
    memcpy(store->settings.path, path, strlen(path) + 1);
    if (sqlite3_open_v2(path, &store->db, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
        return database_failed(store->db, error);
    sqlite3_busy_timeout(store->db, OPENING_LOCK_WAIT_MS);
    sqlite3_progress_handler(store->db, STEPS_PER_BEAT, store->beat, store->beat_context);
    if (schema_prepare(store->db, error))
        return true;
    /* The path is good, so the disk would not make the log. SQLite's errno does not tell why. */
    if (database_last_code == SQLITE_CANTOPEN)
        database_last_code = SQLITE_IOERR;
    return false;
}

static void close_file(struct store *store)
{
    /* A damaged file is kept as it was found, with its log. */
    if (store->db && store->damage.text[0])
        sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* In this order: closing any descriptor of the file drops SQLite's locks on it. */
    sqlite3_close(store->db);
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    store->db = NULL;
    store->lock_fd = -1;
    store->run_id = 0;
}

static bool is_taken(const char *name)
{
    char log[SUFFIXED_PATH_SIZE + sizeof "-wal"];

    snprintf(log, sizeof log, "%s-wal", name);
    return access(name, F_OK) == 0 || access(log, F_OK) == 0;
}

static bool rename_part(const char *path, const char *aside, const char *suffix,
                        struct error *error)
{
    char from[SUFFIXED_PATH_SIZE], to[SUFFIXED_PATH_SIZE + sizeof "-wal"];

    snprintf(from, sizeof from, "%s%s", path, suffix);
    snprintf(to, sizeof to, "%s%s", aside, suffix);
    return rename(from, to) == 0 || errno == ENOENT ||
           error_set(error, "cannot rename it to %s: %s", to, strerror(errno));
}

/* Gives it the name that the log of the first free PATH.LABEL-N would have. */
static bool set_log_aside(const char *path, const char *label, char aside[SUFFIXED_PATH_SIZE],
                          struct error *error)
{
    unsigned number = 0;

    do
        snprintf(aside, SUFFIXED_PATH_SIZE, "%s.%s-%u", path, label, ++number);
    while (is_taken(aside));
    return rename_part(path, aside, "-wal", error) && rename_part(path, aside, "-shm", error);
}

/* The closed database goes last, so that a new one never meets the old one's log. */
static bool set_aside(const char *path, const char *label, char aside[SUFFIXED_PATH_SIZE],
                      struct error *error)
{
    return set_log_aside(path, label, aside, error) && rename_part(path, aside, "", error);
}

static bool keep_origins_apart(struct store *store, struct error *error)
{
    const char *sensors = origin_names[ORIGIN_SENSORS];
    char aside[SUFFIXED_PATH_SIZE];
    int64_t real_runs, runs;

    if (!database_query(store->db, &runs, error, "SELECT count(*) FROM runs") ||
        !database_query(store->db, &real_runs, error,
                        "SELECT count(*) FROM runs WHERE origin IN (%Q, %Q)", sensors,
                        STORE_IMPORT_ORIGIN))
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

void store_note_failure(struct store *store, const struct error *error)
{
    if (database_last_code == SQLITE_CORRUPT || database_last_code == SQLITE_NOTADB)
        store->damage = *error;
    database_last_code = SQLITE_OK;
}

static bool open_for_run(struct store *store, struct error *error)
{
    database_last_code = SQLITE_OK;
    if (!open_file(store, error) || !keep_origins_apart(store, error))
        return false;
    sqlite3_busy_timeout(store->db, WRITING_LOCK_WAIT_MS);
    return true;
}

/* Whether the last failure can pass without a change of the settings. */
static bool failure_may_pass(void)
{
    switch (database_last_code) {
    case SQLITE_BUSY:
    case SQLITE_CORRUPT:
    case SQLITE_FULL:
    case SQLITE_IOERR:
    case SQLITE_NOTADB:
        return true;
    default:
        return false;
    }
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
    system_boot_id(store->boot_id);
    /* Rows can then be redated only within this run. */
    if (!store->boot_id[0])
        snprintf(store->boot_id, sizeof store->boot_id, "unknown-%d-%.0f", (int)getpid(),
                 uptime_now_s() * 1e6);
    if (open_for_run(store, error))
        return store;
    if (failure_may_pass()) {
        store->was_locked = database_last_code == SQLITE_BUSY;
        store_note_failure(store, error);
        close_file(store);
        return store;
    }
    error_prefix(error, "%s", settings->path);
    store_close(store);
    return NULL;
}

static bool has_moved(const struct store *store)
{
    int moved = 0;

    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved;
}

bool store_is_usable(const struct store *store)
{
    return store->db && !store->damage.text[0] && !has_moved(store);
}

bool store_check(struct store *store, struct error *error)
{
    int64_t faults = 0;

    if (!database_query(store->db, &faults, error,
                        "SELECT count(*) FROM pragma_quick_check WHERE quick_check != 'ok'"))
        return false;
    if (faults == 0)
        return true;
    database_last_code = SQLITE_CORRUPT;
    return error_set(error, "%s", sqlite3_errstr(SQLITE_CORRUPT));
}

static bool set_damaged_file_aside(struct store *store, struct error *error)
{
    char aside[SUFFIXED_PATH_SIZE];

    if (monotonic_now_s() < store->next_set_aside_s)
        return error_set(error, "damaged again (%s); the card may be failing", store->damage.text);
    if (!set_aside(store->settings.path, "damaged", aside, error))
        return false;
    error_set(&store->notice, "damaged (%s): kept as %s, and a new database begun",
              store->damage.text, aside);
    store->damage.text[0] = '\0';
    store->next_set_aside_s = monotonic_now_s() + SET_ASIDE_PAUSE_S;
    return true;
}

/* The newest rows are in a log of the old name, which the next database would discard. */
static bool leave_moved_file(struct store *store, struct error *error)
{
    char aside[SUFFIXED_PATH_SIZE];
    struct stat file;
    /* A move to another disk is a copy, which a checkpoint no longer reaches. */
    bool has_a_name = fstat(store->lock_fd, &file) == 0 && file.st_nlink > 0;

    if (has_a_name && sqlite3_wal_checkpoint_v2(store->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL,
                                                NULL) == SQLITE_OK) {
        error_set(&store->notice, "moved while in use: opened anew");
        return true;
    }
    if (!set_log_aside(store->settings.path, "moved", aside, error))
        return false;
    error_set(&store->notice,
              "moved or deleted while in use: opened anew, and its newest rows kept in %s-wal",
              aside);
    return true;
}

bool store_recover(struct store *store, struct error *error)
{
    if (store->db && !store->damage.text[0] && has_moved(store) && !leave_moved_file(store, error))
        return false;
    close_file(store);
    if (store->damage.text[0] && !set_damaged_file_aside(store, error))
        return false;
    if (open_for_run(store, error))
        return true;
    store_note_failure(store, error);
    close_file(store);
    return false;
}

bool store_take_notice(struct store *store, struct error *notice)
{
    *notice = store->notice;
    store->notice.text[0] = '\0';
    return notice->text[0] != '\0';
}

void store_on_progress(struct store *store, int (*beat)(void *context), void *context)
{
    store->beat = beat;
    store->beat_context = context;
    if (store->db)
        sqlite3_progress_handler(store->db, STEPS_PER_BEAT, beat, context);
}

void store_close(struct store *store)
{
    if (!store)
        return;
    close_file(store);
    free(store);
}
