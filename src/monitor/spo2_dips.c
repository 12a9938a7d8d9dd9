#include "monitor/spo2_dips.h"

#define DIP_POINTS 3.0
#define RECOVERED_POINTS 1.5
#define LEAST_DIP_S 5
#define LEAST_BASELINE_S 20

/* The mean of the values above the mean: earlier dips do not drag it down, nor one high value up.
 */
static double baseline_of(const struct spo2_dips *dips)
{
    double mean = 0;

    for (int pass = 0; pass < 2; pass++) {
        double sum = 0;
        int count = 0;

        for (int i = 0; i < DIP_BASELINE_S; i++) {
            bool counts = dips->history[i] > 0 && dips->history[i] >= (float)mean;

            sum += counts ? dips->history[i] : 0;
            count += counts;
        }
        if (count == 0 || (pass == 0 && count < LEAST_BASELINE_S))
            return mean;
        mean = sum / count;
    }
    return mean;
}

bool spo2_dips_update(struct spo2_dips *dips, const struct reading *spo2)
{
    bool has_value = reading_has_value(spo2);
    bool began = false;

    if (has_value) {
        double drop = baseline_of(dips) - spo2->value;

        if (dips->low_s >= LEAST_DIP_S)
            dips->low_s = drop > RECOVERED_POINTS ? LEAST_DIP_S : 0;
        else if (drop >= DIP_POINTS)
            began = ++dips->low_s == LEAST_DIP_S;
        else
            dips->low_s = 0;
    }
    dips->history[dips->next] = has_value ? (float)spo2->value : 0;
    dips->next = (dips->next + 1) % DIP_BASELINE_S;
    return began;
}
