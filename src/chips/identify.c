#include "chips/identify.h"

#include <string.h>

#include "base/text.h"
#include "bus/i2c.h"
#include "bus/spi.h"

/* A chip's first answer after power-on is sometimes wrong. */
#define TRIES 3
#define MOST_BYTES 3
#define MOST_ADDRESSES 4
#define ADXL345_ID 0xe5
#define ADXL345_SPI_READ_ID 0x80
#define QMC5883L_CONTROL 0x09

enum proof {
    PROOF_BYTES,
    PROOF_LOW_12_BITS,  /* the rest is a revision */
    PROOF_NOT_FLOATING, /* its identity is 0xff, so another register must not be */
    PROOF_CHECKSUM,
};

static const struct identity {
    struct known_chip chip;
    uint8_t addresses[MOST_ADDRESSES], reg, size, bytes[MOST_BYTES];
    enum proof proof;
} identities[] = {
    {{"MAX30102", "max30102", SENSOR_OPTICAL,
      "A MAX30101 or MAX30105 reads the same, and works alike."},
     {0x57},
     0xff,
     1,
     {0x15},
     PROOF_BYTES},
    {{"MAX30100", NULL, SENSOR_OPTICAL,
      "It looks like a MAX30102 but is another chip. Replace it with a MAX30102."},
     {0x57},
     0xff,
     1,
     {0x11},
     PROOF_BYTES},
    {{"ADXL345", "adxl345", SENSOR_CHEST, NULL}, {0x53, 0x1d}, 0x00, 1, {ADXL345_ID}, PROOF_BYTES},
    {{"LIS3MDL", "lis3mdl", SENSOR_MAGNETOMETER, NULL}, {0x1c, 0x1e}, 0x0f, 1, {0x3d}, PROOF_BYTES},
    {{"HMC5883L", "hmc5883l", SENSOR_MAGNETOMETER, NULL},
     {0x1e},
     0x0a,
     3,
     {'H', '4', '3'},
     PROOF_BYTES},
    {{"QMC5883L", "qmc5883l", SENSOR_MAGNETOMETER, "It is often sold as an HMC5883L."},
     {0x0d},
     0x0d,
     1,
     {0xff},
     PROOF_NOT_FLOATING},
    {{"QMC5883P", NULL, SENSOR_MAGNETOMETER,
      "It is sold as an HMC5883L or QMC5883L, but is neither. Fit a LIS3MDL, or do without."},
     {0x2c},
     0x00,
     1,
     {0x80},
     PROOF_BYTES},
    {{"MLX90614", "mlx90614", SENSOR_THERMOMETER, NULL}, {0x5a}, 0x07, 3, {0}, PROOF_CHECKSUM},
    {{"TMP117", "tmp117", SENSOR_THERMOMETER, NULL},
     {0x48, 0x49, 0x4a, 0x4b},
     0x0f,
     2,
     {0x01, 0x17},
     PROOF_LOW_12_BITS},
};

/* In the order in which chips of a kind are given their roles. */
static const uint8_t addresses[IDENTIFY_PLACES] = {0x57, 0x53, 0x1d, 0x1c, 0x1e, 0x0d,
                                                   0x2c, 0x48, 0x49, 0x4a, 0x4b, 0x5a};

static bool proves(const struct identity *identity, const struct i2c_device *device,
                   const uint8_t *bytes)
{
    struct error unused;
    uint8_t control;

    switch (identity->proof) {
    case PROOF_LOW_12_BITS:
        return (bytes[0] & 0x0f) == identity->bytes[0] && bytes[1] == identity->bytes[1];
    case PROOF_NOT_FLOATING:
        return bytes[0] == identity->bytes[0] &&
               i2c_read(device, QMC5883L_CONTROL, &control, 1, &unused) && control != 0xff;
    case PROOF_CHECKSUM:
        return bytes[2] == i2c_read_word_pec(device->address, identity->reg, bytes);
    default:
        return memcmp(bytes, identity->bytes, identity->size) == 0;
    }
}

