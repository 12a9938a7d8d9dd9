#include "unit/suite.h"

#include <math.h>
#include <string.h>

#include "chips/axis_watch.h"
#include "sim/noise.h"

#define RATE_HZ 100
#define COUNTS_PER_G 256
#define LIMIT_G 16
#define USUAL_NOISE_COUNTS 0.75f

typedef void movement(double time_s, float g[AXES]);

struct outcome {
    double fault_s; /* NAN: none */
    int held_back;
    struct error error;
};

static void resting(double time_s, float g[AXES])
{
    (void)time_s;
    g[AXIS_Z] = -1;
}

/* In the air for half of each step, and 4 g at each landing. */
static void running(double time_s, float g[AXES])
{
    g[AXIS_X] = (float)sin(2 * M_PI * 3 * time_s);
    g[AXIS_Z] = (float)-fmax(0, 4 * sin(2 * M_PI * 3 * time_s));
}

/* Every 5.07 s: 0.7 s of free fall, an impact beyond the range, and lying still. */
static void falling(double time_s, float g[AXES])
{
    double since_s = fmod(time_s, 5.07) - 1;

    if (since_s < 0)
        g[AXIS_Z] = -1;
    else if (since_s > 0.7)
        g[AXIS_X] = since_s < 0.74 ? 20 : 1;
}

static struct outcome watch(movement *move, const float offset_g[AXES], float noise_counts,
                            double seconds)
{
    struct outcome outcome = {.fault_s = NAN};
    struct noise noise = {1};
    struct axis_watch watch;
    struct axes axes;

    axes_parse("z x y", &axes, &outcome.error);
    axis_watch_init(&watch, &adxl345_driver);
    for (int i = 0; i < seconds * RATE_HZ && isnan(outcome.fault_s); i++) {
        struct batch batch;
        float g[AXES] = {0};

        batch.count = 0;

        struct sample *sample = batch_add(&batch);

        move((double)i / RATE_HZ, g);
        for (int axis = 0; axis < AXES; axis++) {
            float counts = (g[axis] + offset_g[axis]) * COUNTS_PER_G;

            sample->value[axis] =
                fminf(LIMIT_G, rintf(counts + noise_counts * noise_normal(&noise)) / COUNTS_PER_G);
            sample->flags |= sample->value[axis] == LIMIT_G ? SAMPLE_CLIPPED : 0;
        }
        if (!axis_watch_check(&watch, &batch, &axes, &outcome.error))
            outcome.fault_s = (double)i / RATE_HZ;
        outcome.held_back += watch.is_in_doubt;
    }
    return outcome;
}

static movement *const movements[] = {resting, running, falling};
/* None, and the worst of the data sheet in both directions. */
static const float sound_offsets_g[][AXES] = {{0}, {0.15f, 0.15f, -0.25f}, {-0.15f, 0, 0.25f}};

START_TEST(lets_every_sample_of_a_sound_chip_through)
{
    for (size_t i = 0; i < COUNT_OF(sound_offsets_g); i++) {
        struct outcome outcome = watch(movements[_i], sound_offsets_g[i], USUAL_NOISE_COUNTS, 260);

        ck_assert_double_nan(outcome.fault_s);
        ck_assert_int_eq(outcome.held_back, 0);
    }
}
END_TEST

START_TEST(takes_no_still_chest_for_stuck_on_a_chip_with_less_than_half_the_noise)
{
    ck_assert_double_nan(watch(resting, sound_offsets_g[0], 0.3f, 3600).fault_s);
}
END_TEST

static const struct {
    movement *move;
    float offset_g[AXES];
    const char *words;
} broken[] = {
    {resting, {0, 0, 6}, "gross offset"},
    {resting, {0, -6, 0}, "gross offset"},
    {resting, {2, 0, 0}, "gross offset"},
    {resting, {0, 0, 1}, "gross offset"},
    {running, {0, 0, 6}, "gross offset"},
    {resting, {0, 30, 0}, "its X axis is stuck at the end of its range"},
    {running, {30, 0, 0}, "its Z axis is stuck at the end of its range"},
};

START_TEST(names_a_gross_offset_in_two_seconds)
{
    struct outcome outcome = watch(broken[_i].move, broken[_i].offset_g, USUAL_NOISE_COUNTS, 10);

    ck_assert_double_le(outcome.fault_s, 2);
    ck_assert_msg(strstr(outcome.error.text, broken[_i].words), "%s", outcome.error.text);
}
END_TEST

SUITE(axis_watch)
{
    tcase_add_loop_test(tests, lets_every_sample_of_a_sound_chip_through, 0, COUNT_OF(movements));
    tcase_add_test(tests, takes_no_still_chest_for_stuck_on_a_chip_with_less_than_half_the_noise);
    tcase_add_loop_test(tests, names_a_gross_offset_in_two_seconds, 0, COUNT_OF(broken));
}
