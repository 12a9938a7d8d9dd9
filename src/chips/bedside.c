#include "chips/bedside.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chips/button.h"

#define RETRY_S 2.0
#define PATTERN_STEP_S 0.2

/* A character for each step. Three, two and one pulse: told apart by ear, and without colour. */
static const struct pattern {
    const char *steps;
    double period_s;
} patterns[] = {
    [SIGNAL_LOW] = {"#", 15},
    [SIGNAL_MEDIUM] = {"##.##", 5},
    [SIGNAL_HIGH] = {"#.#.#", 2},
};

enum part_id {
    PART_HELP,
    PART_ACTIVITY,
    PART_OUTPUT,
    PARTS,
};

struct part {
    int number;
    double due_s;
    bool has_failed;
    struct error failure;
};

struct bedside {
    struct bedside_settings settings;
    struct board *board;
    struct part parts[PARTS];
    struct button buttons[PART_OUTPUT];
    struct gpio_line output;
    bool has_polled;
    uint64_t errors;

    bool press_is_undecided; /* it began during an alarm, so it may become a hold */
    enum bedside_signal signal;
    double signal_since_s;
    bool is_lit;
};

struct bedside *bedside_new(const struct bedside_settings *settings, struct board *board)
{
    struct bedside *self = calloc(1, sizeof *self);
    const int numbers[PARTS] = {settings->help_line, settings->activity_line, settings->alarm_line};

    if (!self)
        return NULL;
    self->settings = *settings;
    self->board = board;
    for (int id = 0; id < PARTS; id++)
        self->parts[id].number = settings->fitted ? numbers[id] : GPIO_NO_LINE;
    return self;
}

static struct gpio_line *line_of(struct bedside *self, enum part_id id)
{
    return id == PART_OUTPUT ? &self->output : &self->buttons[id].line;
}

void bedside_free(struct bedside *bedside)
{
    if (!bedside)
        return;
    for (enum part_id id = 0; id < PARTS; id++)
        gpio_close(line_of(bedside, id));
    free(bedside);
}

static void note_failure(struct bedside *self, enum part_id id)
{
    gpio_close(line_of(self, id));
    self->parts[id].has_failed = true;
    self->parts[id].due_s = board_now_s(self->board) + RETRY_S;
    self->errors++;
    if (id == PART_HELP)
        self->press_is_undecided = false;
    if (id == PART_OUTPUT)
        self->is_lit = false;
}

/* Opens its line if that is due. */
static bool is_ready(struct bedside *self, enum part_id id, double now_s)
{
    struct part *part = &self->parts[id];
    const char *label = self->settings.gpio_chip;

    if (line_of(self, id)->is_open)
        return true;
    if (part->number == GPIO_NO_LINE || now_s < part->due_s)
        return false;
    part->has_failed = id == PART_OUTPUT
                           ? !gpio_open(&self->output, self->board, label, part->number,
                                        GPIO_OUTPUT, &part->failure)
                           : !button_open(&self->buttons[id], self->board, label, part->number,
                                          self->settings.debounce_ms / 1000, &part->failure);
    if (part->has_failed)
        note_failure(self, id);
    return !part->has_failed;
}

static void read_button(struct bedside *self, enum part_id id, double now_s,
                        struct button_changes *changes)
{
    changes->count = 0;
    if (is_ready(self, id, now_s) &&
        !button_poll(&self->buttons[id], changes, &self->parts[id].failure))
        note_failure(self, id);
}

static double down_for_s(const struct bedside *self, enum part_id id)
{
    const struct button *button = &self->buttons[id];

    return button->line.is_open && button->is_down ? board_now_s(self->board) - button->since_s : 0;
}

static bool shows_alarm(const struct bedside *self)
{
    return (int)self->signal >= SIGNAL_LOW + self->settings.lowest_priority;
}

static bool is_hold(const struct bedside *self, double seconds)
{
    return self->press_is_undecided && seconds >= self->settings.hold_s &&
           seconds < self->settings.stuck_s;
}

