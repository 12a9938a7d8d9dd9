#include "daemon/reload.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "daemon/same_bytes.h"
#include "os/log.h"

bool reload_check(const struct settings *settings, struct error *error)
{
    return delivery_check(settings, error) &&
           sim_check_script(&settings->simulation, settings->sensors, error);
}

static bool source_differs(const struct reload *reload, const struct settings *next)
{
    const struct settings *old = &reload->in_force;
    enum origin origin = reload->arguments->origin;

    return origin != ORIGIN_REPLAY &&
           (!SAME_BYTES(old->sensors, next->sensors) || !SAME_BYTES(old->bedside, next->bedside) ||
            (origin == ORIGIN_SIMULATION && !SAME_BYTES(old->simulation, next->simulation)));
}

/* Makes anew only what differs, so that the rest goes on undisturbed. */
static bool prepare(const struct reload *reload, const struct settings *next,
                    struct sensing_change *change, struct error *error)
{
    bool needs_source = source_differs(reload, next);

    change->alarms = next->alarms;
    change->clock_needs_sync = next->store.clock_needs_sync;
    if (needs_source && !source_open_chips(&change->source, reload->arguments->origin, next,
                                           reload->job->timeline, error))
        return false;
    if (!needs_source && SAME_BYTES(reload->in_force.monitor, next->monitor))
        return true;
    change->monitor = monitor_new(&next->monitor);
    return change->monitor || error_set(error, "out of memory");
}

/* An earlier change that the loop has not yet taken lives on in this one. */
static void hand_over(struct sensing_job *job, struct sensing_change *change)
{
    struct sensing_change *earlier = atomic_exchange(&job->change, NULL);

    if (earlier && !change->source.state) {
        change->source = earlier->source;
        earlier->source.state = NULL;
    }
    if (earlier && !change->monitor) {
        change->monitor = earlier->monitor;
        earlier->monitor = NULL;
    }
    sensing_change_free(earlier);
    atomic_store(&job->change, change);
}

static void apply(struct reload *reload, struct settings *next)
{
    struct store_settings *store = &reload->in_force.store;

    if (delivery_reload(reload->job->delivery, next, &reload->trouble) &&
        strcmp(next->store.path, store->path) != 0)
        error_set(&reload->trouble, "store.path needs a restart; still writing to %s", store->path);
    memcpy(next->store.path, store->path, sizeof store->path);
    reload->in_force = *next;
    if (reload->trouble.text[0])
        log_warning("%s", reload->trouble.text);
    log_info("settings reloaded");
}

void reload_now(struct reload *reload)
{
    struct settings *next = malloc(sizeof *next);
    struct sensing_change *change = calloc(1, sizeof *change);
    struct error error = {"out of memory"};

    reload->trouble.text[0] = '\0';
    if (next && change && command_line_settings(&reload->arguments->line, next, &error) &&
        reload_check(next, &error) && prepare(reload, next, change, &error)) {
        hand_over(reload->job, change);
        apply(reload, next);
    } else {
        sensing_change_free(change);
        error_set(&reload->trouble, "keeping the old settings: %s", error.text);
        log_error("%s", reload->trouble.text);
    }
    free(next);
}
