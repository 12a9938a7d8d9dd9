-- A start of the daemon that stored something.
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    -- Random, so that a row's key stays unique when the database is replaced or restored.
    token TEXT NOT NULL DEFAULT (lower(hex(randomblob(8)))),
    origin TEXT NOT NULL -- sensors, replay or simulation
);

-- NULL is no value.
CREATE TABLE minutes (
    -- The order of storing. Time is no key: a restart or a clock step repeats a minute.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    run INTEGER NOT NULL REFERENCES runs,
    time INTEGER NOT NULL,    -- the minute's start, in Unix seconds
    seconds INTEGER NOT NULL, -- how many had samples: under 60 in a part minute
    zcm INTEGER,              -- zero crossings of the chest's acceleration
    position_x REAL,          -- degrees from upright
    temp REAL,                -- degrees Celsius
    pulse REAL,               -- beats a minute
    spo2 REAL,                -- per cent
    breathing REAL,           -- breaths a minute
    spo2_lowest INTEGER,
    spo2_seconds INTEGER,     -- how many had an SpO2
    spo2_low_seconds INTEGER, -- how many of those were under 90%
    spo2_dips INTEGER,        -- falls of 3 points that began in this minute
    steps INTEGER,
    since_turn INTEGER,       -- seconds lain in one position, at the minute's end
    heading INTEGER,          -- degrees from magnetic north, at its end
    worn INTEGER,             -- 1 or 0 if the sensors could tell
    posture TEXT,             -- these four held for most of the minute
    side TEXT,
    activity TEXT,
    pulse_source TEXT
);
CREATE INDEX minutes_by_time ON minutes (time);

-- The broker has accepted a table's rows up to this id. The rest are the backlog.
CREATE TABLE sent (
    name TEXT PRIMARY KEY,
    last_id INTEGER NOT NULL
) WITHOUT ROWID;
INSERT INTO sent VALUES ('minutes', 0);
