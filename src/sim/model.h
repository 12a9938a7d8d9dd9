/*
 * A chip as its registers show it. The models share no register names with the drivers, so that
 * a wrong number in one is not copied into the other.
 */
#pragma once

#include <stddef.h>

#include "chips/sensor_settings.h"
#include "sim/noise.h"
#include "sim/wearer.h"

#define MODEL_REGISTERS 256
#define MODEL_FIFO_DEPTH 32
#define MODEL_SAMPLE_BYTES 6 /* of three axes */
#define MODEL_ENTRY_BYTES 9  /* of three LEDs */

enum fault {
    FAULT_NONE,
    FAULT_UNPLUGGED,
    FAULT_TIMEOUT,
    FAULT_CORRUPT,
    FAULT_WRONG_ID,
    FAULT_FROZEN,
    FAULT_KERNEL_DRIVER,
    FAULT_NO_PERMISSION,
    FAULT_NO_BUS,
    FAULT_IO_ERROR,
    FAULT_STUCK_BUS,
    FAULT_FLOATING,
    FAULT_FLAKY,
    FAULT_STUCK_AXIS,
    FAULT_PINNED_AXIS,
    FAULT_STALL,     /* over after one transfer */
    FAULT_BROWN_OUT, /* over at once */
};

/* All that a loss of power clears. */
struct model_memory {
    uint8_t registers[MODEL_REGISTERS];
    uint8_t fifo[MODEL_FIFO_DEPTH][MODEL_ENTRY_BYTES];
    int fifo_oldest, fifo_count;
    double busy_until_s; /* with a reset */
};

struct model {
    const struct model_type *type;
    enum sensor_id sensor;
    struct sensor_settings place; /* it is wired and mounted as the settings say */
    const struct wearer *wearer;
    const struct sim_line *lines; /* the board's */
    struct spi_format spi_format; /* that it is spoken to in */
    struct noise noise;
    enum fault fault;
    struct axis_errors errors; /* its real ones, whatever the settings say */
    uint8_t last_x[2];         /* what a stuck axis goes on giving */
    double now_s;
    double period_s, next_sample_s; /* no period: idle */
    struct model_memory memory;
};

/* A chip may lack any of the functions. */
struct model_type {
    const char *name;
    int address;                     /* where it is when it stands in for another */
    int spi_modes, top_spi_clock_hz; /* a bit for each mode */
    bool has_fifo;
    /* Sets the registers that do not start as 0. */
    void (*power_on)(struct model *model);
    /* By its registers and its clock's error; 0 when it is idle. */
    double (*rate_hz)(const struct model *model);
    void (*convert)(struct model *model, double time_s);
    void (*read)(struct model *model, uint8_t reg, uint8_t *bytes, size_t size);
    void (*write)(struct model *model, uint8_t reg, uint8_t value);
    void (*write_word)(struct model *model, uint8_t reg, uint16_t word);
    void (*exchange)(struct model *model, uint8_t *bytes, size_t size);
    bool (*interrupt_is_low)(const struct model *model);
};

extern const struct model_type max30102_model;
extern const struct model_type max30101_model;
extern const struct model_type max30105_model;
extern const struct model_type discrete_model;
extern const struct model_type adxl345_model;
extern const struct model_type qmc5883l_model;
extern const struct model_type qmc5883p_model;
extern const struct model_type hmc5883l_model;
extern const struct model_type tmp117_model;
extern const struct model_type lis3mdl_model;
extern const struct model_type mlx90614_model;

/* `stand_in` names a chip that is there in place of the settings' own, or is NULL. */
void model_init(struct model *model, enum sensor_id sensor, const struct sensor_settings *place,
                const char *stand_in, const struct wearer *wearer, int seed);
/* Makes the samples that are due up to then. */
void model_run_until(struct model *model, double time_s);
/* Call after a change to anything that its rate depends on. */
void model_retune(struct model *model);
void model_set_fault(struct model *model, enum fault fault);
/* These return 0 or a negative errno. */
int model_open(const struct model *model);
int model_read(struct model *model, uint8_t reg, uint8_t *bytes, size_t size);
int model_write(struct model *model, uint8_t reg, uint8_t value);
int model_write_word(struct model *model, uint8_t reg, uint16_t word);
int model_exchange(struct model *model, uint8_t *bytes, size_t size);

/* For the models themselves. */
void model_power_cycle(struct model *model);
/* The new entry, to be filled in; a full FIFO drops its oldest. */
uint8_t *model_fifo_push(struct model *model);
/* The FIFO must not be empty. */
const uint8_t *model_fifo_pop(struct model *model);
/* Turns what a perfect chip would feel into this one's own axes, with its errors. */
void model_feel(const struct model *model, const float felt[AXES], float chip[AXES]);
void model_feel_field(struct model *model, double time_s, float noise_ut, float ut[AXES]);
/* Gives a finished sample the faults of an axis. */
void model_break_axis(struct model *model, uint8_t bytes[MODEL_SAMPLE_BYTES], int limit);
/* Rounds and limits to -limit .. limit - 1, low byte first. */
void model_put_signed(uint8_t bytes[2], float counts, int limit);
