#include "chips/magnetometer.h"

#include <stdlib.h>
#include <string.h>

/* More than the fastest turn of the trunk changes between two conversions. */
#define REREAD_TOLERANCE_UT 20

static const struct identity {
    const char *name;
    int address;
    uint8_t reg;
    const char *bytes;
} identities[] = {
    {"qmc5883l", 0x0d, 0x0d, "\xff"}, {"lis3mdl", 0x1c, 0x0f, "\x3d"},
    {"hmc5883l", 0x1e, 0x0a, "H43"},  {"lis3mdl", 0x1e, 0x0f, "\x3d"},
    {"qmc5883p", 0x2c, 0x00, "\x80"},
};

static bool answers(struct board *board, const char *bus, const struct identity *identity)
{
    size_t size = strlen(identity->bytes);
    struct i2c_device device;
    struct error ignored;
    uint8_t found[3];
    bool is_there = i2c_open(&device, board, bus, identity->address, &ignored) &&
                    i2c_read(&device, identity->reg, found, size, &ignored) &&
                    memcmp(found, identity->bytes, size) == 0;

    i2c_close(&device);
    return is_there;
}

bool magnetometer_name_look_alike(const struct chip *chip, const char *expected,
                                  struct error *error)
{
    struct board *board = chip->i2c.board;

    /* On a stuck bus each look would hold up all the sensors. */
    for (size_t i = 0; i < COUNT_OF(identities) && board->timeouts == chip->timeouts_before; i++) {
        const struct identity *other = &identities[i];
        bool is_same = other->address == chip->i2c.address && strcmp(other->name, expected) == 0;

        if (is_same || !answers(board, chip->settings->bus, other))
            continue;
        if (!driver_named(other->name))
            return error_set(error,
                             "it is not there, but a %s answers at 0x%02x. That chip has other "
                             "registers: fit a LIS3MDL, a QMC5883L or an HMC5883L",
                             other->name, (unsigned)other->address);
        return error_set(error,
                         "it is not there, but a %s answers at 0x%02x. Set `chip = %s` and "
                         "`address = 0x%02x`",
                         other->name, (unsigned)other->address, other->name,
                         (unsigned)other->address);
    }
    return false;
}

bool magnetometer_add(const struct chip *chip, const uint8_t field[2 * AXES],
                      const uint8_t again[2 * AXES], struct vector_scale scale, struct batch *batch,
                      struct error *error)
{
    for (size_t axis = 0; axis < AXES; axis++) {
        int counts = abs(vector_counts(field, axis) - vector_counts(again, axis));

        if ((float)counts * scale.units_per_count > REREAD_TOLERANCE_UT)
            return chip_corrupt(error);
    }
    batch_add_vector(batch, field, scale, chip->settings);
    return true;
}
