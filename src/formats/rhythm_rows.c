#include "formats/rhythm_rows.h"

#include "formats/json.h"
#include "formats/row_writer.h"

void rhythm_row_fill(struct rhythm_row *row, const struct rhythm_day *day)
{
    const struct rhythm_night *night = &day->night;
    bool has_night = night->basis != NIGHT_NONE;
    struct fields *fields = &row->fields;

    fields->count = 0;
    fields_add_text(fields, "start", iso_time_format(day->start_unix_s, row->start));
    fields_add_text(fields, "end", iso_time_format(day->end_unix_s, row->end));
    rhythm_day_describe(day, fields);
    fields_add_text(fields, "night_start",
                    has_night ? iso_time_format(night->start_unix_s, row->night_start) : NULL);
    fields_add_text(fields, "night_end",
                    has_night ? iso_time_format(night->end_unix_s, row->night_end) : NULL);
    rhythm_night_describe(night, fields);
}

static void write_days(FILE *file, enum output_format format, const struct rhythm *rhythm)
{
    static const struct rhythm_day any_day;
    struct rhythm_row row;

    rhythm_row_fill(&row, &any_day);
    struct row_writer writer = row_writer_start(file, format, &row.fields);

    for (int day = 0; day < rhythm->day_count; day++) {
        rhythm_row_fill(&row, &rhythm->days[day]);
        row_writer_add(&writer, &row.fields);
    }
    row_writer_finish(&writer);
}

void rhythm_write_csv(FILE *file, const struct rhythm *rhythm)
{
    write_days(file, FORMAT_CSV, rhythm);
}

static void write_rests(FILE *file, const struct rhythm *rhythm)
{
    struct fields fields = {0};
    struct row_writer writer = row_writer_start(file, FORMAT_JSON, &fields);
    char start[ISO_TIME_SIZE], end[ISO_TIME_SIZE];

    for (int i = 0; i < rhythm->rest_count; i++) {
        struct span rest = rhythm->rests[i];

        fields.count = 0;
        fields_add_text(&fields, "start",
                        iso_time_format(series_time(rhythm->series, rest.start), start));
        fields_add_text(&fields, "end",
                        iso_time_format(series_time(rhythm->series, rest.end), end));
        fields_add_number(&fields, "minutes", span_length(rest), 0);
        fields_add_flag(&fields, "by_tilt", rhythm->marks[rest.end - 1] & MARK_BY_TILT);
        row_writer_add(&writer, &fields);
    }
    row_writer_finish(&writer);
}

static json_t *figures_of(const struct rhythm *rhythm, const struct minute_file_summary *summary)
{
    json_t *figures = json_object(), *last_72h = json_object();
    struct fields fields = {0};
    char first[ISO_TIME_SIZE];
    double sum = summary->activity_sum;

    fields_add_number(&fields, "minutes", (double)summary->minutes, 0);
    fields_add_text(&fields, "first",
                    summary->minutes ? iso_time_format(summary->first_unix_s, first) : NULL);
    fields_add_number(&fields, "activity_sum", sum, sum == floor(sum) && fabs(sum) < 1e15 ? 0 : 3);
    fields_add_text(&fields, "origin", origin_names[summary->origin]);
    fields_add_text(&fields, "method", rhythm_method_names[rhythm->settings.method]);
    fields_add_flag(&fields, "wear_mask", rhythm->settings.wear_mask);
    fields_add_number(&fields, "trim_minutes", rhythm->settings.trim_minutes, 0);
    fields_add_number(&fields, "worn_minutes", rhythm->worn_minutes, 0);
    fields_add_number(&fields, "unworn_minutes", rhythm->unworn_minutes, 0);
    fields_add_number(&fields, "stray_minutes", (double)rhythm->series->stray_rows, 0);
    dichotomy_describe(&rhythm->whole, &fields);
    circadian_describe(&rhythm->circadian, &fields);
    json_add_fields(figures, &fields);

    fields.count = 0;
    dichotomy_describe(&rhythm->last_72h, &fields);
    json_add_fields(last_72h, &fields);
    json_object_set_new(figures, "last_72h", last_72h);
    return figures;
}

/* The lists are streamed, a row a line, so that years of them need no memory. */
void rhythm_write_json(FILE *file, const struct rhythm *rhythm,
                       const struct minute_file_summary *summary)
{
    json_t *figures = figures_of(rhythm, summary);

    putc('{', file);
    json_dumpf(figures, file, JSON_OUTPUT_FLAGS | JSON_EMBED);
    json_decref(figures);
    fputs(",\n\"rests\":", file);
    write_rests(file, rhythm);
    fputs(",\"days\":", file);
    write_days(file, FORMAT_JSON, rhythm);
    fputs("}\n", file);
}
