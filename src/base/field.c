#include "base/field.h"

#include <assert.h>
#include <math.h>

#include "base/macros.h"

static void add(struct fields *fields, struct field field)
{
    assert(fields->count < FIELDS_MAX);
    fields->at[fields->count++] = field;
}

void fields_add_number(struct fields *fields, const char *name, double number, int decimals)
{
    add(fields,
        (struct field){.name = name, .kind = FIELD_NUMBER, .number = number, .decimals = decimals});
}

void fields_add_text(struct fields *fields, const char *name, const char *text)
{
    add(fields, (struct field){.name = name, .kind = FIELD_TEXT, .text = text});
}

void fields_add_flag(struct fields *fields, const char *name, bool flag)
{
    fields_add_maybe(fields, name, flag);
}

void fields_add_maybe(struct fields *fields, const char *name, double flag)
{
    add(fields, (struct field){.name = name, .kind = FIELD_FLAG, .number = flag});
}

bool field_has_value(const struct field *field)
{
    return field->kind == FIELD_TEXT ? field->text != NULL : isfinite(field->number);
}

double field_rounded(const struct field *field)
{
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};

    assert((size_t)field->decimals < COUNT_OF(scales));
    double scale = scales[field->decimals];

    /* Adding zero turns -0 into 0. */
    return round(field->number * scale) / scale + 0.0;
}
