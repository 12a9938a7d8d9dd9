/* MAX30102 pulse oximeter at 100 Hz; and the MAX30101 and MAX30105, which add a green LED. */
#include "chips/driver.h"
#include "chips/interrupt.h"
#include "chips/led_control.h"

#include <math.h>
#include <stdlib.h>

#define REG_STATUS 0x00
#define STATUS_ALMOST_FULL 0x80
#define STATUS_AMBIENT_OVERFLOW 0x20
#define REG_STATUS_ENABLE 0x02
#define REG_WRITE_POINTER 0x04
#define REG_OVERFLOW_COUNTER 0x05
#define REG_READ_POINTER 0x06
#define REG_FIFO_DATA 0x07
#define REG_FIFO_CONFIG 0x08
#define FIFO_CONFIG_AVERAGE_2_NO_ROLLOVER 0x20
#define FIFO_CONFIG_AVERAGE_4_NO_ROLLOVER 0x40
#define REG_MODE 0x09
#define MODE_RED_AND_IR 0x03
#define MODE_SLOTS 0x07
#define MODE_RESET 0x40
#define MODE_SHUTDOWN 0x80
#define REG_SPO2_CONFIG 0x0a
#define SPO2_CONFIG_4096_NA_200_HZ_411_US 0x2b
#define SPO2_CONFIG_4096_NA_400_HZ_411_US 0x2f
#define REG_RED_CURRENT 0x0c /* infrared and green follow it */
#define REG_SLOTS_1_2 0x11
#define REG_SLOTS_3_4 0x12
#define REG_PART_ID 0xff
#define PART_ID 0x15
#define PART_ID_MAX30100 0x11

#define RATE_HZ 100
#define FIFO_DEPTH 32
#define BYTES_PER_LED 3
#define COUNTS_MASK 0x3ffff
/* Ten samples of random bytes swing back and forth by five times the range; a pulse by 1% of it. */
#define LARGEST_SWING_COUNTS COUNTS_MASK /* for each LED */

/* By enum led_colours. Three LEDs do not fit into 400 Hz. A slot's code is its channel plus one. */
static const struct lighting {
    enum light_channel first; /* the others follow it */
    uint8_t mode, slots_1_2, slots_3_4, fifo_config, spo2_config;
} lightings[] = {
    [COLOURS_RED_IR] = {LIGHT_RED, MODE_RED_AND_IR, 0, 0, FIFO_CONFIG_AVERAGE_4_NO_ROLLOVER,
                        SPO2_CONFIG_4096_NA_400_HZ_411_US},
    [COLOURS_GREEN] = {LIGHT_GREEN, MODE_SLOTS, 0x03, 0, FIFO_CONFIG_AVERAGE_4_NO_ROLLOVER,
                       SPO2_CONFIG_4096_NA_400_HZ_411_US},
    [COLOURS_ALL] = {LIGHT_RED, MODE_SLOTS, 0x21, 0x03, FIFO_CONFIG_AVERAGE_2_NO_ROLLOVER,
                     SPO2_CONFIG_4096_NA_200_HZ_411_US},
};

struct max30102 {
    const struct lighting *lighting;
    struct led_control leds;
    bool out_of_step; /* a transfer failed: the FIFO and the currents are in doubt */
    bool drop_next;   /* the sample that was under way when they were put right */
    /* Samples still to flag after a change of current. All but the last may be lit by either. */
    int changing_samples;
    float last_light[LEDS];
    unsigned last_flags;
};

static bool max30102_reset(struct chip *chip, struct error *error)
{
    const struct register_value identity = {REG_PART_ID, PART_ID};
    uint8_t part;

    if (!chip_read_known(chip, identity, &part, error))
        return false;
    if (part == PART_ID_MAX30100)
        return error_set(error,
                         "identity register 0x%02x reads 0x%02x, expected 0x%02x. This is a "
                         "MAX30100, which has other registers: fit a MAX30102",
                         REG_PART_ID, part, PART_ID);
    if (part != PART_ID)
        return chip_wrong_identity(identity, part, error);
    return i2c_write(&chip->i2c, REG_MODE, MODE_RESET, error);
}

