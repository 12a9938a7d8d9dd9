/* Turns a fault that may come and go each second into few events, and errs toward "at fault". */
#pragma once

#include <stdbool.h>

enum flap_news {
    FLAP_NO_NEWS,
    FLAP_FAULT,
    FLAP_RECOVERED,
};

/* Starts as zeros. */
struct flap_gate {
    bool fault_stands; /* the last news was a fault */
    double faulty_s;   /* when it was last seen */
    double paid_until_s;
};

/* A fault is news at once. So are a few recoveries an hour; further ones must first last. */
enum flap_news flap_gate_update(struct flap_gate *gate, bool is_at_fault, double now_s);
