#include "formats/edf_signals.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "os/log.h"

/* Without a unit, a wider range than this is not in g. */
#define WIDEST_RANGE_G 40

const struct edf_signal *edf_signal_named(const struct edf_header *header, const char *name,
                                          const char *suffix)
{
    for (size_t i = 0; i < header->signal_count; i++) {
        const char *label = header->signals[i].label;

        if (strncmp(label, name, strlen(name)) == 0 && strcmp(label + strlen(name), suffix) == 0)
            return &header->signals[i];
    }
    return NULL;
}

/* EDF+ labels are a kind and a place, as in "Temp skin" and "Pleth finger". */
static struct heading heading_of_label(const char *label)
{
    const int by_kind_rank = 10000;
    struct heading heading = heading_parse(label);
    char kind[EDF_TEXT_SIZE];

    if (heading.column != COLUMN_IGNORED)
        return heading;
    snprintf(kind, sizeof kind, "%.*s", (int)strcspn(label, " "), label);
    heading = heading_parse(kind);
    heading.rank += by_kind_rank;
    /* Any other temperature may be the room's, or that of a thermistor in the breath. */
    if (heading.column != COLUMN_LIGHT + LIGHT_IR &&
        !(heading.column == COLUMN_TEMP && strcasestr(label, "body")))
        heading.column = COLUMN_IGNORED;
    return heading;
}

static struct heading heading_of_signal(const struct edf_signal *signal, const char **columns)
{
    char name[EDF_TEXT_SIZE];

    if (!*columns)
        return heading_of_label(signal->label);
    size_t length = strcspn(*columns, ",");

    snprintf(name, sizeof name, "%.*s", (int)length, *columns);
    *columns += length + ((*columns)[length] == ',');
    return heading_parse(name);
}

/* Returns why the channel cannot be used, or NULL. */
static const char *settle_channel(const struct edf_group *group, struct edf_channel *channel,
                                  const char *named_unit)
{
    const struct edf_signal *signal = channel->signal;
    bool is_acceleration = group->width == AXES && group->first != COLUMN_FIELD;
    struct error unused;

    if (isnan(signal->scale) || !isfinite(signal->shift))
        return "its range is damaged";
    if (group->slots && signal->slots != group->slots)
        return "its rate is not that of the sensor's other signals";
    if (!column_unit(group->first, *named_unit ? named_unit : signal->unit, &channel->unit,
                     &unused) ||
        (is_acceleration && !channel->unit.is_stated &&
         fabs(signal->physical_max) > WIDEST_RANGE_G))
        return "its unit is not known; give one with --columns, as in ax(mg)";
    return NULL;
}

static const struct edf_signal *companion(const struct edf_header *header,
                                          const struct edf_group *group, enum column column,
                                          const char *suffix)
{
    const struct edf_signal *signal = edf_signal_named(header, column_name(column), suffix);

    return header->is_ours && signal && signal->slots == group->slots ? signal : NULL;
}

struct choice {
    const struct edf_signal *signal;
    struct heading heading;
};

static void fill_group(struct rows *rows, const struct edf_header *header,
                       const struct choice *choices, struct edf_group *group)
{
    int count = 0;

    for (int turn = 0; turn < group->width; turn++) {
        /* Infrared first, so that its rate is the one that counts. */
        int i = (turn + LIGHT_IR) % group->width;
        struct edf_channel channel = {.signal = choices[group->first + i].signal};

        if (!channel.signal)
            continue;
        const char *flaw = settle_channel(group, &channel, choices[group->first + i].heading.unit);

        if (flaw) {
            log_warning("%s: '%s' is left out: %s", rows->name, channel.signal->label, flaw);
            continue;
        }
        group->slots = channel.signal->slots;
        channel.fine = companion(header, group, group->first + i, EDF_FINE_SUFFIX);
        group->channels[i] = channel;
        count++;
    }
    if (group->width == AXES && count > 0 && count < AXES) {
        log_warning("%s: %s is left out: it needs all three axes", rows->name,
                    column_name(group->first));
        group->slots = 0;
    }
    for (int i = 0; group->slots && i < group->width; i++)
        rows->has[group->first + i] = group->channels[i].signal != NULL;
    group->timing = companion(header, group, group->first, EDF_TIMING_SUFFIX);
    rows->has[COLUMN_SAMPLE_FLAGS] |= group->timing != NULL;
}

static bool refuse_labels(const struct edf_header *header, struct error *error)
{
    error_set(error, "none of its EDF signals is known as light, acceleration, a magnetic field or "
                     "a temperature; name them in order with --columns. They are");
    for (size_t i = 0; i < header->signal_count; i++)
        text_append(error->text, sizeof error->text, "%s '%s'", i ? "," : "",
                    header->signals[i].label);
    return false;
}

bool edf_find_groups(struct rows *rows, const struct edf_header *header,
                     struct edf_group groups[EDF_GROUPS], struct error *error)
{
    struct choice choices[COLUMN_KINDS] = {0};
    const char *columns = rows->options.columns;
    enum column first = COLUMN_LIGHT;

    for (size_t i = 0; i < header->signal_count; i++) {
        struct heading heading = heading_of_signal(&header->signals[i], &columns);

        if (heading.column != COLUMN_IGNORED &&
            (!choices[heading.column].signal ||
             heading.rank < choices[heading.column].heading.rank))
            choices[heading.column] = (struct choice){&header->signals[i], heading};
    }
    if (header->is_ours && choices[COLUMN_ZCM].signal)
        return error_set(error, "this is an EDF file of minutes, which is written but not read; "
                                "use CSV or the database");
    for (int i = 0; i < EDF_GROUPS; i++) {
        int width = first == COLUMN_LIGHT ? LIGHT_CHANNELS : first == COLUMN_TEMP ? 1 : AXES;

        groups[i] = (struct edf_group){.first = first, .width = width};
        fill_group(rows, header, choices, &groups[i]);
        first += width;
    }
    return memchr(rows->has, true, COLUMN_ZCM) || refuse_labels(header, error);
}
