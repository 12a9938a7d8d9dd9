#include "formats/columns.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define NAME_SIZE COLUMN_UNIT_SIZE
#define LONGEST_NAME 32
#define AXIS_NAMES(first, own, others_x, others_y, others_z) \
    [first] = {own "x", others_x}, [(first) + 1] = {own "y", others_y}, \
    [(first) + 2] = {own "z", others_z}
#define ACCELERATION_NAMES(axis) \
    "acc" axis " accel" axis " acceleration" axis " accelerometer" axis " " axis "acc " axis \
    "accel " axis "acceleration " axis "axis " axis
#define FIELD_NAMES(axis) \
    "mag" axis " magnetometer" axis " magneticfield" axis " " axis "mag b" axis

/* The other names are folded (see fold()), the likeliest first. */
static const struct {
    const char *own, *others;
} names[COLUMN_KINDS] = {
    [LIGHT_RED] = {"red", "rouge rot rojo red660 ledc2 r"},
    [LIGHT_IR] = {"ir", "infrared infrarouge infrarot infrarrojo nir ledc1 ppg pleth"},
    [LIGHT_GREEN] = {"green", "green1 vert grun verde"},
    [LIGHT_GREEN2] = {"green2", ""},
    [LIGHT_AMBIENT] = {"ambient", "amb dark"},
    AXIS_NAMES(COLUMN_ACCELERATION, "a", ACCELERATION_NAMES("x"), ACCELERATION_NAMES("y"),
               ACCELERATION_NAMES("z")),
    AXIS_NAMES(COLUMN_CHEST, "chest_a", "chestx", "chesty", "chestz"),
    AXIS_NAMES(COLUMN_CHEST2, "chest2_a", "chest2x ax2", "chest2y ay2", "chest2z az2"),
    AXIS_NAMES(COLUMN_WRIST, "wrist_a", "wristx", "wristy", "wristz"),
    AXIS_NAMES(COLUMN_FIELD, "m", FIELD_NAMES("x"), FIELD_NAMES("y"), FIELD_NAMES("z")),
    [COLUMN_TEMP] = {"temp", "skintemp skintemperature tempskin temperature temperatur "
                             "temperatura bodytemp bodytemperature objecttemp "
                             "wristtemp wristtemperature"},
    [COLUMN_ZCM] = {"zcm", "zc zerocrossing zerocrossings zerocrossingmode activitycount "
                           "activitycounts counts activite aktivitat actividad attivita activiteit "
                           "atividade act axis1"},
    [COLUMN_POSITION] = {"position_x", "posx tilt tiltangle inclination"},
    [COLUMN_PULSE] = {"pulse", "pulserate heartrate hr pr bpm"},
    [COLUMN_SPO2] = {"spo2", "sp02 sao2 oxygensaturation saturation"},
    [COLUMN_BREATHING] = {"breathing", "breathingrate respiratoryrate respirationrate resprate"},
    [COLUMN_SPO2_LOWEST] = {"spo2_lowest", ""},
    [COLUMN_SPO2_SECONDS] = {"spo2_seconds", ""},
    [COLUMN_SPO2_LOW_SECONDS] = {"spo2_low_seconds", ""},
    [COLUMN_SPO2_DIPS] = {"spo2_dips", ""},
    [COLUMN_STEPS] = {"steps", "stepcount"},
    [COLUMN_SINCE_TURN] = {"since_turn", ""},
    [COLUMN_HEADING] = {"heading", ""},
    [COLUMN_WORN] = {"worn", ""},
    [COLUMN_SECONDS] = {"seconds", ""},
    [COLUMN_MARKER] = {"marker", "marqueur markierung marcador eventmarker event"},
    [COLUMN_INDEX] = {"sample",
                      "samplecount samplenum samplenumber sampleno sampleindex index idx"},
    [COLUMN_SAMPLE_FLAGS] = {"sample_flags", ""},
    [COLUMN_POSTURE] = {"posture", ""},
    [COLUMN_SIDE] = {"side", ""},
    [COLUMN_ACTIVITY] = {"activity", ""},
    [COLUMN_PULSE_SOURCE] = {"pulse_source", ""},
    [COLUMN_ORIGIN] = {"origin", ""},
    [COLUMN_DATE] = {"date", "datum fecha data"},
    [COLUMN_TIME] = {"time",
                     "datetime timestamp dateandtime dateheure localtime heure uhrzeit zeit "
                     "hora ora tijd temps tiempo tempo zeitstempel horodatage unixtime "
                     "epochtime elapsed elapsedtime timeelapsed secondselapsed ts t secs "
                     "sec millis milliseconds ms micros microseconds"},
};

