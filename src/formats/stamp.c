#include "formats/stamp.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/cell.h"

#define WORD_SIZE 16
#define MONTHS 12
#define LONGEST_NUMBER 9
/* As in POSIX: 69 is 1969, and 68 is 2068. */
#define FIRST_SHORT_YEAR 69
#define FIRST_YEAR 1900
#define LAST_YEAR 2199
#define DAYS_TO_1970 719468

struct scanner {
    const char *at;
    struct stamp *stamp;
    int count;      /* of the date's parts */
    int year_index; /* of a part with four digits, or -1 */
    int month_index;
    char joiner; /* what follows the first part */
};

/* Returns how many digits it took. */
static int take_digits(struct scanner *scanner, int most, int *number)
{
    int count = 0;

    for (*number = 0; count < most && cell_is_digit(*scanner->at); count++)
        *number = *number * 10 + (*scanner->at++ - '0');
    return count;
}

static bool take(struct scanner *scanner, char letter)
{
    bool is_there = *scanner->at == letter;

    scanner->at += is_there;
    return is_there;
}

static bool add_part(struct scanner *scanner, int number)
{
    if (scanner->count == DATE_PARTS)
        return false;
    if (scanner->count == 0)
        scanner->joiner = *scanner->at;
    scanner->stamp->part[scanner->count++] = number;
    return true;
}

/* h:mm[:ss[.fff]], or hhmm[ss]. */
static bool take_clock(struct scanner *scanner)
{
    int hour, minute, second = 0, fraction;

    take_digits(scanner, 2, &hour);
    take(scanner, ':');
    if (scanner->stamp->has_clock || take_digits(scanner, 2, &minute) != 2)
        return false;
    bool has_seconds = take(scanner, ':') || cell_is_digit(*scanner->at);

    if (has_seconds && take_digits(scanner, 2, &second) != 2)
        return false;
    double clock_s = hour * SECONDS_PER_HOUR + minute * SECONDS_PER_MINUTE + second;

    if (*scanner->at && strchr(".,:", *scanner->at) && cell_is_digit(scanner->at[1])) {
        double scale = 1;

        scanner->at++;
        for (int count = take_digits(scanner, LONGEST_NUMBER, &fraction); count > 0; count--)
            scale *= 10;
        clock_s += fraction / scale;
        if (!has_seconds)
            return false;
    }
    scanner->stamp->has_clock = true;
    scanner->stamp->clock_s = clock_s;
    return minute < 60 && second <= 60 && clock_s <= SECONDS_PER_DAY &&
           !cell_is_digit(*scanner->at);
}

static bool take_offset(struct scanner *scanner)
{
    int sign = *scanner->at++ == '-' ? -1 : 1;
    int hours, minutes;

    if (take_digits(scanner, 2, &hours) == 0)
        return false;
    take(scanner, ':');
    scanner->stamp->has_offset = true;
    if (take_digits(scanner, 2, &minutes) == 1)
        return false;
    scanner->stamp->offset_s = sign * (hours * SECONDS_PER_HOUR + minutes * SECONDS_PER_MINUTE);
    return hours < 24 && minutes < 60;
}

static bool take_number(struct scanner *scanner)
{
    static const int compact_widths[DATE_PARTS] = {4, 2, 2};
    size_t length = 1;
    int number;

    while (cell_is_digit(scanner->at[length]))
        length++;
    if (scanner->at[length] == ':' || (scanner->count == DATE_PARTS && length >= 4))
        return take_clock(scanner);
    if (scanner->count == 0 && length >= 8) {
        for (int i = 0; i < DATE_PARTS; i++) {
            take_digits(scanner, compact_widths[i], &number);
            add_part(scanner, number);
        }
        scanner->year_index = 0;
        return true;
    }
    if (length == 4)
        scanner->year_index = scanner->count;
    take_digits(scanner, 4, &number);
    return (length <= 2 || length == 4) && add_part(scanner, number);
}

/* By their first letters: English, French, German, Spanish, Italian, Portuguese and Dutch. */
static int month_of(const char *word)
{
    static const char *const starts[MONTHS][6] = {
        {"jan", "ene", "gen", "jän"},
        {"feb", "fév", "fev"},
        {"mar", "mär", "mrz", "mrt", "maa"},
        {"apr", "avr", "abr"},
        {"may", "mai", "mag", "mei"},
        {"jun", "juin", "giu"},
        {"jul", "juil", "lug"},
        {"aug", "aoû", "aou", "ago"},
        {"sep", "set"},
        {"oct", "okt", "ott", "out"},
        {"nov"},
        {"dec", "déc", "dez", "dic"},
    };

    for (int month = 0; month < MONTHS; month++) {
        for (const char *const *start = starts[month]; *start; start++) {
            if (strncasecmp(word, *start, strlen(*start)) == 0)
                return month + 1;
        }
    }
    return 0;
}

