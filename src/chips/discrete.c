/*
 * The discrete front end: two LEDs on GPIO lines, and a photodiode on an MCP3202. With no FIFO
 * to wait in, each slot has to be served on time, so on a real board a thread does that.
 */
#include "chips/driver.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "bus/gpio.h"
#include "chips/frames.h"
#include "chips/mcp3202.h"
#include "os/thread.h"

#define SLOT_S (1.0 / (FRAME_RATE_HZ * SLOTS))
/* Later than this, the next LED would have too little time to settle. */
#define LATE_S (SLOT_S / 2)
/* Well under the kernel's own interrupt threads, which run at 50. */
#define REAL_TIME_PRIORITY 10
#define TIMER_SLACK_NS 1000UL
#define REREAD_TOLERANCE_COUNTS 200
/* The amplifier's bias keeps even the dark above 0. */
#define ZEROS_FOR_FAULT 30
#define LATENESS_BLOCK_FRAMES (FRAME_RATE_HZ / 2)

struct discrete {
    struct chip *chip;
    struct gpio_line leds[SLOT_DARK];
    double origin_s; /* the end of frame 0 */

    /* The sequence's own. */
    struct frames frames;
    struct frame frame;
    enum slot slot;
    bool is_whole; /* this frame has had all its slots so far, and the dark before them */
    int zeros;

    bool is_started, has_thread;
    pthread_t thread;
    atomic_bool must_stop;

    pthread_mutex_t lock; /* for the rest */
    struct batch made;
    struct error failure; /* empty if none */
    int64_t block_frames, block_late_frames;
    bool is_mostly_late; /* in the last whole block */
};

static double slot_end_s(const struct discrete *self)
{
    return self->origin_s + (double)self->frame.number / FRAME_RATE_HZ -
           (SLOT_DARK - (int)self->slot) * SLOT_S;
}

/* The converter has no checksum, so it is asked twice. */
static bool measure(struct discrete *self, float *counts, struct error *error)
{
    int channel = self->chip->settings->discrete.channel, first, second;

    if (!mcp3202_convert(&self->chip->spi, channel, &first, error) ||
        !mcp3202_convert(&self->chip->spi, channel, &second, error))
        return false;
    if (abs(first - second) > REREAD_TOLERANCE_COUNTS)
        return error_set(error, "two conversions in a row differ widely. Check for long or loose "
                                "wires, and that the amplifier does not ring");
    *counts = (float)(first + second) / 2;
    self->zeros = first + second > 0 ? 0 : self->zeros + (self->zeros < ZEROS_FOR_FAULT);
    return self->zeros < ZEROS_FOR_FAULT ||
           error_set(error, "the MCP3202 reads nothing but 0. Check its power and wires, "
                            "`converter_channel`, and the amplifier");
}

static bool light(const struct discrete *self, enum slot slot, bool is_on, struct error *error)
{
    return slot == SLOT_DARK || gpio_set(&self->leds[slot], is_on, error);
}

static void count_frames(struct discrete *self, int64_t frames, int64_t late_frames)
{
    self->made.late_frames += (uint64_t)late_frames;
    self->block_late_frames += late_frames;
    self->block_frames += frames;
    if (self->block_frames < LATENESS_BLOCK_FRAMES)
        return;
    self->is_mostly_late = 2 * self->block_late_frames > self->block_frames;
    self->block_frames = self->block_late_frames = 0;
}

static void finish_frame(struct discrete *self)
{
    struct sample sample;
    bool has_sample = frames_add(&self->frames, &self->frame, &sample);

    pthread_mutex_lock(&self->lock);
    count_frames(self, 1, 0);
    if (has_sample && self->made.count < BATCH_MAX_SAMPLES) {
        sample.time_s += self->origin_s;
        self->made.at[self->made.count++] = sample;
    } else if (has_sample) {
        self->made.late_frames += FRAMES_PER_SAMPLE; /* nobody came for them in time */
    }
    pthread_mutex_unlock(&self->lock);
}

/* Goes on at the next dark slot that leaves the photodiode time to settle. */
static void drop_frames(struct discrete *self, double now_s, const struct error *failure)
{
    int64_t next = (int64_t)ceil((now_s + LATE_S - self->origin_s) * FRAME_RATE_HZ);
    /* A frame that was not whole has been counted. */
    int64_t dropped = next - self->frame.number + self->is_whole;
    struct error ignored;

    light(self, SLOT_RED, false, &ignored);
    light(self, SLOT_IR, false, &ignored);
    self->frame.number = next;
    self->slot = SLOT_DARK;
    self->is_whole = false;
    pthread_mutex_lock(&self->lock);
    count_frames(self, dropped, failure ? 0 : dropped);
    if (failure)
        self->failure = *failure;
    pthread_mutex_unlock(&self->lock);
}

