#include "monitor/wear.h"

/* Longer than being knocked off a table takes. */
#define PUT_ON_MOVING_S 5
/* The second that holds the start of the fall, counted back from the one that raises it. */
#define BEFORE_FALL_S 3

static bool is_off(struct wear *wear, const struct wear_settings *settings,
                   const struct wear_signs *signs)
{
    bool was_off = wear->unworn_history & 1;
    bool is_cold = signs->temp_c < settings->cold_c;

    wear->moving_s = signs->moves ? wear->moving_s + 1 : 0;
    if (!signs->has_samples || !is_cold || signs->has_rate || wear->moving_s >= PUT_ON_MOVING_S) {
        wear->lifeless_s = 0;
        return false;
    }
    if (was_off)
        return true;
    wear->lifeless_s = signs->moves || signs->shows_life ? 0 : wear->lifeless_s + 1;
    return wear->lifeless_s >= settings->delay_s;
}

struct reading wear_update(struct wear *wear, const struct wear_settings *settings,
                           const struct wear_signs *signs)
{
    bool off = is_off(wear, settings, signs);

    wear->unworn_history = wear->unworn_history << 1 | off;
    if (off)
        return reading_of(0, SOURCE_NONE, 1);
    if (signs->has_samples && (signs->has_rate || signs->temp_c >= settings->cold_c))
        return reading_of(1, SOURCE_NONE, 1);
    return reading_absent(REASON_NO_DATA);
}

bool wear_was_off_before_fall(const struct wear *wear)
{
    return wear->unworn_history >> BEFORE_FALL_S & 1;
}
