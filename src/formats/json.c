#include "formats/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static json_t *json_of_field(const struct field *field)
{
    if (!field_has_value(field))
        return json_null();
    if (field->kind == FIELD_TEXT)
        return json_text(field->text);
    if (field->kind == FIELD_FLAG)
        return json_boolean(field->number != 0);
    double number = field_rounded(field);

    return field->decimals ? json_real(number) : json_integer((json_int_t)number);
}

json_t *json_rounded(double number, int decimals)
{
    return json_of_field(
        &(struct field){.kind = FIELD_NUMBER, .number = number, .decimals = decimals});
}

json_t *json_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *value = json_string(text);

    if (value)
        return value;
    char *plain = strdup(text);

    if (!plain)
        return json_null();
    for (char *byte = plain; *byte; byte++) {
        if (!isascii((unsigned char)*byte))
            *byte = '?';
    }
    value = json_string(plain);
    free(plain);
    return value;
}

void json_add_fields(json_t *object, const struct fields *fields)
{
    for (size_t i = 0; i < fields->count; i++)
        json_object_set_new(object, fields->at[i].name, json_of_field(&fields->at[i]));
}
