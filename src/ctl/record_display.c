#include "ctl/record_display.h"

#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "motion/posture.h"
#include "os/log.h"

#define LINE_SIZE 256
#define REDRAW_S 0.2
#define BAR "##########"
#define BAR_WIDTH ((int)sizeof BAR - 1)
/* Lines that wrapped could not be counted to draw over them. */
#define NO_WRAP "\033[?7l"
#define WRAP "\033[?7h"
#define ERASE_BELOW "\r\033[J"

/* What to do about the light; NULL if nothing. */
static const char *light_advice(const struct vitals *vitals)
{
    switch (vitals->spo2.reason) {
    case REASON_SETTLING:
        return "settling";
    case REASON_NO_FINGER:
        return "no finger: lay one on the sensor";
    case REASON_LOOSE:
        return "loose: fasten the sensor";
    case REASON_CLIPPED:
        return "too bright: shade the sensor";
    case REASON_MOTION:
        return "movement: keep the hand still";
    case REASON_NOISY:
    case REASON_NO_PULSE:
        return "weak: warm the hand, press less";
    case REASON_NONE:
        return "good";
    default:
        return reason_name(vitals->spo2.reason);
    }
}

static void append_reading(char *line, const char *name, const struct reading *reading,
                           int decimals, const char *unit)
{
    if (reading_has_value(reading))
        text_append(line, LINE_SIZE, "  %s %.*f%s", name, decimals, reading->value, unit);
    else if (reading->reason != REASON_NO_SENSOR)
        text_append(line, LINE_SIZE, "  %s -", name);
}

static void append_state(char *line, enum sensor_id sensor, const struct vitals *vitals)
{
    const char *posture = reading_word(&vitals->posture, posture_names);
    double quality = reading_has_value(&vitals->perfusion) ? vitals->perfusion.confidence : 0;

    if (sensor == SENSOR_OPTICAL)
        text_append(line, LINE_SIZE, "  [%-*.*s] %s", BAR_WIDTH, (int)lround(BAR_WIDTH * quality),
                    BAR, light_advice(vitals));
    if (sensor == SENSOR_CHEST)
        text_append(line, LINE_SIZE, "  %s",
                    posture ? posture : reason_name(vitals->posture.reason));
    if (sensor == SENSOR_MAGNETOMETER)
        append_reading(line, "heading", &vitals->heading, 0, "°");
    if (sensor == SENSOR_THERMOMETER)
        append_reading(line, "skin", &vitals->temp, 1, " °C");
}

static void draw_line(struct record_display *display, const char *line)
{
    dprintf(STDERR_FILENO, NO_WRAP "%s" WRAP "\n", line);
    display->drawn_lines++;
}

static void draw_sensor(struct record_display *display, enum sensor_id sensor,
                        const struct sensor_health *health, const struct vitals *vitals)
{
    char line[LINE_SIZE] = "";

    text_append(line, sizeof line, "  %-20s", sensor_names[sensor]);
    if (health->condition != CONDITION_OK || isnan(health->rate_hz)) {
        text_append(line, sizeof line, "%s",
                    health->condition == CONDITION_FAULT ? "FAULT: see above" : "starting");
    } else {
        text_append(line, sizeof line, "%5.1f Hz %4llu lost", health->rate_hz,
                    (unsigned long long)health->lost_samples);
        append_state(line, sensor, vitals);
    }
    draw_line(display, line);
}

static void draw(struct record_display *display, const char *title,
                 const struct live_second *second, const struct vitals *vitals)
{
    char line[LINE_SIZE] = "";
    long seconds = lround(second->now_s);

    text_append(line, sizeof line, "%ld:%02ld:%02ld  %s", seconds / SECONDS_PER_HOUR,
                seconds % SECONDS_PER_HOUR / SECONDS_PER_MINUTE, seconds % SECONDS_PER_MINUTE,
                title);
    draw_line(display, line);
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++)
        if (second->health[sensor].condition != CONDITION_NOT_FITTED)
            draw_sensor(display, sensor, &second->health[sensor], vitals);
    *line = '\0';
    append_reading(line, "pulse", &vitals->pulse, 0, " bpm");
    append_reading(line, "SpO2", &vitals->spo2, 0, "%");
    append_reading(line, "perfusion", &vitals->perfusion, 2, "%");
    append_reading(line, "breathing", &vitals->breathing, 0, "/min");
    draw_line(display, line);
}

static void tell_trouble(struct record_display *display, const struct live_second *second,
                         const struct vitals *vitals)
{
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        const char *trouble = second->health[sensor].detail;

        if (sensor == SENSOR_OPTICAL && !*trouble && vitals_advice(vitals))
            trouble = vitals_advice(vitals);
        if (*trouble && strncmp(trouble, display->told[sensor], SENSOR_DETAIL_SIZE - 1) != 0)
            log_warning("%s: %s", sensor_names[sensor], trouble);
        snprintf(display->told[sensor], SENSOR_DETAIL_SIZE, "%s", trouble);
    }
}

void record_display_update(struct record_display *display, const char *title,
                           const struct live_second *second, const struct vitals *vitals)
{
    struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
    bool is_terminal = isatty(STDERR_FILENO);

    if (poll(&output, 1, 0) != 1 ||
        (is_terminal && monotonic_now_s() < display->drawn_s + REDRAW_S))
        return;
    if (display->drawn_lines > 0)
        dprintf(STDERR_FILENO, "\033[%dA" ERASE_BELOW, display->drawn_lines);
    display->drawn_lines = 0;
    display->drawn_s = monotonic_now_s();
    tell_trouble(display, second, vitals);
    if (is_terminal)
        draw(display, title, second, vitals);
}

void record_display_finish(const struct live_second *second)
{
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        const struct sensor_health *health = &second->health[sensor];
        char rate[LINE_SIZE] = "";

        if (!isnan(health->rate_hz))
            text_append(rate, sizeof rate, " at %.2f Hz", health->rate_hz);
        if (health->condition != CONDITION_NOT_FITTED)
            log_info("%s: %llu samples%s, %llu lost", sensor_names[sensor],
                     (unsigned long long)health->samples, rate,
                     (unsigned long long)health->lost_samples);
    }
    if (second->dropped > 0)
        log_warning("the disk fell minutes behind, so %llu samples are missing from the file",
                    (unsigned long long)second->dropped);
}