/*
 * With no alarm on show, any press calls at once: someone in need may not let go. A hold
 * counts only when it ends, so that a button which is stuck, or lain on, silences nothing.
 */
static void judge_help(struct bedside *self, struct button_change change,
                       struct bedside_requests *requests)
{
    if (change.is_down) {
        self->press_is_undecided = shows_alarm(self);
        requests->help |= !self->press_is_undecided;
        return;
    }
    requests->help |= self->press_is_undecided && change.after_s < self->settings.hold_s;
    requests->acknowledge |= is_hold(self, change.after_s);
    self->press_is_undecided = false;
}

static bool should_be_lit(const struct bedside *self, double now_s)
{
    const struct pattern *pattern = &patterns[self->signal];

    /* Steady: the hold is long enough, and the button can be let go. */
    if (is_hold(self, down_for_s(self, PART_HELP)))
        return true;
    if (!shows_alarm(self))
        return false;

    /* A quarter step keeps the polls, which come at whole and half steps, off the boundaries. */
    double into_s = fmod(now_s - self->signal_since_s + PATTERN_STEP_S / 4, pattern->period_s);
    size_t step = (size_t)(into_s / PATTERN_STEP_S);

    return step < strlen(pattern->steps) && pattern->steps[step] == '#';
}

static void drive_output(struct bedside *self, double now_s)
{
    if (!is_ready(self, PART_OUTPUT, now_s) || should_be_lit(self, now_s) == self->is_lit)
        return;
    self->is_lit = !self->is_lit;
    if (!gpio_set(&self->output, self->is_lit, &self->parts[PART_OUTPUT].failure))
        note_failure(self, PART_OUTPUT);
}

struct bedside_requests bedside_poll(struct bedside *bedside, enum bedside_signal signal)
{
    struct bedside_requests requests = {0};
    struct button_changes changes;

    if (!bedside->settings.fitted)
        return requests;

    double now_s = board_now_s(bedside->board);

    /* Before the signal changes: a press is judged by what the person could see. */
    read_button(bedside, PART_HELP, now_s, &changes);
    for (size_t i = 0; i < changes.count; i++)
        judge_help(bedside, changes.at[i], &requests);
    read_button(bedside, PART_ACTIVITY, now_s, &changes);
    for (size_t i = 0; i < changes.count; i++)
        requests.activity_steps += changes.at[i].is_down;

    if (signal != bedside->signal)
        bedside->signal_since_s = now_s;
    bedside->signal = signal;
    drive_output(bedside, now_s);
    bedside->has_polled = true;
    return requests;
}

static bool is_sound(const struct bedside *self, enum part_id id, struct error *error)
{
    static const char *const names[PARTS] = {"the help button", "the activity button",
                                             "the alarm output"};
    const struct part *part = &self->parts[id];

    if (part->has_failed)
        *error = part->failure;
    else if (id != PART_OUTPUT && down_for_s(self, id) >= self->settings.stuck_s)
        error_set(error, "GPIO %d: it is stuck down. Check for something on it, or a short",
                  part->number);
    else
        return true;
    return error_prefix(error, "%s", names[id]);
}

void bedside_health(const struct bedside *bedside, struct sensor_health *health)
{
    struct error error;

    *health = (struct sensor_health){.rate_hz = NAN, .errors = bedside->errors};
    if (!bedside->settings.fitted)
        return;
    snprintf(health->chip, sizeof health->chip, "gpio");
    health->condition = bedside->has_polled ? CONDITION_OK : CONDITION_STARTING;
    for (enum part_id id = 0; id < PARTS; id++) {
        if (is_sound(bedside, id, &error))
            continue;
        health->condition = CONDITION_FAULT;
        snprintf(health->detail, sizeof health->detail, "%.*s", SENSOR_DETAIL_SIZE - 1, error.text);
        return;
    }
}
