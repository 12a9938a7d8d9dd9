-- Something that happened.
CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    run INTEGER NOT NULL REFERENCES runs,
    time INTEGER NOT NULL, -- in Unix seconds
    key TEXT NOT NULL,     -- given when it is raised, as it may be published before it is stored
    kind TEXT NOT NULL,
    subject TEXT,          -- what it is about, such as a sensor
    detail TEXT,           -- in words
    pulse REAL,            -- these two since a fall
    breathing REAL,
    time_doubtful INTEGER NOT NULL DEFAULT 0, -- 1 if the clock was not known to be right
    uptime INTEGER         -- `time` in seconds since boot, from which it can be redated
);
CREATE INDEX events_by_time ON events (time);
INSERT INTO sent VALUES ('events', 0);

ALTER TABLE minutes ADD COLUMN time_doubtful INTEGER NOT NULL DEFAULT 0;
ALTER TABLE minutes ADD COLUMN uptime INTEGER;
-- The kernel's boot id: uptimes compare only within one.
ALTER TABLE runs ADD COLUMN boot TEXT;
