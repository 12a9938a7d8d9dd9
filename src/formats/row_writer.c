#include "formats/row_writer.h"

#include <math.h>
#include <string.h>

#include "formats/json.h"

const char *const output_format_names[] = {"text", "csv", "json", NULL};

static void write_csv_text(FILE *file, const char *text)
{
    /* A spreadsheet would run such a cell as a formula. */
    bool looks_like_formula = *text && strchr("=+-@\t\r", *text);

    if (!looks_like_formula && !strpbrk(text, ",\"\r\n")) {
        fputs(text, file);
        return;
    }
    fputs(looks_like_formula ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            putc('"', file);
        putc(*text, file);
    }
    putc('"', file);
}

/* As "%.*f" would, at a tenth of the cost. */
static void write_csv_number(FILE *file, const struct field *field)
{
    const double largest_exact = 1e9;
    double number = field_rounded(field);
    char text[32];
    char *digit = text + sizeof text;

    if (fabs(number) > largest_exact) {
        fprintf(file, "%.*f", field->decimals, number);
        return;
    }
    double scaled = fabs(number);

    for (int i = 0; i < field->decimals; i++)
        scaled *= 10;
    long long rest = llround(scaled);

    for (int place = 0; rest > 0 || place <= field->decimals; place++, rest /= 10) {
        if (place > 0 && place == field->decimals)
            *--digit = '.';
        *--digit = (char)('0' + rest % 10);
    }
    if (number < 0)
        *--digit = '-';
    fwrite(digit, 1, (size_t)(text + sizeof text - digit), file);
}

static void write_csv_row(FILE *file, const struct fields *fields)
{
    for (size_t i = 0; i < fields->count; i++) {
        const struct field *field = &fields->at[i];

        if (i > 0)
            putc(',', file);
        if (!field_has_value(field))
            continue;
        if (field->kind == FIELD_TEXT)
            write_csv_text(file, field->text);
        else
            write_csv_number(file, field);
    }
    putc('\n', file);
}

struct row_writer row_writer_start(FILE *file, enum output_format format,
                                   const struct fields *fields)
{
    if (format == FORMAT_JSON)
        putc('[', file);
    for (size_t i = 0; format == FORMAT_CSV && i < fields->count; i++)
        fprintf(file, "%s%c", fields->at[i].name, i + 1 < fields->count ? ',' : '\n');
    return (struct row_writer){.file = file, .format = format};
}

void row_writer_add(struct row_writer *writer, const struct fields *fields)
{
    if (writer->format == FORMAT_JSON) {
        json_t *row = json_object();

        json_add_fields(row, fields);
        fputs(writer->has_rows ? ",\n" : "\n", writer->file);
        json_dumpf(row, writer->file, JSON_OUTPUT_FLAGS);
        json_decref(row);
    } else {
        write_csv_row(writer->file, fields);
    }
    writer->has_rows = true;
}

void row_writer_finish(struct row_writer *writer)
{
    if (writer->format == FORMAT_JSON)
        fputs("\n]\n", writer->file);
}
