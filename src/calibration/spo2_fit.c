#include "calibration/spo2_fit.h"

#include <math.h>
#include <stdlib.h>

#include "dsp/cholesky.h"
#include "dsp/stats.h"

#define LEAST_PAIRS 30
/* Oximeters show whole points and are good to about 2, so a narrower range gives no slope. */
#define LEAST_RANGE 8.0
/* The range is counted without this share of the readings at each end. */
#define RANGE_TAIL 0.03
/* Only over so wide a range can a bend be told from noise. */
#define CURVED_RANGE 18.0
#define MOST_RMS 3.0
#define LEAST_CORRELATION 0.8
/* A reading is an outlier beyond this many median misfits, but never within the second figure. */
#define OUTLIER_MEDIANS 5.0
#define LEAST_OUTLIER 2.0
#define MOST_OUTLIER_SHARE 0.2
/* Oximeters stop at 100, and many show 0 or 127 for no reading. */
#define LOWEST_REFERENCE 50.0
#define HIGHEST_REFERENCE 99.9
#define MOST_TERMS 3
#define CURVE_POINTS 5

struct pair {
    double ratio, spo2;
};

struct work {
    struct pair *pairs;
    double *scratch;
    size_t count;
    double terms[MOST_TERMS];
};

static void pair_up(const struct spo2_data *data, int lag_s, struct work *work)
{
    work->count = 0;
    for (size_t i = 0; i < data->reference_count; i++) {
        double second = round(data->references[i].time_s - lag_s), spo2 = data->references[i].spo2;

        if (second >= 0 && second < (double)data->seconds && !isnan(data->ratios[(size_t)second]) &&
            spo2 >= LOWEST_REFERENCE && spo2 <= HIGHEST_REFERENCE)
            work->pairs[work->count++] = (struct pair){data->ratios[(size_t)second], spo2};
    }
}

/* How surely SpO2 falls as the ratio rises, from -1 to 1. */
static double agreement(const struct work *work)
{
    double n = (double)work->count, x = 0, y = 0, xx = 0, xy = 0, yy = 0;

    for (const struct pair *pair = work->pairs; pair < work->pairs + work->count; pair++) {
        x += pair->ratio;
        y += pair->spo2;
        xx += pair->ratio * pair->ratio;
        xy += pair->ratio * pair->spo2;
        yy += pair->spo2 * pair->spo2;
    }
    return (x * y - n * xy) / sqrt((n * xx - x * x) * (n * yy - y * y));
}

static int find_lag_s(const struct spo2_data *data, struct work *work)
{
    double best = -INFINITY;
    int best_lag_s = 0;

    for (int lag_s = SPO2_EARLIEST_LAG_S; lag_s <= SPO2_LATEST_LAG_S; lag_s++) {
        pair_up(data, lag_s, work);
        if (work->count >= LEAST_PAIRS && agreement(work) > best) {
            best = agreement(work);
            best_lag_s = lag_s;
        }
    }
    return best_lag_s;
}

static double curve_at(const struct work *work, double ratio)
{
    return work->terms[0] + (work->terms[1] + work->terms[2] * ratio) * ratio;
}

static bool fit_curve(struct work *work, size_t term_count)
{
    double matrix[MOST_TERMS * MOST_TERMS] = {0};

    work->terms[0] = work->terms[1] = work->terms[2] = 0;
    for (const struct pair *pair = work->pairs; pair < work->pairs + work->count; pair++) {
        double powers[MOST_TERMS] = {1, pair->ratio, pair->ratio * pair->ratio};

        for (size_t row = 0; row < term_count; row++) {
            work->terms[row] += powers[row] * pair->spo2;
            for (size_t column = 0; column < term_count; column++)
                matrix[row * term_count + column] += powers[row] * powers[column];
        }
    }
    if (!cholesky_factor(matrix, term_count))
        return false;
    cholesky_solve(matrix, term_count, work->terms);
    return true;
}

static double misfit(const struct work *work, size_t i)
{
    return fabs(work->pairs[i].spo2 - curve_at(work, work->pairs[i].ratio));
}

static void drop_outliers(struct work *work)
{
    size_t kept = 0;

    for (size_t i = 0; i < work->count; i++)
        work->scratch[i] = misfit(work, i);
    double limit = fmax(OUTLIER_MEDIANS * stats_median(work->scratch, work->count), LEAST_OUTLIER);

    for (size_t i = 0; i < work->count; i++)
        if (misfit(work, i) <= limit)
            work->pairs[kept++] = work->pairs[i];
    work->count = kept;
}

