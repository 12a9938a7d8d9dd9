#include "optical/rate_score.h"

#include <math.h>

/* The weights were fitted to recordings: see docs/accuracy.md. */
#define RAW_WEIGHT 0.25f
#define WINDOW_WEIGHT 0.23f
#define MEMORY_WEIGHT 0.34f
#define OVERTONE_WEIGHT 0.28f
/* A clear peak at half of a rate makes that rate an overtone. */
#define UNDERTONE_WEIGHT 0.45f
#define UNDERTONE_POWER 2.7f

/* A pulse often sits on the step rate, where cancelling has removed it: that tooth gives back. */
static const double tooth_weights[TOOTH_KINDS] = {-0.63, 0.41, -0.68};
#define TOOTH_REACH_WIDTHS 4
/* Movement this small hardly shows in the light, and gets half a comb. */
#define FAINT_G 0.05
#define LIKENESS_WIDTH_BPM 4

#define EFFORTLESS_BPM 101
#define BPM_PER_EFFORT 35
#define PRIOR_WIDTH_BPM 40
/* The prior never costs more than this, so that a clear pulse of 45 outweighs it. */
#define PRIOR_LIMIT 0.7
/* Nor is the profile's band a wall: leaving it costs this much, this far out. */
#define OUT_OF_BAND 0.5
#define BAND_EDGE_BPM 15

static double bell(double widths)
{
    return exp(-widths * widths / 2);
}

static float undertone(const struct evidence *evidence, int bin)
{
    int half = (SLOWEST_BPM + bin) / 2 - SLOWEST_BPM;

    if (half < 0)
        return 0;

    float power =
        fminf(evidence->window_residual[half], evidence->memory_residual[half]) + POWER_FLOOR;

    return power > UNDERTONE_POWER ? logf(power / UNDERTONE_POWER) : 0;
}

void score_spectra(const struct evidence *evidence, float score[RATE_BINS])
{
    for (int i = 0; i < RATE_BINS; i++)
        score[i] = RAW_WEIGHT * logf(evidence->raw[i] + POWER_FLOOR) +
                   WINDOW_WEIGHT * logf(evidence->window_residual[i] + POWER_FLOOR) +
                   MEMORY_WEIGHT * logf(evidence->memory_residual[i] + POWER_FLOOR) +
                   OVERTONE_WEIGHT * logf(evidence->overtone[i] + OVERTONE_FLOOR) -
                   UNDERTONE_WEIGHT * undertone(evidence, i);
}

void score_comb(const struct evidence *evidence, const struct activity_profile *profile,
                float score[RATE_BINS])
{
    double energy = evidence->motion_g * evidence->motion_g;
    double depth = pow(evidence->periodicity, 2) * energy / (energy + FAINT_G * FAINT_G);

    if (evidence->stride_bpm <= 0)
        return;
    for (int multiple = 1; (multiple - 1) * evidence->stride_bpm < FASTEST_BPM; multiple++) {
        int tooth = multiple < TOOTH_KINDS ? multiple - 1 : TOOTH_HIGHER;

        for (int i = 0; i < RATE_BINS; i++) {
            double widths =
                (SLOWEST_BPM + i - multiple * evidence->stride_bpm) / profile->tooth_bpm[tooth];

            if (fabs(widths) < TOOTH_REACH_WIDTHS)
                score[i] += (float)(depth * tooth_weights[tooth] * bell(widths));
        }
    }
}

void score_prior(const struct activity_profile *profile, double effort, float prior[RATE_BINS])
{
    for (int i = 0; i < RATE_BINS; i++) {
        double bpm = SLOWEST_BPM + i;
        double widths = (bpm - EFFORTLESS_BPM - BPM_PER_EFFORT * effort) / PRIOR_WIDTH_BPM;
        double outside_bpm = fmax(0, fmax(profile->lowest_bpm - bpm, bpm - profile->highest_bpm));

        prior[i] = (float)(-fmin(widths * widths / 2, PRIOR_LIMIT) -
                           OUT_OF_BAND * fmin(outside_bpm / BAND_EDGE_BPM, 1));
    }
}

double likeness_to_movement(const struct evidence *evidence, double bpm)
{
    if (evidence->stride_bpm <= 0)
        return 0;

    double tooth_bpm = fmax(1, round(bpm / evidence->stride_bpm)) * evidence->stride_bpm;

    return evidence->periodicity * bell((bpm - tooth_bpm) / LIKENESS_WIDTH_BPM);
}
