#include "daemon/flap_gate.h"

#include <math.h>

#define PROMPT_RECOVERIES 3
#define PROMPT_INTERVAL_S 1200.0
#define STEADY_S 300.0

enum flap_news flap_gate_update(struct flap_gate *gate, bool is_at_fault, double now_s)
{
    if (is_at_fault)
        gate->faulty_s = now_s;
    if (is_at_fault == gate->fault_stands)
        return FLAP_NO_NEWS;
    if (!is_at_fault && now_s - gate->faulty_s < STEADY_S) {
        if (gate->paid_until_s > now_s + (PROMPT_RECOVERIES - 1) * PROMPT_INTERVAL_S)
            return FLAP_NO_NEWS;
        gate->paid_until_s = fmax(gate->paid_until_s, now_s) + PROMPT_INTERVAL_S;
    }
    gate->fault_stands = is_at_fault;
    return is_at_fault ? FLAP_FAULT : FLAP_RECOVERED;
}