static int by_spo2(const void *one, const void *other)
{
    double a = ((const struct pair *)one)->spo2, b = ((const struct pair *)other)->spo2;

    return (a > b) - (a < b);
}

static bool check_range(struct work *work, struct spo2_fit *fit, struct error *error)
{
    size_t tail = (size_t)ceil(RANGE_TAIL * (double)work->count);

    qsort(work->pairs, work->count, sizeof *work->pairs, by_spo2);
    fit->lowest = work->pairs[tail].spo2;
    fit->highest = work->pairs[work->count - 1 - tail].spo2;
    return fit->highest - fit->lowest >= LEAST_RANGE ||
           error_set(error,
                     "the reference only goes from %.0f to %.0f%%, and a calibration needs a "
                     "range of %.0f points. Never lower anyone's oxygen to get it",
                     fit->lowest, fit->highest, LEAST_RANGE);
}

/* Rounded as it is printed. False if SpO2 would not fall from point to point. */
static bool make_table(const struct work *work, size_t count, struct calibration *table)
{
    double lowest = INFINITY, highest = -INFINITY;

    for (size_t i = 0; i < work->count; i++) {
        if (curve_at(work, work->pairs[i].ratio) <= HIGHEST_REFERENCE)
            lowest = fmin(lowest, work->pairs[i].ratio);
        highest = fmax(highest, work->pairs[i].ratio);
    }
    table->count = count;
    for (size_t i = 0; i < count; i++) {
        struct calibration_point *point = &table->points[i];

        point->ratio =
            round(1000 * (lowest + (highest - lowest) * (double)i / (double)(count - 1))) / 1000;
        point->spo2 = round(10 * curve_at(work, point->ratio)) / 10;
        if (!(point->spo2 >= 0 && point->spo2 <= 100) || (i > 0 && point->spo2 >= point[-1].spo2))
            return false;
    }
    return true;
}

static double rms_with(const struct work *work, const struct calibration *table)
{
    double squares = 0;

    for (size_t i = 0; i < work->count; i++)
        squares += pow(calibration_spo2(table, work->pairs[i].ratio) - work->pairs[i].spo2, 2);
    return sqrt(squares / (double)work->count);
}

static bool refuse_disagreement(struct error *error)
{
    return error_set(error, "the recording does not follow the reference. Check that both are of "
                            "the same person and time, that their clocks agree, and that the hands "
                            "were still");
}

static bool fit_pairs(const struct spo2_data *data, struct work *work, struct spo2_fit *fit,
                      struct error *error)
{
    fit->lag_s = find_lag_s(data, work);
    pair_up(data, fit->lag_s, work);
    fit->pairs = work->count;
    if (fit->pairs < LEAST_PAIRS)
        return error_set(error,
                         "only %zu of the reference's readings fall where the recording has an "
                         "SpO2, and %d are needed. Check that their clocks agree",
                         fit->pairs, LEAST_PAIRS);
    if (!check_range(work, fit, error))
        return false;
    size_t terms = fit->highest - fit->lowest >= CURVED_RANGE ? MOST_TERMS : 2;

    if (!fit_curve(work, terms))
        return refuse_disagreement(error);
    drop_outliers(work);
    fit->outliers = fit->pairs - work->count;
    if (!(agreement(work) >= LEAST_CORRELATION) ||
        (double)fit->outliers > MOST_OUTLIER_SHARE * (double)fit->pairs)
        return refuse_disagreement(error);
    if (!check_range(work, fit, error))
        return false;
    if (!fit_curve(work, terms) ||
        !make_table(work, terms == MOST_TERMS ? CURVE_POINTS : 2, &fit->table) ||
        (fit->rms = rms_with(work, &fit->table)) > MOST_RMS)
        return refuse_disagreement(error);
    fit->uncalibrated_rms = rms_with(work, &(struct calibration){0});
    return (fit->lag_s > SPO2_EARLIEST_LAG_S && fit->lag_s < SPO2_LATEST_LAG_S) ||
           error_set(error, "the reference is more than %d s %s the recording. Check their clocks",
                     abs(fit->lag_s), fit->lag_s > 0 ? "behind" : "ahead of");
}

bool spo2_fit(const struct spo2_data *data, struct spo2_fit *fit, struct error *error)
{
    struct work work = {.pairs = calloc(data->reference_count + 1, sizeof *work.pairs),
                        .scratch = calloc(data->reference_count + 1, sizeof *work.scratch)};
    bool ok = work.pairs && work.scratch ? fit_pairs(data, &work, fit, error)
                                         : error_set(error, "out of memory");

    free(work.pairs);
    free(work.scratch);
    return ok;
}
