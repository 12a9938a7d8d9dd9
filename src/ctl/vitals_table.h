/* Readings as a table for people, on standard output. */
#pragma once

#include "monitor/vitals.h"

#define VITALS_TABLE_COLUMNS 5

/* Ready when zeroed. */
struct vitals_table {
    bool hides_rows; /* and prints only the summary */
    long rows, falls;
    long pulse_reasons[REASON_NONE + 1];
    bool has_uncalibrated_spo2;
    struct {
        long count;
        double sum, lowest, highest;
    } totals[VITALS_TABLE_COLUMNS];
};

void vitals_table_add(struct vitals_table *table, long second, const struct vitals *vitals);
/* Prints each reading's mean, range and share of the time. */
void vitals_table_finish(const struct vitals_table *table);