static void serve_slot(struct discrete *self)
{
    struct board *board = self->chip->spi.board;
    enum slot slot = self->slot, next = (slot + 1) % SLOTS;
    double due_s = slot_end_s(self);
    struct error error;

    board->operations->sleep_until(board, due_s);

    bool done = measure(self, &self->frame.counts[slot], &error) &&
                light(self, slot, false, &error) && light(self, next, true, &error);
    double now_s = board->operations->moment_s(board);

    if (!done || now_s - due_s > LATE_S) {
        drop_frames(self, now_s, done ? NULL : &error);
        return;
    }
    self->slot = next;
    if (slot != SLOT_DARK)
        return;
    if (self->is_whole)
        finish_frame(self);
    self->frame.number++;
    self->frame.dark_before = self->frame.counts[SLOT_DARK];
    self->is_whole = true;
}

static void *run_thread(void *state)
{
    struct discrete *self = state;

    /* Both may be refused; the late frames then tell. */
    pthread_setschedparam(pthread_self(), SCHED_FIFO,
                          &(struct sched_param){.sched_priority = REAL_TIME_PRIORITY});
    prctl(PR_SET_TIMERSLACK, TIMER_SLACK_NS);
    while (!atomic_load(&self->must_stop))
        serve_slot(self);
    return NULL;
}

static bool discrete_stop(struct chip *chip, struct error *error)
{
    struct discrete *self = chip->state;

    (void)error;
    atomic_store(&self->must_stop, true);
    if (self->has_thread)
        pthread_join(self->thread, NULL);
    if (self->is_started)
        pthread_mutex_destroy(&self->lock);
    gpio_close(&self->leds[SLOT_RED]);
    gpio_close(&self->leds[SLOT_IR]);
    memset(self, 0, sizeof *self);
    return true;
}

static bool discrete_start(struct chip *chip, struct error *error)
{
    const struct sensor_settings *settings = chip->settings;
    struct discrete *self = chip->state;
    struct board *board = chip->spi.board;

    self->chip = chip;
    self->slot = SLOT_DARK;
    self->is_started = pthread_mutex_init(&self->lock, NULL) == 0;

    bool done = gpio_open(&self->leds[SLOT_RED], board, settings->gpio_chip,
                          settings->discrete.red_line, GPIO_OUTPUT, error) &&
                gpio_open(&self->leds[SLOT_IR], board, settings->gpio_chip,
                          settings->discrete.ir_line, GPIO_OUTPUT, error);

    self->origin_s = board_now_s(board) + SLOT_S;
    if (done && !board->can_rewind)
        done = self->has_thread = thread_start(&self->thread, "leds", run_thread, self, error);
    if (!done)
        discrete_stop(chip, error);
    return done;
}

static void catch_up(struct discrete *self, struct board *board)
{
    double now_s = board_now_s(board);

    while (slot_end_s(self) < now_s)
        serve_slot(self);
    board->operations->sleep_until(board, INFINITY);
}

static bool discrete_read(struct chip *chip, struct batch *batch, struct error *error)
{
    struct discrete *self = chip->state;

    if (!self->has_thread)
        catch_up(self, chip->spi.board);
    pthread_mutex_lock(&self->lock);
    if (self->is_mostly_late && !self->failure.text[0])
        error_set(&self->failure, "most of its frames are late. Allow it real-time scheduling, or "
                                  "take load off this computer");

    bool is_sound = !self->failure.text[0];

    *batch = self->made;
    *error = self->failure;
    self->made.count = self->made.late_frames = 0;
    self->failure.text[0] = '\0';
    pthread_mutex_unlock(&self->lock);
    return is_sound;
}

const struct driver discrete_driver = {
    .name = "discrete",
    .state_size = sizeof(struct discrete),
    .spi = {.mode = 0, .clock_hz = MCP3202_CLOCK_HZ},
    .rate_hz = (double)FRAME_RATE_HZ / FRAMES_PER_SAMPLE,
    .times_samples = true,
    .start = discrete_start,
    .read = discrete_read,
    .stop = discrete_stop,
};
