"""The database, as the built daemon leaves it."""

import resource
import stat

import pytest
from backlog import START, START_UNIX, execute, locked, replay, replay_arguments
from programs import wait_until


def test_a_replay_leaves_its_minutes_and_the_part_minute(daemon):
    replay(daemon, 150)
    rows = daemon.query("SELECT * FROM minutes ORDER BY id")
    assert [(row["time"] - START_UNIX, row["seconds"]) for row in rows] == [
        (0, 60),
        (60, 60),
        (120, 30),
    ]
    assert rows[1]["pulse"] == pytest.approx(72, abs=0.5)
    assert rows[1]["zcm"] is None and rows[1]["temp"] is None


def test_the_file_is_versioned_private_and_in_wal_mode(daemon):
    replay(daemon, 5)
    assert not daemon.database.stat().st_mode & stat.S_IRWXO
    assert daemon.query("PRAGMA journal_mode") == [{"journal_mode": "wal"}]
    assert daemon.query("PRAGMA application_id") == [{"application_id": 0x5649544C}]
    assert daemon.query("PRAGMA user_version")[0]["user_version"] >= 1


def test_a_restart_within_a_minute_overwrites_nothing(daemon):
    replay(daemon, 20)
    replay(daemon, 10)
    assert daemon.query("SELECT time, seconds FROM minutes ORDER BY id") == [
        {"time": START_UNIX, "seconds": 20},
        {"time": START_UNIX, "seconds": 10},
    ]


@pytest.mark.parametrize(
    "change, complaint",
    [
        ("UPDATE runs SET origin = 'sensors'", "holds rows from real sensors"),
        ("PRAGMA user_version = 999", "made by a newer vitalsd"),
        ("PRAGMA application_id = 0; PRAGMA journal_mode = DELETE", "not a vitalsd database"),
    ],
)
def test_a_database_that_is_not_for_this_run_is_refused_untouched(daemon, change, complaint):
    replay(daemon, 5)
    execute(daemon, change)
    before = daemon.database.read_bytes()
    assert f"{daemon.database}: {complaint}" in replay(daemon, 5, status=1).log
    assert complaint in daemon.simulate(5, status=1).log
    assert daemon.database.read_bytes() == before


def test_a_missing_directory_is_named(daemon, tmp_path):
    path = tmp_path / "absent" / "vitals.db"
    log = replay(daemon, 5, status=1, settings={"store.path": path}).log
    assert f"{path}: No such file" in log and "store.path" in log


def test_a_second_daemon_is_refused(daemon, broker):
    heard = broker.subscribe()
    first = daemon.start("--simulate", broker=broker)
    heard.wait_for("state")
    assert "in use by another vitalsd" in replay(daemon, 5, status=1).log
    first.stop()


def test_a_locked_database_holds_up_no_state_and_loses_no_minute(daemon, broker):
    replay(daemon, 5)
    heard = broker.subscribe()
    with locked(daemon):
        running = daemon.start("--simulate", "--speed", 60, "--start", START, broker=broker)
        health = heard.wait_for(
            "health",
            lambda h: h["store"]["condition"] == "fault" and h["store"]["waiting_rows"] > 1,
        )
        heard.wait_for("state", lambda state: state["time"] > health["time"])
    heard.wait_for("health", lambda h: h["time"] > health["time"] and not h["store"]["detail"])
    assert running.stop().log.count("database is locked") == 1
    times = [row["time"] for row in daemon.query("SELECT time FROM minutes WHERE run = 2")]
    assert len(times) > 1
    assert times == list(range(START_UNIX, times[-1] + 60, 60))


def test_stopping_waits_for_a_lock(daemon):
    replay(daemon, 5)
    with locked(daemon):
        running = daemon.start(*replay_arguments(daemon, 90))
        running.wait_for_log("database is locked")
    running.wait()
    assert len(daemon.query("SELECT id FROM minutes WHERE run = 2")) == 2


def test_rows_wait_out_a_disk_that_takes_no_more(daemon, broker):
    heard = broker.subscribe()
    running = daemon.start("--simulate", "--speed", 60, "--start", START, broker=broker)
    heard.wait_for("minute")
    pid, unlimited = running.process.pid, resource.RLIM_INFINITY
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (4096, unlimited))
    health = heard.wait_for("health", lambda health: health["store"]["condition"] == "fault")
    heard.wait_for("state", lambda state: state["time"] > health["time"])
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    running.stop()
    times = [row["time"] for row in daemon.query("SELECT time FROM minutes ORDER BY id")]
    assert len(times) > 1
    assert times == list(range(START_UNIX, times[-1] + 60, 60))
    wait_until(lambda: len(heard.payloads("minute")) == len(times), "every minute")


def test_rows_that_could_not_be_stored_fail_the_run(daemon):
    replay(daemon, 5)
    with locked(daemon):
        # Two minutes, and the event that tells of the fault.
        assert "could not be stored: 3" in replay(daemon, 90, status=1).log
