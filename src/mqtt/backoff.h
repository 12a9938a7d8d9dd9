/* Pauses that double, with jitter so that a ward's gateways do not all return at once. */
#pragma once

/* Starts as zeros. */
struct backoff {
    double pause_s;
};

double backoff_next_s(struct backoff *backoff, double max_s);
void backoff_reset(struct backoff *backoff);
