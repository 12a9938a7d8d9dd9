/* What a chip's driver provides, and what drivers share. No driver sleeps. */
#pragma once

#include "base/sample.h"
#include "bus/i2c.h"
#include "bus/spi.h"
#include "chips/sensor_settings.h"

/* The deepest FIFO: the ADXL345's 32 entries and its output stage. */
#define BATCH_MAX_SAMPLES 33

struct chip {
    struct i2c_device i2c; /* one of these two is open */
    struct spi_device spi;
    unsigned timeouts_before; /* the board's, when it was opened */
    const struct sensor_settings *settings;
    void *state; /* the driver's own: state_size bytes, zeroed before each reset */
};

/* What one look at a chip gave, oldest first. The driver fills in values and flags. */
struct batch {
    size_t count;
    /* The chip told how many samples it had at some moment between these two. */
    double asked_s, answered_s;
    bool lost_before, lost_after; /* its FIFO overflowed */
    uint64_t late_frames;         /* of the discrete front end */
    struct sample at[BATCH_MAX_SAMPLES];
};

enum senses {
    SENSES_NO_VECTOR,
    SENSES_ACCELERATION,
    SENSES_FIELD,
};

/* Any of the functions but `read` may be NULL. */
struct driver {
    const char *name;
    size_t state_size;
    int own_address;       /* if it cannot be at its section's usual one */
    struct spi_format spi; /* no clock: it has no SPI */
    bool has_green;
    enum senses senses;
    double rate_hz;     /* nominal */
    bool has_fifo;      /* without one, the chip is read at rate_hz for its latest value */
    bool times_samples; /* or it gives each sample its time itself */
    double reset_s;     /* from `reset` to `start`, at least */
    /* Checks the identity, and writes nothing to a stranger. */
    bool (*reset)(struct chip *chip, struct error *error);
    bool (*start)(struct chip *chip, struct error *error);
    /* Checks that the chip still has its set-up. */
    bool (*verify)(struct chip *chip, struct error *error);
    bool (*read)(struct chip *chip, struct batch *batch, struct error *error);
    bool (*stop)(struct chip *chip, struct error *error);
};

extern const struct driver max30102_driver;
extern const struct driver max30101_driver;
extern const struct driver max30105_driver;
extern const struct driver discrete_driver;
extern const struct driver adxl345_driver;
extern const struct driver qmc5883l_driver;
extern const struct driver hmc5883l_driver;
extern const struct driver tmp117_driver;
extern const struct driver lis3mdl_driver;
extern const struct driver mlx90614_driver;

/* NULL for an unknown name. */
const struct driver *driver_named(const char *name);

/* On the bus that its settings name. */
bool chip_open(struct chip *chip, const struct driver *driver, struct board *board,
               struct error *error);
/* Harmless on a chip that is not open. */
void chip_close(struct chip *chip);
/* On either bus. */
bool chip_read(struct chip *chip, uint8_t reg, uint8_t *bytes, size_t size, struct error *error);
bool chip_write_all(struct chip *chip, const struct register_value *values, size_t count,
                    struct error *error);

/* Always false: the error for an identity register that read `found`. */
bool chip_wrong_identity(struct register_value expected, uint8_t found, struct error *error);
/* Always false: the error for data that cannot be true. */
bool chip_corrupt(struct error *error);
/* Reads a register whose value is known. A wrong value counts only if it comes twice. */
bool chip_read_known(struct chip *chip, struct register_value expected, uint8_t *found,
                     struct error *error);
bool chip_check_identity(struct chip *chip, struct register_value expected, struct error *error);
bool chip_check_setting(struct chip *chip, struct register_value expected, struct error *error);
/* Reads the registers that tell what there is to fetch, and notes in the batch when that was. */
bool chip_read_status(struct chip *chip, uint8_t reg, uint8_t *bytes, size_t size,
                      struct batch *batch, struct error *error);

/* Appends a sample that has no flag and no channel yet. */
struct sample *batch_add(struct batch *batch);

struct vector_scale {
    float units_per_count;
    int limit_counts; /* from here on a sample is clipped */
};

/* One of X, Y and Z, each signed, low byte first. */
int vector_counts(const uint8_t bytes[2 * AXES], size_t axis);
/* Appends such a vector. Returns the largest magnitude, in counts. */
int batch_add_vector(struct batch *batch, const uint8_t bytes[2 * AXES], struct vector_scale scale,
                     const struct sensor_settings *settings);
