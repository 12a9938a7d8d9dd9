/*
 * Usage: umockdev-wrapper mock-i2c SETTINGS PROGRAM [ARGUMENT...]
 *
 * Runs the program with a /dev/i2c-1, SPI devices and a GPIO chip that hold the simulator's
 * chips, in real time, as the settings file has them. SIGUSR1 presses the help button or lets it
 * go, and SIGUSR2 the activity button. Passes on SIGTERM and the exit status, and at the end prints
 * what state each chip and output was left in.
 */
#include "mock.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXIT_NOT_RUN 127
#define PUMP_NS 5000000
#define LINES_LIBRARY "mock-lines.so"

struct device {
    struct mock *mock;
    const char *node;
    mock_answer answer;
};

UMockdevIoctlData *mock_follow(UMockdevIoctlData *parent, size_t offset, size_t size)
{
    UMockdevIoctlData *data = umockdev_ioctl_data_resolve(parent, offset, size, NULL);

    g_assert_nonnull(data);
    g_object_unref(data);
    return data;
}

void *mock_argument(UMockdevIoctlClient *client, size_t size)
{
    return mock_follow(umockdev_ioctl_client_get_arg(client), 0, size)->data;
}

static gboolean handle_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *context)
{
    const struct device *device = context;

    (void)handler;
    g_mutex_lock(&device->mock->lock);
    int result = device->answer(device->mock, device->node, client);

    g_mutex_unlock(&device->mock->lock);
    umockdev_ioctl_client_complete(client, result < 0 ? -1 : result, result < 0 ? -result : 0);
    return TRUE;
}

void mock_add_device(struct mock *mock, const char *node, const char *subsystem, int major,
                     int minor, mock_answer answer)
{
    g_autofree char *name = g_path_get_basename(node);
    g_autofree char *description =
        g_strdup_printf("P: /devices/%s\nN: %s\nE: SUBSYSTEM=%s\nE: DEVNAME=%s\nA: dev=%d:%d\\n\n",
                        name, name, subsystem, node, major, minor);
    g_autoptr(UMockdevIoctlBase) handler = umockdev_ioctl_base_new();
    g_autoptr(GError) error = NULL;
    struct device *device = g_new(struct device, 1);

    *device = (struct device){mock, node, answer};
    g_object_set_data_full(G_OBJECT(handler), "device", device, g_free);
    g_signal_connect(handler, "handle-ioctl", G_CALLBACK(handle_ioctl), device);
    if (!umockdev_testbed_add_from_string(mock->testbed, description, &error) ||
        !umockdev_testbed_attach_ioctl(mock->testbed, node, handler, &error))
        g_error("%s: %s", node, error->message);
}

static pid_t start(char **command, const sigset_t *blocked)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *directory = g_path_get_dirname(self);
    g_autofree char *preload =
        g_strdup_printf("%s/" LINES_LIBRARY ":%s", directory, getenv("LD_PRELOAD"));
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "LD_PRELOAD", preload, TRUE);
    pid_t child = fork();

    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        sigprocmask(SIG_UNBLOCK, blocked, NULL);
        execve(command[0], command, environment);
        _exit(EXIT_NOT_RUN);
    }
    return child;
}

static int run(struct mock *mock, char **command, const sigset_t *signals)
{
    pid_t child = start(command, signals);
    int status = 0;

    if (child < 0)
        return EXIT_NOT_RUN;
    while (waitpid(child, &status, WNOHANG) == 0) {
        int caught = sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = PUMP_NS});

        if (caught == SIGTERM)
            kill(child, caught);
        g_mutex_lock(&mock->lock);
        if (caught == SIGUSR1 || caught == SIGUSR2) {
            sim_board_toggle_button(mock->board, caught == SIGUSR1);
            printf("mock-i2c: a button moves\n");
        }
        mock_gpio_pump(mock);
        g_mutex_unlock(&mock->lock);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

static int serve(struct mock *mock, char **command)
{
    sigset_t signals;

    /* Before umockdev starts its threads, which inherit the mask. */
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGUSR1);
    sigaddset(&signals, SIGUSR2);
    sigprocmask(SIG_BLOCK, &signals, NULL);

    g_autoptr(UMockdevTestbed) testbed = umockdev_testbed_new();

    mock->testbed = testbed;
    mock_i2c_add(mock);
    mock_spi_add(mock);
    mock_gpio_add(mock);
    return run(mock, command, &signals);
}

int main(int argc, char **argv)
{
    static struct mock mock;
    struct settings *settings = &mock.settings;
    struct timeline timeline = timeline_real();
    struct error error;

    /* Without the wrapper, the program would open the machine's own bus. */
    if (argc < 3 || !getenv("LD_PRELOAD"))
        error_set(&error, "usage: umockdev-wrapper mock-i2c SETTINGS PROGRAM [ARGUMENT...]");
    else if (settings_load(settings, &(struct settings_request){.path = argv[1]}, &error))
        mock.board = sim_board_new(&settings->simulation, settings->sensors, &timeline, &error);
    if (!mock.board) {
        fprintf(stderr, "mock-i2c: %s\n", error.text);
        return EXIT_NOT_RUN;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);

    int status = serve(&mock, argv + 2);

    g_mutex_lock(&mock.lock);
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++)
        if (settings->sensors[id].fitted)
            printf("mock-i2c: %s is %s\n", sensor_names[id],
                   sim_board_is_sampling(mock.board, id) ? "sampling" : "idle");
    mock_i2c_report();
    mock_gpio_report(&mock);
    board_free(mock.board);
    return status;
}
