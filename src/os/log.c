#include "os/log.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "os/progress.h"

#define LINE_SIZE 768
#define WAITING_LINES 64
#define FLUSH_WAIT_S 1

struct line {
    int priority;
    char text[LINE_SIZE];
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool has_writer;
    unsigned added, written, dropped;
    struct line lines[WAITING_LINES];
} queue = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[64];

    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    snprintf(ours, sizeof ours, "%llu:%llu", (unsigned long long)status.st_dev,
             (unsigned long long)status.st_ino);
    return strcmp(stream, ours) == 0;
}

/* Not through stdio: exit() would wait for its lock while this is stuck on a full pipe. */
static void write_line(const struct line *line)
{
    if (stderr_is_journal())
        dprintf(STDERR_FILENO, "<%d>%s\n", line->priority, line->text);
    else
        dprintf(STDERR_FILENO, "%s: %s%s\n", program_invocation_short_name,
                line->priority == LOG_WARNING ? "warning: " : "", line->text);
}

static void *run_writer(void *unused)
{
    (void)unused;
    pthread_mutex_lock(&queue.lock);
    for (;;) {
        while (queue.written == queue.added)
            pthread_cond_wait(&queue.changed, &queue.lock);
        struct line line = queue.lines[queue.written % WAITING_LINES];
        unsigned dropped = queue.dropped;

        queue.dropped = 0;
        pthread_mutex_unlock(&queue.lock);
        write_line(&line);
        if (dropped) {
            line.priority = LOG_WARNING;
            snprintf(line.text, sizeof line.text, "%u log lines were dropped", dropped);
            write_line(&line);
        }
        pthread_mutex_lock(&queue.lock);
        queue.written++;
        pthread_cond_broadcast(&queue.changed);
    }
    return NULL;
}

PRINTF_LIKE(2, 0) static void add_line(int priority, const char *format, va_list arguments)
{
    struct line line = {.priority = priority};

    progress_clear();
    vsnprintf(line.text, sizeof line.text, format, arguments);
    /* Quoted input must not forge a line or steer a terminal. */
    for (char *byte = line.text; *byte; byte++) {
        if ((unsigned char)*byte < ' ')
            *byte = ' ';
    }
    pthread_mutex_lock(&queue.lock);
    if (!queue.has_writer)
        write_line(&line);
    else if (queue.added - queue.written == WAITING_LINES)
        queue.dropped++;
    else
        queue.lines[queue.added++ % WAITING_LINES] = line;
    pthread_cond_broadcast(&queue.changed);
    pthread_mutex_unlock(&queue.lock);
}

#define DEFINE_LOG_FUNCTION(name, priority) \
    void name(const char *format, ...) \
    { \
        va_list arguments; \
        va_start(arguments, format); \
        add_line(priority, format, arguments); \
        va_end(arguments); \
    }

DEFINE_LOG_FUNCTION(log_error, LOG_ERR)
DEFINE_LOG_FUNCTION(log_warning, LOG_WARNING)
DEFINE_LOG_FUNCTION(log_info, LOG_INFO)

bool log_start_writer(void)
{
    pthread_t writer;

    if (pthread_create(&writer, NULL, run_writer, NULL) != 0)
        return false;
    pthread_detach(writer);
    pthread_mutex_lock(&queue.lock);
    queue.has_writer = true;
    pthread_mutex_unlock(&queue.lock);
    return true;
}

void log_flush(void)
{
    struct timespec deadline;

    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_sec += FLUSH_WAIT_S;
    pthread_mutex_lock(&queue.lock);
    while (queue.written != queue.added &&
           pthread_cond_clockwait(&queue.changed, &queue.lock, CLOCK_MONOTONIC, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&queue.lock);
}
