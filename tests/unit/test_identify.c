#include <errno.h>
#include <string.h>

#include "chips/identify.h"
#include "unit/suite.h"

#define ADXL345_ADDRESS 0x53

/* A bus with one chip, whose identity reads as the next of these each time. */
static const uint8_t *answers;

static int open_any(struct board *board, const char *bus, int address)
{
    (void)board;
    (void)bus;
    return address;
}

static void close_any(struct board *board, int handle)
{
    (void)board;
    (void)handle;
}

static int read_next(struct board *board, int handle, int address, uint8_t reg, uint8_t *bytes,
                     size_t size)
{
    (void)board;
    (void)handle;
    (void)reg;
    if (address != ADXL345_ADDRESS)
        return -EREMOTEIO;
    memset(bytes, *answers++, size);
    return 0;
}

static struct sighting sight(const uint8_t *identities)
{
    /* With no way to write, a write would crash the test. */
    static const struct board_operations operations = {
        .i2c_open = open_any, .bus_close = close_any, .i2c_read = read_next};
    struct board board = {.operations = &operations};
    struct sighting sightings[IDENTIFY_PLACES], found = {0};

    answers = identities;
    for (size_t i = identify_bus(&board, "/dev/i2c-1", sightings); i-- > 0;)
        if (sightings[i].kind != FOUND_NOTHING)
            found = sightings[i];
    ck_assert_int_eq(found.address, ADXL345_ADDRESS);
    return found;
}

START_TEST(one_bad_first_read_does_not_hide_a_chip)
{
    struct sighting found = sight((const uint8_t[]){0x00, 0xe5, 0xe5});

    ck_assert_int_eq(found.kind, FOUND_CHIP);
    ck_assert_str_eq(found.chip->name, "adxl345");
}
END_TEST

START_TEST(an_identity_of_zero_is_shown_with_what_was_expected)
{
    struct sighting found = sight((const uint8_t[]){0, 0, 0});

    ck_assert_int_eq(found.kind, FOUND_STRANGER);
    ck_assert_ptr_nonnull(strstr(found.detail.text, "reads 0x00, where the ADXL345 has 0xe5"));
    ck_assert_ptr_nonnull(strstr(found.detail.text, "pull-ups"));
}
END_TEST

SUITE(identify)
{
    tcase_add_test(tests, one_bad_first_read_does_not_hide_a_chip);
    tcase_add_test(tests, an_identity_of_zero_is_shown_with_what_was_expected);
}
