/* How far the reading of a file has come, on a terminal and nowhere else. For one thread only. */
#pragma once

#include <stdbool.h>

/* Off until asked for, and always off unless standard error is a terminal. */
void progress_enable(bool is_wanted);
/* Cheap enough for every chunk of a file. `total` is 0 if unknown; `unit` names what is counted. */
void progress_show(double done, double total, const char *unit);
/* Takes the line away, as must be done before anything else is printed. */
void progress_clear(void);
