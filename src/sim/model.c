#include "sim/model.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#define FLAKY_ONE_READ_IN 100

static const struct model_type *type_named(const char *name)
{
    static const struct model_type *const types[] = {
        &max30102_model, &adxl345_model, &max30101_model, &max30105_model,
        &discrete_model, &lis3mdl_model, &qmc5883l_model, &qmc5883p_model,
        &hmc5883l_model, &tmp117_model,  &mlx90614_model, NULL};
    const struct model_type *const *type = types;

    while (*type && strcmp((*type)->name, name) != 0)
        type++;
    return *type;
}

void model_init(struct model *model, enum sensor_id sensor, const struct sensor_settings *place,
                const char *stand_in, const struct wearer *wearer, int seed)
{
    *model =
        (struct model){.type = type_named(stand_in ? stand_in : sensor_chip_name(sensor, place)),
                       .sensor = sensor,
                       .place = *place,
                       .wearer = wearer,
                       .errors = AXIS_ERRORS_NONE,
                       .noise = {(uint64_t)seed * SENSOR_COUNT + sensor}};
    assert(model->type);
    if (stand_in)
        model->place.address = model->type->address;
    model_power_cycle(model);
}

void model_power_cycle(struct model *model)
{
    model->memory = (struct model_memory){0};
    model->period_s = 0;
    if (model->type->power_on)
        model->type->power_on(model);
}

void model_retune(struct model *model)
{
    bool runs = model->type->rate_hz && model->fault != FAULT_FROZEN;
    double rate_hz = runs ? model->type->rate_hz(model) : 0;
    bool was_idle = model->period_s == 0;

    model->period_s = rate_hz > 0 ? 1 / rate_hz : 0;
    if (was_idle)
        model->next_sample_s = model->now_s + model->period_s;
}

void model_run_until(struct model *model, double time_s)
{
    model->now_s = time_s;
    if (model->period_s == 0 || model->next_sample_s > time_s)
        return;
    /* Without a FIFO nobody can see any but the last. */
    if (!model->type->has_fifo)
        model->next_sample_s +=
            fmax(0, floor((time_s - model->next_sample_s) / model->period_s) - 1) * model->period_s;
    while (model->next_sample_s <= time_s) {
        model->type->convert(model, model->next_sample_s);
        model->next_sample_s += model->period_s;
    }
}

void model_set_fault(struct model *model, enum fault fault)
{
    if (fault == FAULT_BROWN_OUT || fault == FAULT_UNPLUGGED || model->fault == FAULT_UNPLUGGED)
        model_power_cycle(model);
    model->fault = fault == FAULT_BROWN_OUT ? FAULT_NONE : fault;
    model_retune(model);
}

int model_open(const struct model *model)
{
    switch (model->fault) {
    case FAULT_KERNEL_DRIVER:
        return -EBUSY;
    case FAULT_NO_PERMISSION:
        return -EACCES;
    case FAULT_NO_BUS:
        return -ENOENT;
    default:
        return 0;
    }
}

static int transfer_result(const struct model *model)
{
    if (model->fault == FAULT_UNPLUGGED)
        return -EREMOTEIO;
    return model->fault == FAULT_IO_ERROR ? -EIO : 0;
}

static void spoil(struct model *model, uint8_t *bytes, size_t size)
{
    if (model->fault == FAULT_FLOATING)
        memset(bytes, 0xff, size);
    if (model->fault == FAULT_CORRUPT ||
        (model->fault == FAULT_FLAKY && noise_bits(&model->noise) % FLAKY_ONE_READ_IN == 0))
        for (size_t i = 0; i < size; i++)
            bytes[i] = (uint8_t)noise_bits(&model->noise);
}

int model_read(struct model *model, uint8_t reg, uint8_t *bytes, size_t size)
{
    int result = transfer_result(model);

    if (result < 0)
        return result;
    model->type->read(model, reg, bytes, size);
    spoil(model, bytes, size);
    return 0;
}

int model_write(struct model *model, uint8_t reg, uint8_t value)
{
    int result = transfer_result(model);

    if (result < 0)
        return result;
    if (model->type->write)
        model->type->write(model, reg, value);
    model_retune(model);
    return 0;
}

int model_write_word(struct model *model, uint8_t reg, uint16_t word)
{
    if (!model->type->write_word)
        return model_write(model, reg, word >> 8);

    int result = transfer_result(model);

    if (result == 0)
        model->type->write_word(model, reg, word);
    model_retune(model);
    return result;
}

/* On SPI a chip that is missing, or spoken to in the wrong way, gives no error. */
int model_exchange(struct model *model, uint8_t *bytes, size_t size)
{
    const struct model_type *type = model->type;

    if (model->fault == FAULT_IO_ERROR)
        return -EIO;
    if (model->fault == FAULT_UNPLUGGED || !(type->spi_modes >> model->spi_format.mode & 1) ||
        model->spi_format.clock_hz > type->top_spi_clock_hz) {
        memset(bytes, 0, size);
        return 0;
    }
    type->exchange(model, bytes, size);
    model_retune(model);
    spoil(model, bytes, size);
    return 0;
}

uint8_t *model_fifo_push(struct model *model)
{
    struct model_memory *memory = &model->memory;

    if (memory->fifo_count == MODEL_FIFO_DEPTH)
        model_fifo_pop(model);
    return memory->fifo[(memory->fifo_oldest + memory->fifo_count++) % MODEL_FIFO_DEPTH];
}

const uint8_t *model_fifo_pop(struct model *model)
{
    struct model_memory *memory = &model->memory;
    const uint8_t *entry = memory->fifo[memory->fifo_oldest];

    memory->fifo_oldest = (memory->fifo_oldest + 1) % MODEL_FIFO_DEPTH;
    memory->fifo_count--;
    return entry;
}

void model_feel(const struct model *model, const float felt[AXES], float chip[AXES])
{
    axes_to_chip(&model->place.axes, felt, chip);
    axis_errors_add(&model->errors, chip);
}

void model_feel_field(struct model *model, double time_s, float noise_ut, float ut[AXES])
{
    float felt[AXES];

    wearer_field(model->wearer, time_s, felt);
    model_feel(model, felt, ut);
    for (size_t axis = 0; axis < AXES; axis++)
        ut[axis] += noise_ut * noise_normal(&model->noise);
}

void model_break_axis(struct model *model, uint8_t bytes[MODEL_SAMPLE_BYTES], int limit)
{
    if (model->fault == FAULT_PINNED_AXIS)
        model_put_signed(bytes, (float)limit, limit);
    else if (model->fault == FAULT_STUCK_AXIS)
        memcpy(bytes, model->last_x, sizeof model->last_x);
    else
        memcpy(model->last_x, bytes, sizeof model->last_x);
}

void model_put_signed(uint8_t bytes[2], float counts, int limit)
{
    long rounded = lrintf(counts);
    uint16_t word = (uint16_t)(rounded < -limit ? -limit : rounded >= limit ? limit - 1 : rounded);

    bytes[0] = word & 0xff;
    bytes[1] = word >> 8;
}
