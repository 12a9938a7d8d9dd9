#include <ctype.h>
#include <dirent.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "chips/identify.h"
#include "ctl/commands.h"
#include "ctl/live.h"
#include "os/log.h"

/* Pins 3 and 5. A Pi's other buses serve HDMI, the camera and a HAT's EEPROM. */
#define HEADER_BUS "/dev/i2c-1"
#define MOST_BUSES 16
#define COMMENT_WIDTH 96
#define COMMENT_SIZE 1024

struct request {
    struct live_options live;
    size_t bus_count;
    const char *buses[MOST_BUSES];
};

struct placement {
    const struct known_chip *chip; /* NULL: none was found for this sensor */
    const char *bus;
    int address;
};

static bool has_bus(const struct request *request, const char *bus)
{
    for (size_t i = 0; i < request->bus_count; i++)
        if (strcmp(request->buses[i], bus) == 0)
            return true;
    return false;
}

static void add_bus(struct request *request, const char *bus)
{
    if (!has_bus(request, bus))
        request->buses[request->bus_count++] = bus;
}

static bool take_bus(void *context, const char *argument, struct error *error)
{
    struct request *request = context;

    for (const char *letter = argument; *letter; letter++)
        if (!isgraph((unsigned char)*letter))
            return error_set(error, "a device's path has no spaces");
    if (*argument != '/' || strlen(argument) >= SENSOR_BUS_PATH_SIZE)
        return error_set(error, "'%.40s' is not a device, such as /dev/i2c-3", argument);
    if (request->bus_count == MOST_BUSES)
        return error_set(error, "it can be given %d times at most", MOST_BUSES);
    add_bus(request, argument);
    return true;
}

static const struct command_option options[] = {
    {"bus", "DEVICE", "look only at this I2C or SPI device; may be repeated", take_bus},
    {"simulate", NULL, "look at simulated chips", live_take_simulate},
};

static const struct command_syntax syntax = {
    .name = "vitalsctl probe",
    .usage = "[OPTION]... > FILE",
    .summary = "Find the sensors that are wired up, and print settings for them.",
    .options = options,
    .option_count = COUNT_OF(options),
};

/* Wrapped, since a settings file's lines are short. A problem is logged too, if it would be missed.
 */
