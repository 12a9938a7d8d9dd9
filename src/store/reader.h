/* A database as anyone but its daemon reads it: one moment of it, and without writing a byte. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/field.h"
#include "base/sample.h"

/* Its texts last only for the call that it is passed to. */
struct dated_row {
    int64_t unix_s;
    bool is_doubtful; /* its time */
    struct fields fields;
};

struct store_reader;

/* The path is absolute. Any database with a `minutes` table will do, whatever its version. */
struct store_reader *store_reader_open(const char *path, struct error *error);
void store_reader_close(struct store_reader *reader);

/* ORIGIN_SENSORS unless it holds replayed or simulated rows. */
enum origin store_reader_origin(const struct store_reader *reader);
/*
 * Passes a table's rows in the order of time, those in doubt last. A column that the table lacks
 * has no value, and a table that the database lacks has no rows.
 */
bool store_reader_rows(struct store_reader *reader, const char *table, const struct fields *columns,
                       bool (*take)(void *context, const struct dated_row *row,
                                    struct error *error),
                       void *context, struct error *error);
