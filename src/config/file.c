#include "config/file.h"

#include <ini.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "config/table.h"
#include "formats/line_reader.h"

#define MAX_SETTINGS 512
#define MAX_LINES 100000
#define NAME_SIZE 200

/* inih reports a section only through its keys, so one is slipped in after each header. */
#define SECTION_MARK "\001"

struct parser {
    struct settings *settings;
    struct line_reader *lines;
    struct error *error;
    bool failed;
    bool mark_is_due;
    bool awaits_handler; /* still so at the next line if inih made nothing of this one */
    const struct setting_section *section;
    size_t seen_count;
    struct {
        const struct setting *setting;
        long line;
    } seen[MAX_SETTINGS];
};

static void fail_here(struct parser *parser)
{
    parser->failed = true;
    line_reader_blame(parser->lines, parser->error);
}

/* A # starts a comment when a space follows it too, so that "Room #4" is a name. */
static char *without_comment(char *line)
{
    line = text_trim(line);
    if (*line == '#' || *line == ';')
        *line = '\0';
    for (char *hash = line; (hash = strchr(hash, '#')); hash++) {
        if ((hash[-1] == ' ' || hash[-1] == '\t') && (!hash[1] || strchr(" \t#", hash[1]))) {
            *hash = '\0';
            break;
        }
    }
    return text_trim(line);
}

static bool check_line(const struct parser *parser, const char *line, int size)
{
    /* inih wants room for a line ending as well. */
    int longest = size - 3;

    if (line_reader_number(parser->lines) > MAX_LINES)
        return error_set(parser->error, "the file has more than %d lines", MAX_LINES);
    if (strlen(line) > (size_t)longest)
        return error_set(parser->error, "the line is longer than %d bytes", longest);
    if (*line == '[' && !strchr(line, ']'))
        return error_set(parser->error, "the section's name lacks its ]");
    return true;
}

static char *give_line(char *buffer, int size, void *context)
{
    struct parser *parser = context;
    char *line;

    if (parser->awaits_handler) {
        error_set(parser->error, "expected [section] or key = value");
        fail_here(parser);
    }
    if (parser->failed)
        return NULL;
    if (parser->mark_is_due) {
        parser->mark_is_due = false;
        snprintf(buffer, (size_t)size, SECTION_MARK "=");
        return buffer;
    }
    enum read_result result = line_reader_next(parser->lines, &line, parser->error);

    parser->failed = result == READ_FAILED;
    if (result != READ_MORE)
        return NULL;
    line = without_comment(line);
    if (!check_line(parser, line, size)) {
        fail_here(parser);
        return NULL;
    }
    parser->mark_is_due = *line == '[';
    parser->awaits_handler = *line && *line != '[';
    snprintf(buffer, (size_t)size, "%s", line);
    return buffer;
}

/* Also as a word processor curls them. */
static char *unquoted(char *value)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};
    size_t length = strlen(value);

    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        size_t mark = strlen(quotes[i][0]);

        if (length >= 2 * mark && strncmp(value, quotes[i][0], mark) == 0 &&
            strcmp(value + length - mark, quotes[i][1]) == 0) {
            value[length - mark] = '\0';
            return value + mark;
        }
    }
    return value;
}

/* "swap leds" and "swap-leds" are swap_leds. */
static char *with_underscores(char *key)
{
    for (char *gap = key; (gap = strpbrk(gap, " -"));)
        *gap = '_';
    return key;
}

static bool note_first_use(struct parser *parser, const struct setting *setting)
{
    for (size_t i = 0; i < parser->seen_count; i++) {
        if (parser->seen[i].setting == setting)
            return error_set(parser->error, "%s.%s is already set on line %ld", setting->section,
                             setting->key, parser->seen[i].line);
    }
    if (parser->seen_count < MAX_SETTINGS) {
        parser->seen[parser->seen_count].setting = setting;
        parser->seen[parser->seen_count++].line = line_reader_number(parser->lines);
    }
    return true;
}

static bool apply(struct parser *parser, const char *section, const char *key, const char *value)
{
    char copy[NAME_SIZE];

    if (strcmp(key, SECTION_MARK) == 0) {
        snprintf(copy, sizeof copy, "%s", section);
        parser->section = settings_add_section(parser->settings, text_trim(copy), parser->error);
        return parser->section != NULL;
    }
    if (!parser->section)
        return error_set(parser->error, "'%s' comes before any [section]", key);
    snprintf(copy, sizeof copy, "%s", key);
    const struct setting *setting =
        setting_find(parser->section->name, with_underscores(text_trim(copy)), parser->error);

    snprintf(copy, sizeof copy, "%s", value);
    return setting && note_first_use(parser, setting) &&
           setting_assign(setting, unquoted(text_trim(copy)), parser->settings, parser->error);
}

static int handle_pair(void *context, const char *section, const char *key, const char *value)
{
    struct parser *parser = context;

    parser->awaits_handler = false;
    if (!apply(parser, section, key, value))
        fail_here(parser);
    return 1;
}

bool settings_read_file(struct settings *settings, const char *path, struct error *error)
{
    struct parser parser = {
        .settings = settings, .error = error, .lines = line_reader_open(path, error)};

    if (!parser.lines)
        return false;
    if (ini_parse_stream(give_line, &parser, handle_pair, &parser) != 0 && !parser.failed) {
        error_set(error, "%s: a [section] is malformed", path);
        parser.failed = true;
    }
    line_reader_close(parser.lines);
    return !parser.failed;
}
