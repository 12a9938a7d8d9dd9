/* Tells chips by their identity registers. It only reads. */
#pragma once

#include "bus/board.h"
#include "chips/sensor_settings.h"

#define IDENTIFY_PLACES 12

struct known_chip {
    const char *title;
    const char *name;      /* as `chip` in the settings; NULL if it cannot be driven */
    enum sensor_id sensor; /* SENSOR_CHEST stands for any accelerometer */
    const char *remark;    /* may be NULL */
};

enum sighting_kind {
    FOUND_NOTHING,
    FOUND_CHIP,
    FOUND_STRANGER,
    FOUND_OBSTACLE, /* the place could not be looked at */
};

struct sighting {
    enum sighting_kind kind;
    int address; /* -1 on SPI */
    const struct known_chip *chip;
    struct error detail; /* unless a chip was found */
};

/* Looks at each address that a known chip can have. Returns how many there are. */
size_t identify_bus(struct board *board, const char *bus,
                    struct sighting sightings[IDENTIFY_PLACES]);
