"""A board with no real-time clock: it boots at a wrong time, and jumps when it is set."""

import pytest
from backlog import START_UNIX, execute, script, unix
from programs import wait_until

DAY_S = 86400
ROWS = "SELECT id, time, seconds, time_doubtful FROM minutes ORDER BY id"


@pytest.fixture
def boot(daemon, broker, system):
    """Starts a daemon 4 s before the end of a minute, and waits for that minute."""

    def start(minute_unix_s, settings=None):
        heard = broker.subscribe()
        system.set_clock(minute_unix_s + 56)
        running = daemon.start("--simulate", broker=broker, env=system.env, settings=settings)
        heard.wait_for("minute", timeout=120)
        return running, heard

    return start


@pytest.mark.parametrize("step_s", [400 * DAY_S, -3 * 3600])
def test_rows_are_redated_and_sent_again_when_the_clock_is_set(daemon, system, boot, step_s):
    running, heard = boot(START_UNIX, script(daemon, "0 thermometer.fault unplugged"))
    minute, fault = heard.payloads("minute")[0], heard.wait_for("event")
    assert minute["time_doubtful"] and fault["time_doubtful"]
    assert "NTP" in heard.payloads("health")[0]["clock"]["detail"]
    system.clock_offset_s += step_s
    system.is_synchronised = True
    for topic, old in (("minute", minute), ("event", fault)):
        new = heard.wait_for(topic, lambda p, old=old: p["key"] == old["key"] and p != old)
        assert unix(new) - unix(old) == pytest.approx(step_s, abs=1)
    heard.wait_for("health", lambda h: (h["clock"]["condition"], h["clock"]["steps"]) == ("ok", 1))
    state = heard.wait_for("state", lambda state: state["pulse"] and not state["time_doubtful"])
    assert state["pulse"] == pytest.approx(72, abs=2)
    running.stop()
    rows = daemon.query(ROWS)
    assert rows[0]["time"] == unix(minute) + step_s
    assert not daemon.query("SELECT id FROM events WHERE time_doubtful")
    assert not any(row["time_doubtful"] for row in rows)
    assert [row["time"] for row in rows] == sorted(row["time"] for row in rows)
    assert sum(row["seconds"] for row in rows) >= len(heard.payloads("state")) - 1
    assert (
        f"{step_s:+} s"
        in heard.wait_for("event", lambda event: event["kind"] == "clock_step")["detail"]
    )


@pytest.mark.parametrize("same_boot", [True, False])
def test_a_restart_redates_the_rows_of_this_boot_alone(daemon, system, boot, same_boot):
    boot(START_UNIX)[0].stop()
    before = daemon.query(ROWS)
    if not same_boot:
        execute(daemon, "UPDATE runs SET boot = 'an earlier one'")
    system.clock_offset_s += DAY_S
    system.is_synchronised = True
    daemon.run("--simulate", "--seconds", 1, env=system.env)
    redated = [{**row, "time": row["time"] + DAY_S, "time_doubtful": 0} for row in before]
    assert daemon.query(ROWS)[: len(before)] == (redated if same_boot else before)


def test_a_clock_behind_the_newest_row_is_doubted_and_overwrites_nothing(daemon, system, boot):
    settings = {"store.clock_needs_sync": "no"}
    boot(START_UNIX, settings)[0].stop()
    before = daemon.query(ROWS)
    assert not any(row["time_doubtful"] for row in before)
    running, heard = boot(START_UNIX - 3600, settings)
    heard.wait_for("health", lambda health: "behind" in (health["clock"]["detail"] or ""))
    running.stop()
    rows = daemon.query(ROWS)
    assert rows[: len(before)] == before
    assert {row["time_doubtful"] for row in rows[len(before) :]} == {1}


def test_a_clock_set_by_hand_redates_but_leaves_the_doubt(daemon, system, boot):
    boot(START_UNIX)
    first = daemon.query(ROWS)[0]
    system.clock_offset_s += DAY_S
    wait_until(lambda: daemon.query(ROWS)[0] == {**first, "time": first["time"] + DAY_S})
    assert first["time_doubtful"]


def test_a_time_server_that_was_itself_wrong_is_followed(daemon, system, boot):
    system.is_synchronised = True
    boot(START_UNIX)
    first = daemon.query(ROWS)[0]
    system.clock_offset_s += DAY_S
    wait_until(lambda: daemon.query(ROWS)[0] == {**first, "time": first["time"] + DAY_S})
    assert not first["time_doubtful"]


@pytest.mark.parametrize("is_synchronised", [False, True])
def test_a_clock_far_ahead_deletes_nothing(daemon, system, boot, is_synchronised):
    system.is_synchronised = is_synchronised
    daemon.simulate(120, "--start", "2040-01-01T00:00:00Z")
    execute(daemon, "UPDATE sent SET last_id = 2 WHERE name = 'minutes'")
    boot(START_UNIX + 1000 * DAY_S, {"store.keep_days": 1})[0].stop()
    assert daemon.query(ROWS)[0]["id"] == 1


def test_the_list_of_alarms_is_dated_by_the_clock_that_was_set(daemon, broker, system):
    heard = broker.subscribe()
    settings = {**script(daemon, "0 thermometer.fault unplugged"), "alarm.sensor_fault.delay": 2}
    daemon.start("--simulate", broker=broker, env=system.env, settings=settings)
    before = heard.wait_for("alarms", lambda alarms: alarms["active"])
    system.clock_offset_s += DAY_S
    after = heard.wait_for("alarms", lambda alarms: alarms["active"] not in ([], before["active"]))
    assert after["time"] >= after["active"][0]["since"]
