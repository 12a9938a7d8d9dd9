#include "os/trouble_log.h"

#include <math.h>
#include <string.h>

#include "os/log.h"
#include "os/timeline.h"

/* A burst of warnings is let through, and after it one in each interval. */
#define BURST 8
#define INTERVAL_S 900.0

void trouble_log_report(struct trouble_log *log, const struct error *trouble)
{
    double now_s = monotonic_now_s();

    if (strcmp(log->logged.text, trouble->text) == 0 ||
        log->paid_until_s > now_s + (BURST - 1) * INTERVAL_S)
        return;
    log->paid_until_s = fmax(log->paid_until_s, now_s) + INTERVAL_S;
    log->logged = *trouble;
    log_warning("%s", trouble->text);
}

bool trouble_log_clear(struct trouble_log *log)
{
    bool stood = log->logged.text[0] != '\0';

    log->logged.text[0] = '\0';
    return stood;
}