PRINTF_LIKE(2, 3) static void comment(bool is_problem, const char *format, ...)
{
    char text[COMMENT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (is_problem && !isatty(STDOUT_FILENO))
        log_warning("%s", text);
    for (const char *rest = text; *rest; rest += strspn(rest, " ")) {
        size_t length = strnlen(rest, COMMENT_WIDTH);

        while (length > 1 && rest[length] && rest[length] != ' ')
            length--;
        length = length > 1 ? length : strnlen(rest, COMMENT_WIDTH);
        printf("# %s%.*s\n", rest == text ? "" : "  ", (int)length, rest);
        rest += length;
    }
}

/* Returns whether a role was left for it. */
static bool place(struct placement placements[SENSOR_COUNT], struct placement found)
{
    static const enum sensor_id accelerometers[] = {SENSOR_CHEST, SENSOR_WRIST, SENSOR_CHEST2};
    enum sensor_id sensor = found.chip->sensor;

    for (size_t i = 1; found.chip->sensor == SENSOR_CHEST && placements[sensor].chip &&
                       i < COUNT_OF(accelerometers);
         i++)
        sensor = accelerometers[i];
    if (placements[sensor].chip)
        return false;
    placements[sensor] = found;
    return true;
}

static void report_sighting(const char *bus, const struct sighting *sighting,
                            struct placement placements[SENSOR_COUNT])
{
    const struct known_chip *chip = sighting->chip;
    char where[COMMENT_SIZE] = "";

    if (sighting->address >= 0)
        text_append(where, sizeof where, "0x%02x on ", (unsigned)sighting->address);
    text_append(where, sizeof where, "%s", bus);
    if (sighting->kind == FOUND_OBSTACLE)
        comment(true, "%s: %s.", where, sighting->detail.text);
    else if (sighting->kind == FOUND_STRANGER)
        comment(true, "%s: something answers, but is not known. %s.", where, sighting->detail.text);
    else if (chip && !chip->name)
        comment(true, "%s: %s, which cannot be used. %s", where, chip->title, chip->remark);
    else if (chip && !place(placements, (struct placement){chip, bus, sighting->address}))
        comment(true, "%s: %s, left out because there is one of its kind already.", where,
                chip->title);
    else if (chip)
        comment(false, "%s: %s.%s%s", where, chip->title, chip->remark ? " " : "",
                chip->remark ? chip->remark : "");
}

static void probe_bus(struct board *board, const char *bus,
                      struct placement placements[SENSOR_COUNT])
{
    struct sighting sightings[IDENTIFY_PLACES];
    size_t count = identify_bus(board, bus, sightings);
    bool is_all_alike = true;

    for (size_t i = 0; i < count; i++)
        is_all_alike &=
            !sightings[i].chip && !strcmp(sightings[i].detail.text, sightings->detail.text);
    if (is_all_alike)
        comment(true, "%s: %s.", bus, sightings->detail.text);
    for (size_t i = 0; !is_all_alike && i < count; i++)
        report_sighting(bus, &sightings[i], placements);
}

static int is_bus_name(const struct dirent *entry)
{
    return strstr(entry->d_name, "i2c-") == entry->d_name ||
           strstr(entry->d_name, "spidev") == entry->d_name;
}

static void list_other_buses(const struct request *request)
{
    char others[COMMENT_SIZE / 2] = "";
    DIR *devices = request->live.is_simulated ? NULL : opendir("/dev");

    for (const struct dirent *entry; devices && (entry = readdir(devices));) {
        char path[SENSOR_BUS_PATH_SIZE] = "";

        text_append(path, sizeof path, "/dev/%s", entry->d_name);
        if (is_bus_name(entry) && !has_bus(request, path))
            text_append(others, sizeof others, " %s", path);
    }
    if (devices)
        closedir(devices);
    if (*others)
        comment(false,
                "Left alone, since they may serve a screen or a camera:%s. Name one with "
                "--bus if a sensor is on it.",
                others);
}

static void print_section(enum sensor_id sensor, const struct placement *placement)
{
    putchar('\n');
    if (sensor == SENSOR_WRIST)
        comment(false, "Taken to be beside the optical sensor. If it is a second one on the "
                       "trunk, call this section accelerometer.chest2.");
    printf("[%s]\nchip = %s\nbus = %s\n", sensor_names[sensor], placement->chip->name,
           placement->bus);
    if (placement->address >= 0)
        printf("address = 0x%02x\n", (unsigned)placement->address);
    if (sensor == SENSOR_OPTICAL)
        puts("# finger or wrist\nsite = finger");
    else if (sensor != SENSOR_THERMOMETER)
        puts("# Forward, right and toward the feet: `vitalsctl calibrate` finds them.\naxes = x y "
             "z");
}

static bool probe(struct board *board, const struct request *request, struct error *error)
{
    struct placement placements[SENSOR_COUNT] = {0};
    bool has_any = false;

    for (size_t i = 0; i < request->bus_count; i++)
        probe_bus(board, request->buses[i], placements);
    list_other_buses(request);
    for (enum sensor_id sensor = 0; sensor < SENSOR_COUNT; sensor++) {
        if (placements[sensor].chip)
            print_section(sensor, &placements[sensor]);
        has_any |= placements[sensor].chip != NULL;
    }
    if (!has_any)
        return error_set(error, "found no sensor that can be used");
    puts(
        "\n# Alarms reach a caregiver only through a broker: remove the two # below, and name it.\n"
        "#[mqtt]\n#host = 127.0.0.1");
    return true;
}

/* The discrete front end has no identity, so its SPI bus is not looked at. */
static void choose_buses(struct request *request, const struct settings *settings)
{
    if (request->bus_count > 0)
        return;
    add_bus(request, HEADER_BUS);
    for (enum sensor_id id = 0; id < SENSOR_COUNT; id++) {
        const struct sensor_settings *sensor = &settings->sensors[id];

        if (sensor->fitted && strcmp(sensor_chip_name(id, sensor), "discrete") != 0)
            add_bus(request, sensor->bus);
    }
}

static bool run(int argc, char **argv, struct error *error)
{
    static struct settings settings;
    struct request request = {0};
    struct command_line line = command_line_parse(&syntax, argc, argv, &request);
    bool is_simulated = request.live.is_simulated;

    if (!live_settings(&syntax, &line, &request.live, &settings, error)) {
        if (is_simulated)
            return false;
        /* Broken settings are one reason to be probing. */
        log_warning("%s; going on without these settings", error->text);
        settings_defaults(&settings);
    }
    choose_buses(&request, &settings);
    struct timeline timeline = timeline_real();

    error_set(error, "out of memory");
    struct board *board =
        is_simulated ? sim_board_new(&settings.simulation, settings.sensors, &timeline, error)
                     : board_linux_new(&timeline);

    if (!board)
        return false;
    comment(false, "Settings of vitalsd, as `vitalsctl probe` found the %s.",
            is_simulated ? "SIMULATED sensors" : "sensors");
    if (!is_simulated && live_daemon_is_running(&settings))
        comment(true, "vitalsd is running. Probing does not disturb it; after changing its "
                      "settings, run `sudo systemctl restart vitalsd`.");
    bool done = probe(board, &request, error);

    board_free(board);
    return done;
}

const struct command probe_command = {"probe", &syntax, run};
