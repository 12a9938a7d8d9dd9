-- A noon-to-noon day that has ended, and its night. NULL is no value. docs/rhythm.md has the method.
CREATE TABLE days (
    date TEXT PRIMARY KEY, -- of its first noon: 2026-03-01
    start INTEGER NOT NULL, -- times are Unix seconds
    "end" INTEGER NOT NULL,
    method TEXT,
    hours REAL,
    complete INTEGER,
    worn_minutes INTEGER,
    unworn_minutes INTEGER,
    rest_minutes INTEGER,
    by_tilt INTEGER,
    io REAL,
    io_patent REAL,
    io_reason TEXT,
    minutes_in INTEGER,
    minutes_out INTEGER,
    median_out REAL,
    io_72h REAL,
    io_72h_patent REAL,
    io_72h_reason TEXT,
    night_start INTEGER,
    night_end INTEGER,
    night_basis TEXT,
    night_rest_minutes INTEGER,
    spo2_basis TEXT,
    spo2_minutes INTEGER,
    spo2_mean REAL,
    spo2_lowest INTEGER,
    spo2_low_minutes REAL,
    spo2_dips_per_hour REAL,
    resting_pulse REAL
);

CREATE VIEW nights AS
SELECT date, night_start, night_end, night_basis, night_rest_minutes, spo2_basis, spo2_minutes,
       spo2_mean, spo2_lowest, spo2_low_minutes, spo2_dips_per_hour, resting_pulse
FROM days WHERE night_basis IS NOT NULL;

-- Days to work out once they have ended, counted from 1970-01-01.
CREATE TABLE days_due (day INTEGER PRIMARY KEY);

-- One row: the minutes up to this id have made their days due.
CREATE TABLE days_planned (last_id INTEGER NOT NULL);
INSERT INTO days_planned VALUES (0);
