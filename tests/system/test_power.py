"""Power cuts, damaged files and full disks."""

import errno
import random
import shutil
import sqlite3
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from backlog import START, START_UNIX, add_minutes, execute, replay, script, unix
from programs import ROOT, Daemons, wait_until

LANES, KILLS_PER_LANE = 8, 25


def temperatures(directory, hours):
    """A recording whose minutes cost next to nothing."""
    path = directory / "temperatures.csv"
    path.write_text("time,temp\n" + "".join(f"{s},34\n" for s in range(0, 3600 * hours, 2)))
    return path


def rows_after_a_kill(daemons):
    """Read from a copy, so that recovering the log is left to the next daemon."""
    copy = daemons.directory / "copy"
    shutil.rmtree(copy, ignore_errors=True)
    copy.mkdir()
    for file in daemons.directory.glob("vitals.db*"):
        shutil.copy(file, copy)
    with closing(sqlite3.connect(copy / "vitals.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        if database.execute("PRAGMA user_version").fetchone() == (0,):
            return []
        return [time for (time,) in database.execute("SELECT time FROM minutes ORDER BY id")]


def kill_again_and_again(daemons, lane, broker, heard, recording):
    chance = random.Random(lane)
    stored = []
    for kill in range(KILLS_PER_LANE):
        day, name = f"2040-01-{kill + 1:02}T00:00:00Z", f"bed-{lane}-{kill}"
        start = START_UNIX + 86400 * kill
        waits_2_s = kill % 8 == 7
        speed = 300 if waits_2_s else "max"
        running = daemons.start(
            *("--replay", recording, "--site", "chest", "--start", day, "--speed", speed),
            broker=broker,
            settings={"gateway.id": name},
        )
        finished = 0
        if waits_2_s:
            heard.wait_for(f"{name}/minute")
            time.sleep(chance.uniform(0, 0.3))
            finished = int(unix(heard.payloads(f"{name}/health")[-1]) - start - 1) // 60
            time.sleep(2)
        elif kill % 4:  # the others strike while it starts, or makes or recovers the file
            running.wait_for_log("reading the")
        time.sleep(chance.uniform(0, 0.1))
        assert running.process.poll() is None, running.log
        running.kill()
        before, stored = stored, rows_after_a_kill(daemons)
        new = stored[len(before) :]
        assert stored[: len(before)] == before
        assert new == [start + 60 * minute for minute in range(len(new))] and len(new) >= finished
        assert {unix(minute) for minute in heard.payloads(f"{name}/minute")} <= set(stored)
    assert not list(daemons.directory.glob("*damaged*"))
    return len(stored)


def test_200_kills_leave_a_sound_database_with_every_finished_minute(broker, tmp_path):
    recording = temperatures(tmp_path, 23)
    heard = broker.subscribe("vitalsd/+/minute", "vitalsd/+/health")

    def run_lane(lane):
        (tmp_path / str(lane)).mkdir()
        with closing(Daemons(tmp_path / str(lane))) as daemons:
            return kill_again_and_again(daemons, lane, broker, heard, recording)

    with ThreadPoolExecutor(LANES) as pool:
        assert min(pool.map(run_lane, range(LANES))) > KILLS_PER_LANE


def test_a_minute_is_synced_before_it_is_published(daemon, broker, system):
    heard = broker.subscribe()
    daemon.start("--simulate", "--speed", 60, "--start", START, broker=broker, env=system.env)
    heard.wait_for("minute")
    system.disk_hangs = True
    held = heard.wait_for("health", lambda health: health["store"]["waiting_rows"] >= 3)
    assert unix(heard.payloads("minute")[-1]) < unix(held) - 3 * 60


def overwrite(path, offset, size):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(b"\xa5" * size)


@pytest.mark.parametrize("damage", ["header", "schema", "old rows", "cut short"])
def test_a_damaged_database_is_set_aside_as_it_is(daemon, broker, damage):
    replay(daemon, 5)
    add_minutes(daemon, 3000)
    execute(daemon, "UPDATE sent SET last_id = 3001 WHERE name = 'minutes'")
    whole = daemon.database.read_bytes()
    if damage == "cut short":
        daemon.database.write_bytes(whole[: len(whole) // 2])
    else:
        offset = {"header": 0, "schema": 100, "old rows": len(whole) // 2}[damage]
        overwrite(daemon.database, offset, 4096)
    damaged = daemon.database.read_bytes()
    heard = broker.subscribe()
    aside = daemon.directory / "vitals.db.damaged-1"
    assert f"kept as {aside}" in replay(daemon, 150, broker=broker).log
    assert aside.read_bytes() == damaged
    heard.wait_for("status", lambda status: status == "offline")
    assert [minute["id"] for minute in heard.payloads("minute")] == [1, 2, 3]
    assert [event["kind"] for event in heard.payloads("event")] == ["database_set_aside"]
    assert daemon.query("SELECT kind FROM events") == [{"kind": "database_set_aside"}]


@pytest.mark.parametrize("mishap", ["damaged", "moved"])
def test_a_database_lost_in_mid_run_is_followed_by_a_new_one(daemon, broker, mishap):
    heard = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 120, "--start", START, broker=broker)
    heard.wait_for("minute", lambda minute: minute["id"] == 3)
    if mishap == "moved":
        daemon.database.rename(daemon.directory / "moved.db")
    else:
        execute(
            daemon,
            """PRAGMA writable_schema = ON;
               UPDATE sqlite_master SET rootpage = 9999 WHERE name = 'minutes';
               PRAGMA schema_version = 999""",
        )
    event = heard.wait_for("event", lambda event: event["kind"] == "database_set_aside")
    assert mishap in event["detail"]
    heard.wait_for("minute", lambda minute: unix(minute) > unix(event))
    running.stop()
    heard.wait_for("status", lambda status: status == "offline")
    times = {row["time"] for row in daemon.query("SELECT time FROM minutes")}
    assert times <= {unix(minute) for minute in heard.payloads("minute")}
    if mishap == "moved":
        daemon.database = daemon.directory / "moved.db"
        times |= {row["time"] for row in daemon.query("SELECT time FROM minutes")}
        assert sorted(times) == list(range(START_UNIX, max(times) + 60, 60))


@pytest.mark.parametrize("whither", ["on a full disk", "to another disk"])
def test_the_newest_rows_of_a_moved_database_are_kept(daemon, broker, system, whither):
    heard = broker.subscribe()
    daemon.start("--simulate", "--speed", 120, "--start", START, broker=broker, env=system.env)
    heard.wait_for("minute", lambda minute: minute["id"] == 3)
    moved = daemon.directory / "moved.db"
    if whither == "on a full disk":
        system.disk_is_full = True
        daemon.database.rename(moved)
    else:
        shutil.copy(daemon.database, moved)
        daemon.database.unlink()
    event = heard.wait_for("event", lambda event: event["kind"] == "database_set_aside")
    log = daemon.directory / "vitals.db.moved-1-wal"
    log.rename(f"{moved}-wal")
    daemon.database = moved
    assert len(daemon.query("SELECT id FROM minutes")) >= 3
    assert log.name in event["detail"]


@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_full_disk_stops_neither_values_nor_events(daemon, broker, system, from_the_start):
    heard = broker.subscribe()
    system.disk_is_full = from_the_start
    running = daemon.start(
        *("--simulate", "--speed", 60, "--start", START),
        broker=broker,
        env=system.env,
        settings=script(daemon, "200 optical.fault unplugged"),
    )
    heard.wait_for("state" if from_the_start else "minute")
    system.disk_is_full = True
    assert "full" in heard.wait_for("event", lambda e: e["kind"] == "store_fault")["detail"]
    fault = heard.wait_for("event", lambda event: event["kind"] == "sensor_fault")
    heard.wait_for("state", lambda state: state["time"] > fault["time"])
    system.disk_is_full = False
    heard.wait_for("event", lambda event: event["kind"] == "store_recovered")
    assert running.stop().log.count("is full") == 1
    times = [row["time"] for row in daemon.query("SELECT time FROM minutes ORDER BY id")]
    assert times == list(range(START_UNIX, times[-1] + 60, 60)) and len(times) > 3
    wait_until(lambda: len(heard.payloads("minute")) == len(times), "every minute")
    stored = daemon.query("SELECT key FROM events ORDER BY id")
    assert [{"key": event["key"]} for event in heard.payloads("event")] == stored


@pytest.mark.parametrize(
    ("file", "cause"),
    [("database", "EUCLEAN"), ("database", "EROFS"), ("log", "ENOSPC"), ("log", "EIO")],
)
def test_a_file_that_the_disk_will_not_open_stops_no_start(daemon, broker, system, file, cause):
    daemon.simulate(30, settings=script(daemon, "10 fallen yes"))
    setattr(system, f"{file}_errno", getattr(errno, cause))
    heard = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 10, broker=broker, env=system.env)
    running.wait_for_log("reading the")
    heard.wait_for("health", lambda health: health["store"]["condition"] == "fault")
    assert heard.wait_for("alarms")["active"][0]["kind"] == "fall"
    setattr(system, f"{file}_errno", 0)
    running.wait_for_log("working again")
    running.stop()


def test_a_day_of_minutes_waits_for_a_full_disk_and_no_more(daemon, system, tmp_path):
    system.disk_is_full = True
    recording = ("--replay", temperatures(tmp_path, 25), "--site", "chest", "--start", START)
    running = daemon.start(*recording, "--speed", "max", env=system.env)
    running.wait_for_log("newer ones are lost")
    system.disk_is_full = False
    assert "could not be stored" in running.wait(status=1).log
    times = [row["time"] for row in daemon.query("SELECT time FROM minutes ORDER BY id")]
    assert times[:1440] == list(range(START_UNIX, START_UNIX + 86400, 60))


@pytest.fixture
def first_schema(daemon):
    execute(
        daemon,
        (ROOT / "sql/001-minutes.sql").read_text()
        + """PRAGMA application_id = 0x5649544c; PRAGMA user_version = 1; PRAGMA journal_mode = WAL;
             INSERT INTO runs (origin) VALUES ('replay')""",
    )
    add_minutes(daemon, 10)


def test_an_older_database_is_backed_up_and_then_migrated(daemon, first_schema):
    replay(daemon, 5)
    assert daemon.query("SELECT count(*) n, sum(time_doubtful) d FROM minutes") == [
        {"n": 11, "d": 0}
    ]
    daemon.database = daemon.directory / "vitals.db.schema-1"
    assert not daemon.database.stat().st_mode & stat.S_IRWXO
    assert daemon.query("PRAGMA user_version") == [{"user_version": 1}]
    assert len(daemon.query("SELECT * FROM minutes")) == 10


def test_a_migration_that_fails_changes_nothing(daemon, first_schema):
    execute(daemon, "ALTER TABLE runs ADD COLUMN boot")
    assert "duplicate column" in replay(daemon, 5, status=1).log
    assert daemon.query("PRAGMA user_version") == [{"user_version": 1}]
    assert not daemon.query("SELECT * FROM sqlite_master WHERE name = 'events'")


def test_old_rows_go_only_when_asked_and_never_before_the_broker_has_them(daemon, broker):
    def count_after_a_run(**settings):
        daemon.simulate(5, "--start", "2040-01-04T00:00:00Z", **settings)
        return len(daemon.query(f"SELECT id FROM minutes WHERE time < {START_UNIX + 3 * 86400}"))

    replay(daemon, 5)
    add_minutes(daemon, 3 * 1440 - 1)
    assert count_after_a_run() == 3 * 1440
    execute(daemon, "UPDATE sent SET last_id = 100 WHERE name = 'minutes'")
    broker.stop()
    assert count_after_a_run(settings={"store.keep_days": 1}, broker=broker) == 3 * 1440 - 100
    assert count_after_a_run(settings={"store.keep_days": 1}) == 1440 - 1
