/* An SpO2 table from our ratio of ratios and a reference oximeter's readings. Pure. */
#pragma once

#include "optical/calibration.h"

/* How late the reference may be. It averages, and blood takes longer to reach some fingers. */
#define SPO2_EARLIEST_LAG_S (-30)
#define SPO2_LATEST_LAG_S 60

struct spo2_reference {
    double time_s, spo2;
};

struct spo2_data {
    const double *ratios; /* for each second from 0; NAN is none */
    size_t seconds;
    const struct spo2_reference *references;
    size_t reference_count;
};

struct spo2_fit {
    struct calibration table;
    int lag_s;
    size_t pairs, outliers;
    double lowest, highest; /* the SpO2 covered */
    double rms, uncalibrated_rms;
};

/* The error says why the data make no calibration. */
bool spo2_fit(const struct spo2_data *data, struct spo2_fit *fit, struct error *error);