static bool write_currents(struct chip *chip, struct error *error)
{
    const struct max30102 *self = chip->state;

    for (int led = 0; led < self->leds.count; led++)
        if (!i2c_write(&chip->i2c, REG_RED_CURRENT + self->lighting->first + led,
                       self->leds.steps[led], error))
            return false;
    return true;
}

static bool empty_fifo(struct chip *chip, struct error *error)
{
    static const struct register_value zeros[] = {
        {REG_WRITE_POINTER, 0}, {REG_OVERFLOW_COUNTER, 0}, {REG_READ_POINTER, 0}};

    return i2c_write_all(&chip->i2c, zeros, COUNT_OF(zeros), error);
}

static bool max30102_start(struct chip *chip, struct error *error)
{
    int colours = chip->settings->leds.colours;
    const struct lighting *lighting =
        &lightings[colours == COLOURS_AUTO ? COLOURS_RED_IR : colours];
    bool has_interrupt = chip->settings->interrupt_line != GPIO_NO_LINE;
    const struct register_value setup[] = {
        {REG_STATUS_ENABLE, STATUS_AMBIENT_OVERFLOW | (has_interrupt ? STATUS_ALMOST_FULL : 0)},
        {REG_FIFO_CONFIG, lighting->fifo_config | (FIFO_DEPTH - INTERRUPT_SAMPLES)},
        {REG_SPO2_CONFIG, lighting->spo2_config},
        {REG_SLOTS_1_2, lighting->slots_1_2},
        {REG_SLOTS_3_4, lighting->slots_3_4},
    };
    struct max30102 *self = chip->state;
    uint8_t mode;

    if (!i2c_read(&chip->i2c, REG_MODE, &mode, 1, error))
        return false;
    if (mode & MODE_RESET)
        return error_set(error, "its reset does not end. Check its 1.8 V and 3.3 V supplies");
    self->lighting = lighting;
    led_control_init(&self->leds, &chip->settings->leds);
    return i2c_write_all(&chip->i2c, setup, COUNT_OF(setup), error) &&
           write_currents(chip, error) && empty_fifo(chip, error) &&
           i2c_write(&chip->i2c, REG_MODE, lighting->mode, error);
}

/* The second also tells if the chip has silently lowered the rate. */
static bool max30102_verify(struct chip *chip, struct error *error)
{
    const struct lighting *lighting = ((const struct max30102 *)chip->state)->lighting;

    return chip_check_setting(chip, (struct register_value){REG_MODE, lighting->mode}, error) &&
           chip_check_setting(chip, (struct register_value){REG_SPO2_CONFIG, lighting->spo2_config},
                              error);
}

static int counts_at(const uint8_t bytes[BYTES_PER_LED])
{
    return (bytes[0] << 16 | bytes[1] << 8 | bytes[2]) & COUNTS_MASK;
}

/* How far all colours go up and down, beyond the way from their first sample to their last. */
static int swing_counts(const uint8_t *bytes, size_t samples, int leds)
{
    int swing = 0;

    for (int led = 0; led < leds; led++, bytes += BYTES_PER_LED) {
        int first = counts_at(bytes), last = first;

        for (size_t i = 1; i < samples; i++) {
            int counts = counts_at(bytes + i * leds * BYTES_PER_LED);

            swing += abs(counts - last);
            last = counts;
        }
        swing -= abs(last - first);
    }
    return swing;
}

static void measure_light(struct max30102 *self, const uint8_t *bytes)
{
    float counts[LEDS];

    self->last_flags = 0;
    for (int led = 0; led < self->leds.count; led++, bytes += BYTES_PER_LED) {
        counts[led] = (float)counts_at(bytes);
        self->last_light[led] = led_control_scaled(&self->leds, led, counts[led]);
        if (counts[led] >= LED_CLIPPED_COUNTS)
            self->last_flags = SAMPLE_CLIPPED;
    }
    led_control_add(&self->leds, counts);
}

static void add_sample(struct max30102 *self, const uint8_t *bytes, unsigned flags,
                       struct batch *batch)
{
    if (self->drop_next) {
        self->drop_next = false;
        return;
    }