static const struct {
    enum column first, end;
    const char *spellings;
    struct unit unit;
} units[] = {
    {COLUMN_ACCELERATION, COLUMN_FIELD, "g gs gn", {.scale = 1}},
    {COLUMN_ACCELERATION, COLUMN_FIELD, "mg millig", {.scale = 1e-3}},
    {COLUMN_ACCELERATION, COLUMN_FIELD, "ms2 mss mps2 msec2", {.scale = 1 / STANDARD_GRAVITY}},
    {COLUMN_FIELD, COLUMN_TEMP, "ut microtesla", {.scale = 1}},
    {COLUMN_FIELD, COLUMN_TEMP, "nt", {.scale = 1e-3}},
    {COLUMN_FIELD, COLUMN_TEMP, "mt", {.scale = 1e3}},
    {COLUMN_FIELD, COLUMN_TEMP, "t tesla", {.scale = 1e6}},
    {COLUMN_FIELD, COLUMN_TEMP, "g gs gauss", {.scale = 100}},
    {COLUMN_FIELD, COLUMN_TEMP, "mg mgauss milligauss", {.scale = 0.1}},
    {COLUMN_TEMP, COLUMN_ZCM, "c degc oc celsius degreesc degreescelsius", {.scale = 1}},
    {COLUMN_TEMP,
     COLUMN_ZCM,
     "f degf of fahrenheit degreesf",
     {.scale = 5 / 9.0, .shift = -160 / 9.0}},
    {COLUMN_TEMP, COLUMN_ZCM, "k kelvin", {.scale = 1, .shift = -273.15}},
    {COLUMN_POSITION, COLUMN_PULSE, "deg degree degrees", {.scale = 1}},
    {COLUMN_POSITION, COLUMN_PULSE, "rad radians", {.scale = 180 / M_PI}},
    {COLUMN_PULSE, COLUMN_SPO2, "hz", {.scale = SECONDS_PER_MINUTE}},
    {COLUMN_BREATHING, COLUMN_SPO2_LOWEST, "hz", {.scale = SECONDS_PER_MINUTE}},
    {COLUMN_ZCM, COLUMN_SPO2_SECONDS, "bpm brpm min permin cpm percent pct", {.scale = 1}},
    {COLUMN_TIME, COLUMN_KINDS, "s sec secs second seconds", {.scale = 1}},
    {COLUMN_TIME, COLUMN_KINDS, "ms msec millis milliseconds", {.scale = 1e-3}},
    {COLUMN_TIME, COLUMN_KINDS, "us usec micros microseconds", {.scale = 1e-6}},
    {COLUMN_TIME, COLUMN_KINDS, "ns nanos nanoseconds", {.scale = 1e-9}},
    {COLUMN_TIME, COLUMN_KINDS, "min mins minutes", {.scale = SECONDS_PER_MINUTE}},
    {COLUMN_TIME, COLUMN_KINDS, "h hours", {.scale = SECONDS_PER_HOUR}},
    {COLUMN_DATE, COLUMN_KINDS, "utc gmt z", {.scale = 1, .is_utc = true}},
};

/* The plain letter for the UTF-8 character at `text`; 0 if it has none. */
static char plain_letter(const char *text)
{
    static const char accented[] = "aaaaaaaceeeeiiiidnooooo_ouuuuyts";
    static const char *const signs[][2] = {{"µ", "u"}, {"μ", "u"}, {"²", "2"},
                                           {"₂", "2"}, {"℃", "c"}, {"℉", "f"}};

    if (isascii(*text))
        return (char)(isalnum(*text) ? tolower(*text) : 0);
    if ((unsigned char)*text == 0xc3)
        return accented[(unsigned char)text[1] % (sizeof accented - 1)];
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (strncmp(text, signs[i][0], strlen(signs[i][0])) == 0)
            return *signs[i][1];
    }
    return 0;
}

/* Keeps only letters and digits, in lower case and without accents. */
static void fold(const char *text, size_t length, char folded[NAME_SIZE])
{
    size_t count = 0;

    for (size_t i = 0; i < length && count + 1 < NAME_SIZE; i++) {
        folded[count] = plain_letter(text + i);
        count += folded[count] != 0;
    }
    folded[count] = '\0';
}

