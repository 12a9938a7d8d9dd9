/*
 * Usage: umockdev-wrapper mock-i2c SETTINGS PROGRAM [ARGUMENT...]
 *
 * Runs the program with a /dev/i2c-1 that holds the simulator's chips, in real time, as the
 * settings file has them. Passes on SIGTERM and the exit status, and at the end prints what state
 * each chip was left in.
 */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <umockdev.h>
#include <unistd.h>

#include "config/settings.h"

#define BUS "/dev/i2c-1"
#define ADDRESS_KEY "i2c-address"
#define EXIT_NOT_RUN 127

static const char device_description[] =
    "P: /devices/i2c-1\nN: i2c-1\nE: SUBSYSTEM=i2c-dev\nE: DEVNAME=" BUS "\nA: dev=89:1\n";

/* The calls come on umockdev's own thread. */
static GMutex board_lock;
static unsigned long adapter_timeout_ms = 1000;
static volatile sig_atomic_t child;

static int select_address(struct board *board, UMockdevIoctlClient *client)
{
    int address = (int)*(unsigned long *)umockdev_ioctl_client_get_arg(client)->data;
    int handle = board->operations->i2c_open(board, BUS, address);

    g_object_set_data(G_OBJECT(client), ADDRESS_KEY, GINT_TO_POINTER(address));
    return handle < 0 ? handle : 0;
}

/* Fetches what a pointer in the program points to. The parent keeps the result alive. */
static UMockdevIoctlData *follow(UMockdevIoctlData *parent, size_t offset, size_t size)
{
    UMockdevIoctlData *data = umockdev_ioctl_data_resolve(parent, offset, size, NULL);

    g_assert_nonnull(data);
    g_object_unref(data);
    return data;
}

/* Takes only what a Raspberry Pi and these chips all take: a register's number, then one read. */
static int transfer(struct board *board, UMockdevIoctlData *argument)
{
    UMockdevIoctlData *call = follow(argument, 0, sizeof(struct i2c_rdwr_ioctl_data));

    if (((struct i2c_rdwr_ioctl_data *)call->data)->nmsgs != 2)
        return -EOPNOTSUPP;

    UMockdevIoctlData *list =
        follow(call, offsetof(struct i2c_rdwr_ioctl_data, msgs), 2 * sizeof(struct i2c_msg));
    const struct i2c_msg *out = (struct i2c_msg *)list->data, *in = out + 1;

    if (out->flags != 0 || out->len != 1 || in->flags != I2C_M_RD || in->addr != out->addr)
        return -EOPNOTSUPP;

    uint8_t reg = *follow(list, offsetof(struct i2c_msg, buf), 1)->data;
    uint8_t *bytes = follow(list, sizeof *out + offsetof(struct i2c_msg, buf), in->len)->data;
    int handle = board->operations->i2c_open(board, BUS, in->addr);
    int result = handle < 0
                     ? handle
                     : board->operations->i2c_read(board, handle, in->addr, reg, bytes, in->len);

    return result < 0 ? result : 2;
}

static int write_data(struct board *board, UMockdevIoctlClient *client)
{
    UMockdevIoctlData *call =
        follow(umockdev_ioctl_client_get_arg(client), 0, sizeof(struct i2c_smbus_ioctl_data));
    const struct i2c_smbus_ioctl_data *request = (struct i2c_smbus_ioctl_data *)call->data;

    bool is_word = request->size == I2C_SMBUS_WORD_DATA;

    if (request->read_write != I2C_SMBUS_WRITE ||
        !(is_word || request->size == I2C_SMBUS_BYTE_DATA))
        return -EOPNOTSUPP;

    const uint8_t *wire =
        follow(call, offsetof(struct i2c_smbus_ioctl_data, data), 1 + is_word)->data;
    int address = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(client), ADDRESS_KEY));
    int handle = board->operations->i2c_open(board, BUS, address);

    if (handle < 0)
        return handle;
    if (is_word)
        return board->operations->i2c_write_word(board, handle, request->command,
                                                 wire[0] << 8 | wire[1]);
    return board->operations->i2c_write(board, handle, request->command, wire[0]);
}

static int answer(struct board *board, UMockdevIoctlClient *client)
{
    switch (umockdev_ioctl_client_get_request(client)) {
    case I2C_SLAVE:
        return select_address(board, client);
    case I2C_TIMEOUT:
        adapter_timeout_ms = 10 * *(unsigned long *)umockdev_ioctl_client_get_arg(client)->data;
        return 0;
    case I2C_RDWR:
        return transfer(board, umockdev_ioctl_client_get_arg(client));
    case I2C_SMBUS:
        return write_data(board, client);
    default:
        return -ENOTTY;
    }
}

static gboolean handle_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *board)
{
    (void)handler;
    g_mutex_lock(&board_lock);
    int result = answer(board, client);

    g_mutex_unlock(&board_lock);
    umockdev_ioctl_client_complete(client, result < 0 ? -1 : result, result < 0 ? -result : 0);
    return TRUE;
}

static void pass_on(int signal_number)
{
    kill(child, signal_number);
}

static int run(char **command)
{
    int status = 0;

    child = fork();
    if (child < 0)
        return EXIT_NOT_RUN;
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execv(command[0], command);
        _exit(EXIT_NOT_RUN);
    }
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = pass_on, .sa_flags = SA_RESTART}, NULL);
    if (waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
        return EXIT_FAILURE;
    return WEXITSTATUS(status);
}

static int serve(struct board *board, char **command)
{
    g_autoptr(UMockdevTestbed) testbed = umockdev_testbed_new();
    g_autoptr(UMockdevIoctlBase) handler = umockdev_ioctl_base_new();
    g_autoptr(GError) error = NULL;

    g_signal_connect(handler, "handle-ioctl", G_CALLBACK(handle_ioctl), board);
    if (!umockdev_testbed_add_from_string(testbed, device_description, &error) ||
        !umockdev_testbed_attach_ioctl(testbed, BUS, handler, &error)) {
        fprintf(stderr, "mock-i2c: %s\n", error->message);
        return EXIT_NOT_RUN;
    }
    return run(command);
}

int main(int argc, char **argv)
{
    static struct settings settings;
    struct timeline timeline = timeline_real();
    struct board *board = NULL;
    struct error error;

    /* Without the wrapper, the program would open the machine's own bus. */
    if (argc < 3 || !getenv("LD_PRELOAD"))
        error_set(&error, "usage: umockdev-wrapper mock-i2c SETTINGS PROGRAM [ARGUMENT...]");
    else if (settings_load(&settings, &(struct settings_request){.path = argv[1]}, &error))
        board = sim_board_new(&settings.simulation, settings.sensors, &timeline, &error);
    if (!board) {
        fprintf(stderr, "mock-i2c: %s\n", error.text);
        return EXIT_NOT_RUN;
    }

    int status = serve(board, argv + 2);

    g_mutex_lock(&board_lock);
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++)
        if (settings.sensors[id].fitted)
            printf("mock-i2c: %s is %s\n", sensor_names[id],
                   sim_board_is_sampling(board, id) ? "sampling" : "idle");
    printf("mock-i2c: the time-out is %lu ms\n", adapter_timeout_ms);
    board_free(board);
    return status;
}
