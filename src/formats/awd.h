/* Actiwatch AWD: seven lines of header, then a count a line and no times. */
#pragma once

#include "formats/rows.h"

/* AWD has no way to say "no value". A count is never negative, and any reader takes a number. */
#define AWD_MISSING (-1)
/* The fourth line: the epoch in quarters of a minute. */
#define AWD_CODE_UNIT_S 15

bool awd_is_next(struct lookahead *lines);
bool awd_open(struct rows *rows, struct error *error);
