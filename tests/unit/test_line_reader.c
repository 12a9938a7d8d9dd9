#include "unit/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/line_reader.h"
#include "unit/scratch.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
    const char *bytes;
    size_t size;
} spellings[] = {
    {BYTES("a\xc2\xb0\n\nb\n")},
    {BYTES("a\xc2\xb0\r\n\r\nb")},
    {BYTES("a\xc2\xb0\r\rb\r")},
    {BYTES("\xef\xbb\xbf\x61\xc2\xb0\n\nb\n")},
    {BYTES("a\xb0\n\nb\n")},
    {BYTES("\xff\xfe\x61\0\xb0\0\n\0\n\0b\0")},
    {BYTES("\xfe\xff\0a\0\xb0\0\n\0\n\0b")},
    {BYTES("a\0\xb0\0\r\0\n\0\r\0\n\0b\0")},
};

static void expect_line(struct line_reader *reader, const char *expected)
{
    struct error error;
    char *line;

    ck_assert_int_eq(line_reader_next(reader, &line, &error), expected ? READ_MORE : READ_END);
    if (expected)
        ck_assert_str_eq(line, expected);
}

START_TEST(every_encoding_and_ending_gives_the_same_lines)
{
    struct error error;
    struct line_reader *reader =
        line_reader_open(scratch_bytes(spellings[_i].bytes, spellings[_i].size), &error);

    expect_line(reader, "a°");
    expect_line(reader, "");
    expect_line(reader, "b");
    expect_line(reader, NULL);
    ck_assert_int_eq(line_reader_number(reader), 3);
    line_reader_close(reader);
}
END_TEST

/* The first line's length moves each byte of the others onto the buffer's edge in turn. */
START_TEST(lines_survive_the_edge_of_the_buffer)
{
    enum {
        LINES = 14000
    };
    static char text[LINES * 5 + 16];
    struct error error;
    char *line;
    char *end = text + sprintf(text, "%*s\r\n", _i, "");

    for (int i = 0; i < LINES; i++)
        end += sprintf(end, "x\xc2\xb0\r\n");
    struct line_reader *reader = line_reader_open(scratch_file(text), &error);
    int matching = 0;

    while (line_reader_next(reader, &line, &error) == READ_MORE)
        matching += strcmp(line, "x°") == 0;
    ck_assert_int_eq(matching, LINES);
    ck_assert_int_eq(line_reader_number(reader), LINES + 1);
    line_reader_close(reader);
}
END_TEST

static void expect_refusal_of_line_2(const char *path, const char *cause)
{
    struct error error;
    struct line_reader *reader = line_reader_open(path, &error);
    char *line;

    expect_line(reader, "ok");
    ck_assert_int_eq(line_reader_next(reader, &line, &error), READ_FAILED);
    ck_assert_contains(error.text, ":2: ");
    ck_assert_contains(error.text, cause);
    line_reader_close(reader);
}

START_TEST(refuses_an_endless_line_and_a_nul)
{
    static char text[4 * LINE_MAX_BYTES] = "ok\n";

    memset(text + 3, 'x', sizeof text - 4);
    expect_refusal_of_line_2(scratch_file(text), "longer than");
    expect_refusal_of_line_2(scratch_bytes(BYTES("ok\n1\0002\n")), "NUL");
}
END_TEST

SUITE(line_reader)
{
    tcase_add_loop_test(tests, every_encoding_and_ending_gives_the_same_lines, 0,
                        COUNT_OF(spellings));
    tcase_add_loop_test(tests, lines_survive_the_edge_of_the_buffer, 0, 5);
    tcase_add_test(tests, refuses_an_endless_line_and_a_nul);
}
