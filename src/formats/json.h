/* Rows as JSON. A missing value is null, and its key is still there. */
#pragma once

#include <jansson.h>

#include "base/field.h"

/* Flags for json_dumps: with more digits, 72.1 comes out as 72.099999999999994. */
#define JSON_OUTPUT_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* Null unless the number is finite; an integer when there are no decimals. */
json_t *json_rounded(double number, int decimals);
/* Null for NULL. Bytes that are not UTF-8 become '?', so that the key is never dropped. */
json_t *json_text(const char *text);
void json_add_fields(json_t *object, const struct fields *fields);
