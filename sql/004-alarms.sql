-- The alarms that are raised now, so that they outlast a restart. Their past is in `events`.
CREATE TABLE alarms (
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    subject TEXT,
    priority TEXT NOT NULL,
    text TEXT NOT NULL,
    value REAL,
    acknowledged INTEGER NOT NULL,
    since INTEGER NOT NULL -- in Unix seconds
);

ALTER TABLE events ADD COLUMN alarm_id TEXT;
