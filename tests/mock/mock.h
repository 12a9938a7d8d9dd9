/* What the mocked devices share. Each answers ioctls from the simulator's board. */
#pragma once

#include <umockdev.h>

#include "config/settings.h"

struct mock {
    struct settings settings;
    struct board *board;
    UMockdevTestbed *testbed;
    GMutex lock; /* the calls come on umockdev's own thread */
};

/* Returns the ioctl's result, or a negative errno. */
typedef int (*mock_answer)(struct mock *mock, const char *node, UMockdevIoctlClient *client);

/* `node` is its path under /dev, and must outlive the mock. */
void mock_add_device(struct mock *mock, const char *node, const char *subsystem, int major,
                     int minor, mock_answer answer);
/* Fetches what a pointer in the program points to. The parent keeps the result alive. */
UMockdevIoctlData *mock_follow(UMockdevIoctlData *parent, size_t offset, size_t size);
/* The same for the ioctl's own argument. */
void *mock_argument(UMockdevIoctlClient *client, size_t size);

void mock_i2c_add(struct mock *mock);
void mock_i2c_report(void);
void mock_spi_add(struct mock *mock);
void mock_gpio_add(struct mock *mock);
/* Passes new edges on to the program. */
void mock_gpio_pump(struct mock *mock);
void mock_gpio_report(const struct mock *mock);