    struct sample *sample = batch_add(batch);

    /* Light of an unknown current cannot be scaled, and would be a spike: the last level stands. */
    if (self->changing_samples <= 1)
        measure_light(self, bytes);
    if (self->changing_samples > 0) {
        self->changing_samples--;
        flags |= SAMPLE_GAIN_CHANGED;
    }
    sample->flags = flags | self->last_flags;
    for (int led = 0; led < self->leds.count; led++)
        sample->value[self->lighting->first + led] = self->last_light[led];
}

static bool drain_fifo(struct chip *chip, struct batch *batch, struct error *error)
{
    uint8_t status[REG_READ_POINTER + 1], bytes[FIFO_DEPTH * LEDS * BYTES_PER_LED];
    int leds = ((const struct max30102 *)chip->state)->leds.count;
    size_t sample_size = (size_t)leds * BYTES_PER_LED;

    if (!chip_read_status(chip, REG_STATUS, status, sizeof status, batch, error))
        return false;
    if (status[REG_WRITE_POINTER] >= FIFO_DEPTH || status[REG_READ_POINTER] >= FIFO_DEPTH)
        return chip_corrupt(error);

    size_t unread =
        (status[REG_WRITE_POINTER] + FIFO_DEPTH - status[REG_READ_POINTER]) % FIFO_DEPTH;
    unsigned flags = status[REG_STATUS] & STATUS_AMBIENT_OVERFLOW ? SAMPLE_CLIPPED : 0;

    /* Equal pointers mean empty or full. A full FIFO keeps its oldest samples. */
    if (unread == 0 && status[REG_OVERFLOW_COUNTER] > 0) {
        unread = FIFO_DEPTH;
        batch->lost_after = true;
    }
    if (unread && !i2c_read(&chip->i2c, REG_FIFO_DATA, bytes, unread * sample_size, error))
        return false;
    if (unread && swing_counts(bytes, unread, leds) > leds * LARGEST_SWING_COUNTS)
        return chip_corrupt(error);
    for (size_t i = 0; i < unread; i++)
        add_sample(chip->state, bytes + i * sample_size, flags, batch);
    return true;
}

/* Call straight after the FIFO was drained into `batch`. */
static bool adjust_currents(struct chip *chip, const struct batch *batch, struct error *error)
{
    struct max30102 *self = chip->state;

    /* After an overflow, the last level is too old to stand in for anything. */
    if (batch->lost_after || !led_control_update(&self->leds))
        return true;
    if (!write_currents(chip, error))
        return false;

    double finished = floor((board_now_s(chip->i2c.board) - batch->asked_s) * RATE_HZ) + 1;

    /* The samples finished meanwhile, the one under way, and the first that is wholly new. */
    self->changing_samples = (int)fmin(finished, FIFO_DEPTH) + 2;
    return true;
}

static bool max30102_read(struct chip *chip, struct batch *batch, struct error *error)
{
    struct max30102 *self = chip->state;
    bool done;

    if (self->out_of_step) {
        done = write_currents(chip, error) && empty_fifo(chip, error);
        self->drop_next = true;
        self->changing_samples = 0;
    } else {
        done = drain_fifo(chip, batch, error) && adjust_currents(chip, batch, error);
    }
    self->out_of_step = !done;
    return done;
}

static bool max30102_stop(struct chip *chip, struct error *error)
{
    return i2c_write(&chip->i2c, REG_MODE, MODE_SHUTDOWN, error);
}

/* All three show the same identity, so only the settings tell them apart. */
#define FAMILY \
    .state_size = sizeof(struct max30102), .rate_hz = RATE_HZ, .has_fifo = true, .reset_s = 0.01, \
    .reset = max30102_reset, .start = max30102_start, .verify = max30102_verify, \
    .read = max30102_read, .stop = max30102_stop

const struct driver max30102_driver = {.name = "max30102", FAMILY};
const struct driver max30101_driver = {.name = "max30101", .has_green = true, FAMILY};
const struct driver max30105_driver = {.name = "max30105", .has_green = true, FAMILY};
