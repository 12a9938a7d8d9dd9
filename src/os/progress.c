#include "os/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "os/timeline.h"

/* Work that is over sooner shows nothing. */
#define FIRST_SHOWN_S 0.5
#define REDRAW_S 0.2
#define BAR "===================="
#define BAR_WIDTH ((int)sizeof BAR - 1)
#define ERASE_LINE "\r\033[K"

static struct {
    bool is_enabled, is_shown;
    double started_s, due_s;
} progress;

void progress_enable(bool is_wanted)
{
    progress.is_enabled = is_wanted && isatty(STDERR_FILENO);
    progress.started_s = monotonic_now_s();
    progress.due_s = progress.started_s + FIRST_SHOWN_S;
}

void progress_show(double done, double total, const char *unit)
{
    double now_s = progress.is_enabled ? monotonic_now_s() : -INFINITY;

    if (now_s < progress.due_s || done <= 0)
        return;
    progress.due_s = now_s + REDRAW_S;
    progress.is_shown = true;
    if (total <= 0) {
        dprintf(STDERR_FILENO, ERASE_LINE "Reading: %.0f %s", done, unit);
        return;
    }
    done = fmin(done, total);
    dprintf(STDERR_FILENO, ERASE_LINE "Reading [%-*.*s] %3.0f%%, %.0f s left", BAR_WIDTH,
            (int)(BAR_WIDTH * done / total), BAR, floor(100 * done / total),
            ceil((now_s - progress.started_s) * (total - done) / done));
}

void progress_clear(void)
{
    if (!progress.is_shown)
        return;
    dprintf(STDERR_FILENO, ERASE_LINE);
    progress.is_shown = false;
}
