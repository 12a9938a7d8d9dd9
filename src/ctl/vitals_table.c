#include "ctl/vitals_table.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>

#include "base/macros.h"
#include "motion/posture.h"

static const struct {
    const char *name, *unit;
    size_t offset;
    int decimals, width;
} columns[VITALS_TABLE_COLUMNS] = {
    {"pulse", "bpm", offsetof(struct vitals, pulse), 1, 13},
    {"SpO2", "%", offsetof(struct vitals, spo2), 1, 17},
    {"perfusion", "%", offsetof(struct vitals, perfusion), 2, 13},
    {"breathing", "/min", offsetof(struct vitals, breathing), 1, 13},
    {"temperature", "°C", offsetof(struct vitals, temp), 2, 13},
};

static void print_header(void)
{
    printf("%8s", "time");
    for (size_t i = 0; i < VITALS_TABLE_COLUMNS; i++)
        printf("%*s", columns[i].width, columns[i].name);
    puts("  wearer");
}

static const struct reading *reading_at(const struct vitals *vitals, size_t column)
{
    return (const struct reading *)((const char *)vitals + columns[column].offset);
}

static void add_to_totals(struct vitals_table *table, size_t column, double value)
{
    bool is_first = table->totals[column].count++ == 0;

    table->totals[column].sum += value;
    table->totals[column].lowest = is_first ? value : fmin(value, table->totals[column].lowest);
    table->totals[column].highest = is_first ? value : fmax(value, table->totals[column].highest);
}

static void print_cell(size_t column, const struct reading *reading)
{
    if (reading_has_value(reading))
        printf("%*.*f", columns[column].width, columns[column].decimals, reading->value);
    else
        printf("%*s", columns[column].width,
               reading->reason == REASON_NO_SENSOR ? "-" : reason_name(reading->reason));
}

static void print_wearer(const struct vitals *vitals)
{
    const char *words[] = {
        reading_word(&vitals->posture, posture_names),
        reading_word(&vitals->side, side_names),
        reading_word(&vitals->measured_activity, activity_names),
        reading_value_or_nan(&vitals->worn) == 0 ? "not worn" : NULL,
        vitals->fall ? "FALL" : NULL,
    };
    const char *separator = "  ";

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (!words[i])
            continue;
        printf("%s%s", separator, words[i]);
        separator = ", ";
    }
    putchar('\n');
}

static void print_row(long second, const struct vitals *vitals)
{
    printf("%2ld:%02ld:%02ld", second / SECONDS_PER_HOUR,
           second % SECONDS_PER_HOUR / SECONDS_PER_MINUTE, second % SECONDS_PER_MINUTE);
    for (size_t i = 0; i < VITALS_TABLE_COLUMNS; i++)
        print_cell(i, reading_at(vitals, i));
    print_wearer(vitals);
}

void vitals_table_add(struct vitals_table *table, long second, const struct vitals *vitals)
{
    if (table->rows++ == 0 && !table->hides_rows)
        print_header();
    if (!table->hides_rows)
        print_row(second, vitals);
    for (size_t i = 0; i < VITALS_TABLE_COLUMNS; i++)
        if (reading_has_value(reading_at(vitals, i)))
            add_to_totals(table, i, reading_at(vitals, i)->value);
    table->falls += vitals->fall;
    table->pulse_reasons[vitals->pulse.reason]++;
    if (reading_has_value(&vitals->spo2) && !vitals->spo2_calibrated)
        table->has_uncalibrated_spo2 = true;
}

static void explain_no_pulse(const struct vitals_table *table)
{
    enum reason commonest = REASON_NO_SENSOR;

    for (enum reason reason = 0; reason < REASON_NONE; reason++) {
        if (table->pulse_reasons[reason] > table->pulse_reasons[commonest])
            commonest = reason;
    }
    if (commonest != REASON_NO_SENSOR)
        printf("The pulse is missing mostly for the reason %s.\n", reason_name(commonest));
    if (commonest == REASON_NO_FINGER)
        puts("If the light is not in 18-bit counts, give --site wrist or set "
             "optical.contact_floor.");
}

void vitals_table_finish(const struct vitals_table *table)
{
    bool has_readings = false;

    if (!table->hides_rows)
        putchar('\n');
    for (size_t i = 0; i < VITALS_TABLE_COLUMNS; i++) {
        double count = (double)table->totals[i].count;
        int decimals = columns[i].decimals;

        if (count == 0)
            continue;
        has_readings = true;
        printf("%-12s mean %.*f %s, from %.*f to %.*f, in %.0f%% of the time\n", columns[i].name,
               decimals, table->totals[i].sum / count, columns[i].unit, decimals,
               table->totals[i].lowest, decimals, table->totals[i].highest,
               100 * count / (double)table->rows);
    }
    if (!has_readings)
        printf("No vital sign in %ld s.\n", table->rows);
    if (table->pulse_reasons[REASON_NONE] == 0)
        explain_no_pulse(table);
    if (table->falls > 0)
        printf("%-12s %ld\n", "falls", table->falls);
    if (table->has_uncalibrated_spo2)
        puts("SpO2 is uncalibrated: see the calibration table in vitalsd.conf(5).");
}