static bool apply_half_day(struct stamp *stamp, bool is_afternoon)
{
    const double noon_s = SECONDS_PER_DAY / 2.0;

    if (!stamp->has_clock || stamp->clock_s >= noon_s + SECONDS_PER_HOUR)
        return false;
    stamp->clock_s += (is_afternoon - (stamp->clock_s >= noon_s)) * noon_s;
    return true;
}

static bool is_letter(char letter)
{
    /* 0xc3 leads the accented letters. */
    return isalpha((unsigned char)letter) || (unsigned char)letter == 0xc3;
}

static bool take_word(struct scanner *scanner)
{
    static const char *const halves[] = {"am", "pm", NULL};
    static const char *const universal[] = {"z", "utc", "gmt", NULL};
    static const char *const fillers[] = {
        "st",      "nd",        "rd",       "th",     "at",       "of",     "de",  "uhr",
        "mon",     "tue",       "wed",      "thu",    "fri",      "sat",    "sun", "monday",
        "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", NULL};
    char word[WORD_SIZE] = "";
    size_t length = 0;

    while (is_letter(*scanner->at) && scanner->at[!isascii(*scanner->at)] &&
           length + 2 < sizeof word) {
        if (!isascii(*scanner->at))
            word[length++] = *scanner->at++;
        word[length++] = *scanner->at++;
        if (length == 1 && strncasecmp(scanner->at, ".m", 2) == 0)
            scanner->at++;
    }
    if (text_find(universal, word) >= 0) {
        scanner->stamp->has_offset = true;
        return true;
    }
    int half = text_find(halves, word);
    int month = month_of(word);

    if (half >= 0)
        return apply_half_day(scanner->stamp, half);
    if (!month)
        return text_find(fillers, word) >= 0;
    if (scanner->month_index >= 0)
        return false;
    scanner->month_index = scanner->count;
    return add_part(scanner, month);
}

static unsigned orders_of(const struct scanner *scanner)
{
    if (scanner->year_index == 1 || scanner->month_index == 2)
        return 0;
    if (scanner->year_index == 0)
        return 1U << ORDER_YMD;
    if (scanner->month_index == 0)
        return 1U << ORDER_MDY;
    /* No country puts the month first between dots. */
    if (scanner->month_index == 1 || scanner->joiner == '.')
        return 1U << ORDER_DMY;
    return 1U << ORDER_DMY | 1U << ORDER_MDY | (scanner->year_index < 0 ? 1U << ORDER_YMD : 0);
}

static bool take_token(struct scanner *scanner)
{
    static const char *const wide_spaces[] = {"\xc2\xa0", "\xe2\x80\xaf"};
    char next = *scanner->at;

    if (cell_is_digit(next))
        return take_number(scanner);
    if ((next == '+' || next == '-') && scanner->stamp->has_clock && scanner->count != 1 &&
        scanner->count != 2)
        return take_offset(scanner);
    if (next == '-' || strchr(" /.,_", next) || (next == 'T' && cell_is_digit(scanner->at[1]))) {
        scanner->at++;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(wide_spaces); i++) {
        if (strncmp(scanner->at, wide_spaces[i], strlen(wide_spaces[i])) == 0) {
            scanner->at += strlen(wide_spaces[i]);
            return true;
        }
    }
    return take_word(scanner);
}

bool stamp_parse(const char *text, struct stamp *stamp)
{
    struct scanner scanner = {.at = text, .stamp = stamp, .year_index = -1, .month_index = -1};

    *stamp = (struct stamp){0};
    while (*scanner.at) {
        if (!take_token(&scanner))
            return false;
    }
    if (scanner.count == 0)
        return stamp->has_clock;
    stamp->has_date = true;
    stamp->orders = orders_of(&scanner);
    return scanner.count == DATE_PARTS && stamp->orders;
}

static int days_in_month(int year, int month)
{
    static const int days[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 || year % 400 == 0));
}

/* In years that begin in March, the leap day comes last and five months make 153 days. */
static int days_since_1970(int year, int month, int day)
{
    year -= month <= 2;
    return year * 365 + year / 4 - year / 100 + year / 400 +
           (153 * ((month + 9) % MONTHS) + 2) / 5 + day - 1 - DAYS_TO_1970;
}

bool stamp_seconds(const struct stamp *stamp, enum date_order order, double *clock_s)
{
    for (int only = ORDER_DMY; only < DATE_ORDERS; only++) {
        if (stamp->orders == 1U << only)
            order = only;
    }
    if (!(stamp->orders & 1U << order))
        return false;
    int year = stamp->part[order == ORDER_YMD ? 0 : 2];
    int month = stamp->part[order == ORDER_MDY ? 0 : 1];
    int day = stamp->part[order == ORDER_YMD ? 2 : order == ORDER_MDY ? 1 : 0];

    if (year < 100)
        year += year < FIRST_SHORT_YEAR ? 2000 : 1900;
    if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > MONTHS || day < 1 ||
        day > days_in_month(year, month))
        return false;
    *clock_s = (double)days_since_1970(year, month, day) * SECONDS_PER_DAY + stamp->clock_s;
    return true;
}