/* The word's place, from 1, in a list with spaces between; else 0. */
static int place_in(const char *list, const char *word)
{
    size_t length = strlen(word);

    for (const char *at = list; length && (at = strstr(at, word)); at++) {
        if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return 1 + (int)(at - list);
    }
    return 0;
}

static bool is_own_name(const char *own, const char *name)
{
    for (; *own; own++) {
        if (*own != '_' && *own != *name++)
            return false;
    }
    return !*name;
}

static bool look_up(const char *name, struct heading *heading)
{
    for (int column = 0; column < COLUMN_KINDS; column++) {
        heading->rank = place_in(names[column].others, name);
        if (heading->rank || is_own_name(names[column].own, name)) {
            heading->column = column;
            return true;
        }
    }
    return false;
}

static const struct unit *find_unit(enum column column, const char *folded)
{
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (column >= units[i].first && column < units[i].end &&
            place_in(units[i].spellings, folded))
            return &units[i].unit;
    }
    return NULL;
}

/* "raw_ir", "IR Count", "ppgRed". */
static bool look_up_without_padding(char *name, struct heading *heading)
{
    static const char *const paddings[] = {
        "raw",  "counts", "count",   "values", "value", "val",     "led",       "ppg",
        "data", "signal", "channel", "adc",    "pleth", "reading", "intensity", "sensor"};

    for (size_t i = 0; i < COUNT_OF(paddings); i++) {
        size_t length = strlen(name);
        size_t padding = strlen(paddings[i]);

        if (length > padding && strncmp(name, paddings[i], padding) == 0)
            name += padding;
        else if (length > padding && strcmp(name + length - padding, paddings[i]) == 0)
            name[length - padding] = '\0';
        else
            continue;
        if (look_up(name, heading))
            return true;
    }
    return false;
}

/* "time_ms", "TempF". */
static bool look_up_before_unit(const char *name, struct heading *heading)
{
    char start[NAME_SIZE];

    /* From 2, or "tmin" and "th" would be times. */
    for (size_t length = 2; length < strlen(name); length++) {
        fold(name, length, start);
        if (look_up(start, heading) && find_unit(heading->column, name + length)) {
            snprintf(heading->unit, sizeof heading->unit, "%s", name + length);
            return true;
        }
    }
    return false;
}

struct heading heading_parse(const char *text)
{
    const int loose_rank = 1000;
    struct heading heading = {0};
    size_t length = strcspn(text, "([");
    char name[NAME_SIZE];

    fold(text, length, name);
    if (!isalpha((unsigned char)*name) || strlen(name) > LONGEST_NAME)
        return (struct heading){.column = COLUMN_IGNORED};
    snprintf(heading.unit, sizeof heading.unit, "%s", text + length);
    if (look_up(name, &heading)) {
        /* "millis" is a name and a unit at once. */
        if (heading.column == COLUMN_TIME && !*heading.unit && find_unit(COLUMN_TIME, name))
            snprintf(heading.unit, sizeof heading.unit, "%s", name);
        return heading;
    }
    /* "t_ms" */
    if (name[0] == 't' && !plain_letter(text + 1) && find_unit(COLUMN_TIME, name + 1)) {
        snprintf(heading.unit, sizeof heading.unit, "%s", name + 1);
        heading.column = COLUMN_TIME;
    } else if (!look_up_before_unit(name, &heading) && !look_up_without_padding(name, &heading)) {
        heading.column = COLUMN_IGNORED;
    }
    heading.rank += loose_rank;
    return heading;
}

bool column_unit(enum column column, const char *text, struct unit *unit, struct error *error)
{
    char folded[NAME_SIZE];

    fold(text, strlen(text), folded);
    const struct unit *known = find_unit(column, folded);

    *unit = known ? *known : (struct unit){.scale = 1};
    unit->is_stated = known && !known->is_utc;
    if (known || !*folded)
        return true;
    bool is_converted = column >= COLUMN_ACCELERATION && column <= COLUMN_TEMP;
    bool is_zone = column >= COLUMN_DATE && (strstr(folded, "utc") || strstr(folded, "gmt"));

    return !(is_converted || is_zone) ||
           error_set(error, "the unit '%.40s' of %s is not known; rename it with --columns", text,
                     column_name(column));
}

const char *column_name(enum column column)
{
    return names[column].own;
}
