#include "chips/axis_watch.h"

#include <math.h>

#define BLOCK_S 0.5
/* The chips' own noise is 0.75 counts or more, so a sound axis never holds one count for 3 s. */
#define FLAT_BLOCKS_FOR_FAULT 6
#define IMPOSSIBLE_BLOCKS_FOR_FAULT 4

/* A block with this mean would change the wearer's speed by 12 m/s. A fall changes it by 5. */
#define HIGHEST_MEAN_G 3.5f
/* At rest, the data sheet's worst offsets and gains give 0.55 to 1.45 g. */
#define LOWEST_AT_REST_G 0.4f
#define HIGHEST_AT_REST_G 1.8f
#define AT_REST_SPAN_G 0.3f

enum verdict {
    POSSIBLE,
    TOO_LOW,
    TOO_HIGH,
};

void axis_watch_init(struct axis_watch *watch, const struct driver *driver)
{
    *watch = (struct axis_watch){.driver = driver};
}

void axis_watch_restart(struct axis_watch *watch)
{
    watch->block = (struct axis_block){0};
}

static void add(struct axis_block *block, const struct sample *sample)
{
    for (int axis = 0; axis < AXES; axis++) {
        float value = sample->value[axis];

        if (block->count == 0 || value < block->lowest[axis])
            block->lowest[axis] = value;
        if (block->count == 0 || value > block->highest[axis])
            block->highest[axis] = value;
        block->sum[axis] += value;
    }
    block->clipped += !!(sample->flags & SAMPLE_CLIPPED);
    block->count++;
}

static enum verdict judge_gravity(const struct axis_block *block)
{
    float square = 0;
    bool is_at_rest = true;

    for (int axis = 0; axis < AXES; axis++) {
        square += block->sum[axis] * block->sum[axis];
        is_at_rest = is_at_rest && block->highest[axis] - block->lowest[axis] < AT_REST_SPAN_G;
    }

    float mean_g = sqrtf(square) / (float)block->count;

    if (mean_g > (is_at_rest ? HIGHEST_AT_REST_G : HIGHEST_MEAN_G))
        return TOO_HIGH;
    return is_at_rest && mean_g < LOWEST_AT_REST_G ? TOO_LOW : POSSIBLE;
}

static enum verdict judge(const struct axis_watch *watch)
{
    if (watch->block.clipped == watch->block.count)
        return TOO_HIGH;
    return watch->driver->senses == SENSES_ACCELERATION ? judge_gravity(&watch->block) : POSSIBLE;
}

/* Counts up to the limit while something lasts. Returns whether it is there. */
static bool lasts(int *blocks, bool goes_on, int limit)
{
    *blocks = !goes_on ? 0 : *blocks < limit ? *blocks + 1 : limit;
    return *blocks == limit;
}

/* The words hold no reading, so that they stay the same while the fault lasts. */
static bool explain(const struct axis_watch *watch, const struct axes *axes, struct error *error)
{
    bool is_saturated = watch->block.clipped == watch->block.count;
    const char *advice = watch->driver->senses == SENSES_FIELD && is_saturated
                             ? "Take magnets away from it, or replace it"
                             : "Replace it";
    int flattest = 0;

    for (int axis = 0; axis < AXES; axis++)
        if (watch->flat_blocks[axis] > watch->flat_blocks[flattest])
            flattest = axis;
    if (watch->flat_blocks[flattest] > 0)
        return error_set(error, "its %c axis is stuck at %s. %s", 'X' + axes->chip_axis[flattest],
                         is_saturated ? "the end of its range" : "one value", advice);
    if (is_saturated)
        return error_set(error, "an axis is saturated. %s", advice);
    return error_set(error, "it reads far from 1 g, so an axis has a gross offset. Check `offset` "
                            "and `gain`, or replace it");
}

static bool end_block(struct axis_watch *watch, const struct axes *axes, struct error *error)
{
    const struct axis_block *block = &watch->block;
    enum verdict verdict = judge(watch);
    bool is_broken =
        lasts(&watch->impossible_blocks, verdict != POSSIBLE, IMPOSSIBLE_BLOCKS_FOR_FAULT);

    for (int axis = 0; axis < AXES; axis++)
        is_broken |= lasts(&watch->flat_blocks[axis], block->lowest[axis] == block->highest[axis],
                           FLAT_BLOCKS_FOR_FAULT);
    /* A block that is too low may be a free fall, whose impact must not be held back. */
    watch->is_in_doubt = is_broken || verdict == TOO_HIGH;
    if (is_broken)
        explain(watch, axes, error);
    axis_watch_restart(watch);
    return !is_broken;
}

bool axis_watch_check(struct axis_watch *watch, const struct batch *batch, const struct axes *axes,
                      struct error *error)
{
    if (watch->driver->senses == SENSES_NO_VECTOR)
        return true;
    for (size_t i = 0; i < batch->count; i++) {
        add(&watch->block, &batch->at[i]);
        if (watch->block.count >= BLOCK_S * watch->driver->rate_hz &&
            !end_block(watch, axes, error))
            return false;
    }
    return true;
}
