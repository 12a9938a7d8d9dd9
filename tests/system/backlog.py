"""What the tests of the store and of MQTT share: short replays, and rows made in bulk."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import datetime

import signals

START = "2040-01-01T00:00:00Z"
START_UNIX = 2208988800


def unix(payload):
    return datetime.fromisoformat(payload["time"]).timestamp()


def script(daemon, *lines):
    """The settings for a simulation with this script."""
    path = daemon.directory / "script"
    path.write_text("\n".join(lines) + "\n")
    return {"simulation.script": path}


def replay_arguments(daemon, seconds, speed="max", start=START):
    recording = daemon.directory / f"finger-{seconds}.csv"
    recording.write_text(signals.finger(seconds, rate_hz=25))
    return ["--replay", recording, "--site", "finger", "--speed", speed, "--start", start]


def replay(daemon, seconds, **options):
    return daemon.run(*replay_arguments(daemon, seconds), **options)


def execute(daemon, script):
    with closing(sqlite3.connect(daemon.database, timeout=60)) as database:
        database.executescript(script)


def add_minutes(daemon, count):
    """Adds unsent rows to a database that has had a run."""
    execute(
        daemon,
        f"""WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})
            INSERT INTO minutes (run, time, seconds, pulse)
            SELECT 1, {START_UNIX} + 60 * i, 60, 60.5 FROM n""",
    )


def unsent(daemon):
    query = "SELECT count(*) AS n FROM minutes, sent WHERE name = 'minutes' AND id > last_id"
    return daemon.query(query)[0]["n"]


@contextmanager
def locked(daemon, against_readers=False):
    with closing(sqlite3.connect(daemon.database, timeout=60)) as database:
        if against_readers:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
        database.execute("BEGIN EXCLUSIVE")
        yield
