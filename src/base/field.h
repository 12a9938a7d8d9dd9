/* A row as named values. JSON, CSV and text are all written from it, so they cannot drift apart. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define FIELDS_MAX 48

enum field_kind {
    FIELD_NUMBER,
    FIELD_TEXT,
    FIELD_FLAG,
};

struct field {
    const char *name;
    enum field_kind kind;
    int decimals;
    double number;    /* NAN is no value; a flag is 0 or 1 */
    const char *text; /* NULL is no value; not owned */
};

struct fields {
    size_t count;
    struct field at[FIELDS_MAX];
};

void fields_add_number(struct fields *fields, const char *name, double number, int decimals);
void fields_add_text(struct fields *fields, const char *name, const char *text);
void fields_add_flag(struct fields *fields, const char *name, bool flag);
/* A flag that may be unknown: 1, 0 or NAN. */
void fields_add_maybe(struct fields *fields, const char *name, double flag);

bool field_has_value(const struct field *field);
/* The number, rounded to its decimals. */
double field_rounded(const struct field *field);