static void append_bytes(struct error *text, const char *lead, const uint8_t *bytes, size_t size)
{
    text_append(text->text, sizeof text->text, "%s 0x", lead);
    for (size_t i = 0; i < size; i++)
        text_append(text->text, sizeof text->text, "%02x", bytes[i]);
}

static void describe_mismatch(const struct identity *identity, const uint8_t *bytes,
                              struct error *text)
{
    append_bytes(text, "Register", &identity->reg, 1);
    append_bytes(text, " reads", bytes, identity->size);
    text_append(text->text, sizeof text->text, ", where the %s has", identity->chip.title);
    if (identity->proof == PROOF_CHECKSUM)
        text_append(text->text, sizeof text->text, " a right checksum");
    else
        append_bytes(text, "", identity->bytes, identity->size);
    text_append(text->text, sizeof text->text, "%s. ",
                identity->proof == PROOF_NOT_FLOATING ? ", but not in every register" : "");
}

static enum sighting_kind look_once(const struct i2c_device *device, struct sighting *sighting)
{
    unsigned timeouts = device->board->timeouts;
    uint8_t bytes[MOST_BYTES];

    *sighting->detail.text = '\0';
    for (const struct identity *known = identities; known < identities + COUNT_OF(identities);
         known++) {
        if (!memchr(known->addresses, device->address, MOST_ADDRESSES))
            continue;
        if (!i2c_read(device, known->reg, bytes, known->size, &sighting->detail))
            return device->board->timeouts == timeouts ? FOUND_NOTHING : FOUND_OBSTACLE;
        if (proves(known, device, bytes)) {
            sighting->chip = &known->chip;
            return FOUND_CHIP;
        }
        describe_mismatch(known, bytes, &sighting->detail);
    }
    text_append(sighting->detail.text, sizeof sighting->detail.text,
                "It is another chip; or, if that is all 00 or ff or keeps changing, check its "
                "joints, its supply and the pull-ups");
    return FOUND_STRANGER;
}

static struct sighting look_at_i2c(struct board *board, const char *bus, int address)
{
    struct sighting sighting = {.kind = FOUND_OBSTACLE, .address = address};
    struct i2c_device device;

    if (!i2c_open(&device, board, bus, address, &sighting.detail))
        return sighting;
    for (int try = 0; try < TRIES; try++) {
        sighting.kind = look_once(&device, &sighting);
        if (sighting.kind == FOUND_CHIP || sighting.kind == FOUND_OBSTACLE)
            break;
    }
    i2c_close(&device);
    return sighting;
}

/* Of our chips only the ADXL345 can be on SPI and has an identity. */
static struct sighting look_at_spi(struct board *board, const char *bus)
{
    static const struct known_chip adxl345 = {"ADXL345", "adxl345", SENSOR_CHEST, NULL};
    struct sighting sighting = {.kind = FOUND_OBSTACLE, .address = -1};
    struct spi_device device;

    if (!spi_open(&device, board, bus, (struct spi_format){.mode = 3, .clock_hz = 1000000},
                  &sighting.detail))
        return sighting;
    for (int try = 0; try < TRIES && !sighting.chip; try++) {
        uint8_t bytes[] = {ADXL345_SPI_READ_ID, 0};

        if (!spi_exchange(&device, bytes, sizeof bytes, &sighting.detail))
            break;
        sighting.chip = bytes[1] == ADXL345_ID ? &adxl345 : NULL;
        sighting.kind = sighting.chip ? FOUND_CHIP : FOUND_NOTHING;
        error_set(&sighting.detail,
                  "register 0x00 reads 0x%02x, where the ADXL345 has 0x%02x. Check its power and "
                  "the four SPI wires",
                  bytes[1], ADXL345_ID);
    }
    spi_close(&device);
    return sighting;
}

size_t identify_bus(struct board *board, const char *bus,
                    struct sighting sightings[IDENTIFY_PLACES])
{
    if (spi_is_bus(bus)) {
        sightings[0] = look_at_spi(board, bus);
        return 1;
    }
    for (size_t i = 0; i < IDENTIFY_PLACES; i++)
        sightings[i] = look_at_i2c(board, bus, addresses[i]);
    return IDENTIFY_PLACES;
}
