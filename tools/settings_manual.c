/* Prints vitalsd.conf(5) from the table of settings. */
#include <stdio.h>
#include <string.h>

#include "config/table.h"

static const char introduction[] =
    ".\\\" Written by ./dev manual from src/config/keys_*.c.\n"
    ".TH VITALSD.CONF 5 \"\" vitalsd\n"
    ".SH NAME\n"
    "vitalsd.conf \\- settings of vitalsd and vitalsctl\n"
    ".SH SYNOPSIS\n"
    ".I " SETTINGS_DEFAULT_PATH "\n"
    ".SH DESCRIPTION\n"
    "The file holds\n.RI [ section ]\nheaders and\n.IB key \" = \" value\n"
    "lines of up to 197 bytes.\n"
    "A line that starts with # or ; is a comment, and so is the rest of a line from a ; after a\n"
    "space or from a # between spaces.\n"
    "Names may be in any letter case, and a value may be in quotes.\n"
    "An unknown name, a bad value or a key that is set twice is an error;\n"
    ".B vitalsd \\-\\-check\\-config\nfinds it.\n"
    ".PP\n"
    "A sensor whose section is absent is not fitted, and with no [mqtt] section nothing is\n"
    "published.\n"
    "Both programs take\n.BI \\-\\-set \" section\" . key = value\\fR,\n"
    "which overrides the file and adds the section if it is absent.\n"
    ".SH SECTIONS\n";

static const char ending[] = ".SH SEE ALSO\n.BR vitalsd (8),\n.BR vitalsctl (1)\n";

static void print_roff(const char *text)
{
    fputs("\\&", stdout);
    for (; *text; text++) {
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '-')
            fputs("\\-", stdout);
        else
            putchar(*text);
    }
    putchar('\n');
}

static void print_setting(const struct setting *setting)
{
    char allowed[SETTING_ALLOWED_SIZE];
    char line[ERROR_TEXT_SIZE];
    bool has_default = setting->initial && *setting->initial;

    snprintf(line, sizeof line, "%s%s%s", setting->key, has_default ? " = " : "",
             has_default ? setting->initial : "");
    fputs(".TP\n.B\n", stdout);
    print_roff(line);
    print_roff(setting->help);
    snprintf(line, sizeof line, "It takes %s.", setting_allowed(setting, allowed));
    print_roff(line);
}

int main(void)
{
    const struct setting_section *section;
    const struct setting *setting;

    fputs(introduction, stdout);
    puts("Each key is shown with its default.");
    for (size_t i = 0; (section = setting_section_at(i)); i++) {
        printf(".SS [%s]\n", section->name);
        print_roff(section->help);
        for (size_t j = 0; (setting = setting_at(j)); j++) {
            if (strcmp(setting->section, section->name) == 0)
                print_setting(setting);
        }
    }
    fputs(ending, stdout);
    return 0;
}
