#include "formats/minute_joiner.h"

#include <math.h>
#include <pthread.h>
#include <stddef.h>
#include <string.h>

#define MOST_WORDS 256
#define WORD_SIZE 32

enum joining {
    BY_MEAN,
    BY_SUM,
    BY_LOWEST,
    BY_LATEST,
    BY_MAJORITY,
};

#define NUMBER(column, member, joining) \
    [-COLUMN_TEMP + (column)] = {offsetof(struct minute, member), joining}

static const struct {
    size_t offset;
    enum joining joining;
} numbers[MINUTE_NUMBERS] = {
    NUMBER(COLUMN_TEMP, temp_c, BY_MEAN),
    NUMBER(COLUMN_ZCM, zcm, BY_MEAN),
    NUMBER(COLUMN_POSITION, position_x_deg, BY_MEAN),
    NUMBER(COLUMN_PULSE, pulse_bpm, BY_MEAN),
    NUMBER(COLUMN_SPO2, spo2_percent, BY_MEAN),
    NUMBER(COLUMN_BREATHING, breathing_per_min, BY_MEAN),
    NUMBER(COLUMN_SPO2_LOWEST, spo2_lowest_percent, BY_LOWEST),
    NUMBER(COLUMN_SPO2_SECONDS, spo2_s, BY_SUM),
    NUMBER(COLUMN_SPO2_LOW_SECONDS, spo2_low_s, BY_SUM),
    NUMBER(COLUMN_SPO2_DIPS, spo2_dips, BY_SUM),
    NUMBER(COLUMN_STEPS, steps, BY_SUM),
    NUMBER(COLUMN_SINCE_TURN, since_turn_s, BY_LATEST),
    NUMBER(COLUMN_HEADING, heading_deg, BY_LATEST),
    NUMBER(COLUMN_WORN, worn, BY_MAJORITY),
};

double *minute_number(struct minute *minute, enum column column)
{
    return (double *)(void *)((char *)minute + numbers[column - COLUMN_TEMP].offset);
}

/* Ours are few, short and plain; any other is left out. */
static const char *lasting_word(const char *word)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char words[MOST_WORDS][WORD_SIZE];
    size_t length = strlen(word);
    size_t index = 0;

    if (length == 0 || length >= WORD_SIZE)
        return NULL;
    pthread_mutex_lock(&lock);
    while (index < MOST_WORDS && *words[index] && strcmp(words[index], word) != 0)
        index++;
    if (index < MOST_WORDS && !*words[index]) {
        if (strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789_+- ") == length)
            memcpy(words[index], word, length + 1);
        else
            index = MOST_WORDS;
    }
    pthread_mutex_unlock(&lock);
    return index < MOST_WORDS ? words[index] : NULL;
}

void minute_set_word(struct minute *minute, enum column column, const char *word)
{
    const char **fields[] = {&minute->posture, &minute->side, &minute->activity,
                             &minute->pulse_source};

    *fields[column - COLUMN_POSTURE] = word ? lasting_word(word) : NULL;
}

static void add_numbers(struct minute_joiner *joiner, struct minute part, double seconds)
{
    for (int i = 0; i < MINUTE_NUMBERS; i++) {
        double value = *minute_number(&part, COLUMN_TEMP + i);

        if (isnan(value))
            continue;
        if (numbers[i].joining == BY_LOWEST)
            joiner->sum[i] = joiner->covered_s[i] > 0 ? fmin(joiner->sum[i], value) : value;
        else if (numbers[i].joining == BY_LATEST)
            joiner->sum[i] = value;
        else
            joiner->sum[i] += numbers[i].joining == BY_SUM ? value : value * seconds;
        joiner->covered_s[i] += seconds;
    }
}

static double joined_number(const struct minute_joiner *joiner, int index)
{
    double sum = joiner->sum[index], covered_s = joiner->covered_s[index];

    if (covered_s == 0 || (joiner->joins_epochs && index == COLUMN_ZCM - COLUMN_TEMP &&
                           covered_s < MINUTE_LEAST_ZCM_S))
        return NAN;
    switch (numbers[index].joining) {
    case BY_SUM:
        /* A clock that was set back gives a minute more than 60 seconds. */
        return covered_s > SECONDS_PER_MINUTE + 1 ? round(sum * SECONDS_PER_MINUTE / covered_s)
                                                  : sum;
    case BY_LOWEST:
    case BY_LATEST:
        return sum;
    case BY_MAJORITY:
        return round(sum / covered_s);
    default:
        return sum / covered_s;
    }
}

bool minute_joiner_finish(struct minute_joiner *joiner, struct error *error)
{
    struct minute *minute = &joiner->longest;

    if (joiner->parts == 0)
        return true;
    if (joiner->parts > 1 || joiner->joins_epochs) {
        for (int i = 0; i < MINUTE_NUMBERS; i++)
            *minute_number(minute, COLUMN_TEMP + i) = joined_number(joiner, i);
        memset(joiner->sum, 0, sizeof joiner->sum);
        memset(joiner->covered_s, 0, sizeof joiner->covered_s);
    }
    minute->seconds =
        joiner->total_s < SECONDS_PER_MINUTE ? (int)(joiner->total_s + 0.5) : SECONDS_PER_MINUTE;
    joiner->parts = 0;
    joiner->total_s = 0;
    return joiner->sink->take_minute(joiner->sink->context, minute, error);
}

bool minute_joiner_add(struct minute_joiner *joiner, const struct minute *part, double seconds,
                       struct error *error)
{
    if (part->unix_s != joiner->longest.unix_s && !minute_joiner_finish(joiner, error))
        return false;
    /* Nearly always a minute has one part, and there is nothing to add up. */
    if (joiner->parts == 1 && !joiner->joins_epochs)
        add_numbers(joiner, joiner->longest, joiner->longest_s);
    if (joiner->parts > 0 || joiner->joins_epochs)
        add_numbers(joiner, *part, seconds);
    if (joiner->parts == 0 || seconds > joiner->longest_s) {
        joiner->longest = *part;
        joiner->longest_s = seconds;
    }
    joiner->parts++;
    joiner->total_s += seconds;
    return true;
}
