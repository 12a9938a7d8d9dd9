/* Solves A x = b for a small, symmetric, positive definite A of `size` rows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Reads the lower triangle and leaves its factor there. False if A is not positive definite. */
bool cholesky_factor(double *matrix, size_t size);
/* Turns b into x. */
void cholesky_solve(const double *factor, size_t size, double *vector);
