"""Alarms on the built daemon: raised, published, kept and acknowledged."""

import json
import signal

import pytest
from backlog import START, add_minutes, execute, locked, replay, script
from broker import Broker
from programs import vitalsctl, wait_until

FALL = ("10 fallen yes", "20 fallen no")
ACKNOWLEDGE, ACTIVITY = "vitalsd/bed/set/acknowledge", "vitalsd/bed/set/activity"


def kinds(alarms):
    return [alarm["kind"] for alarm in alarms["active"]]


def wait_for_alarm(heard, kind):
    active = heard.wait_for("alarms", lambda alarms: kind in kinds(alarms))["active"]
    return next(alarm for alarm in active if alarm["kind"] == kind)


def wait_for_clearing(heard, alarm):
    heard.wait_for("event", lambda e: (e["kind"], e["alarm_id"]) == ("alarm_cleared", alarm["id"]))
    wait_until(lambda: alarm["kind"] not in kinds(heard.payloads("alarms")[-1]))


def start(daemon, broker, *lines, speed=10, settings=None, **options):
    settings = {**script(daemon, *lines), **(settings or {})}
    return daemon.start("--simulate", "--speed", speed, broker=broker, settings=settings, **options)


def reload(running):
    done = running.log.count("settings reloaded")
    running.process.send_signal(signal.SIGHUP)
    wait_until(lambda: running.log.count("settings reloaded") > done)


def wait_seconds(heard, count):
    goal = len(heard.on("state")) + count
    wait_until(lambda: len(heard.on("state")) >= goal)


def test_a_fall_stays_until_acknowledged_across_every_restart(daemon, broker):
    heard = broker.subscribe()
    running = start(daemon, broker, *FALL)
    fall = wait_for_alarm(heard, "fall")
    assert (fall["priority"], fall["acknowledged"]) == ("high", False)
    heard.wait_for("event", lambda event: event["kind"] == "up_again")
    wait_until(lambda: daemon.query("SELECT * FROM alarms"))
    first = [kinds(alarms) for alarms in heard.payloads("alarms")].index(["fall"])
    daemon.config.write_text("[alarm.fall]\nenabled = no\n[pulse]\nactivity = walk\n")
    reload(running)
    heard.wait_for("state", lambda state: state["activity_choice"] == "walk")
    running.kill()
    daemon.config.write_text("")
    start(daemon, broker).wait_for_log("connected")
    broker.stop()
    broker.start()
    late = broker.subscribe()
    assert wait_for_alarm(late, "fall") == fall
    assert {(message.qos, message.retain) for message in late.on("alarms")} == {(1, True)}
    assert all(alarms["active"] == [fall] for alarms in heard.payloads("alarms")[first:])

    late.wait_for("status", lambda status: status == "online")
    late.publish(ACKNOWLEDGE, fall["id"])
    wait_for_clearing(late, fall)
    daemon.started[-1].stop()
    told = daemon.query("SELECT kind FROM events WHERE alarm_id = ? ORDER BY id", fall["id"])
    assert [row["kind"] for row in told] == ["alarm_raised", "alarm_acknowledged", "alarm_cleared"]
    assert not daemon.query("SELECT * FROM alarms")


def test_no_empty_list_goes_out_while_the_saved_alarms_cannot_be_read(daemon, broker):
    daemon.simulate(30, settings=script(daemon, *FALL))
    heard = broker.subscribe()
    with locked(daemon, against_readers=True):
        start(daemon, broker)
        wait_seconds(heard, 3)
        assert not heard.on("alarms")
    wait_for_alarm(heard, "fall")
    assert kinds(heard.payloads("alarms")[0]) == ["fall"]


@pytest.mark.parametrize("mishap", ["full after a stop", "full after a kill", "cut short"])
def test_a_fall_comes_back_from_a_database_that_will_not_open(daemon, broker, system, mishap):
    heard = broker.subscribe()
    running = start(daemon, broker, *FALL)
    fall = wait_for_alarm(heard, "fall")
    wait_until(lambda: daemon.query("SELECT * FROM alarms"))
    running.kill() if "kill" in mishap else running.stop()
    if mishap == "cut short":
        add_minutes(daemon, 3000)
        daemon.database.write_bytes(daemon.database.read_bytes()[:-20480])
    else:
        system.disk_is_full = True
    heard.wait_for("status", lambda status: status == "offline")
    before = len(heard.on("alarms"))
    start(daemon, broker, speed=30, env=system.env)
    assert wait_until(lambda: heard.payloads("alarms")[before:])[0]["active"] == [fall]


@pytest.mark.parametrize("has_risen", [False, True])
def test_a_restart_remembers_whether_the_wearer_is_down(daemon, broker, has_risen):
    daemon.simulate(35, settings=script(daemon, *FALL[: 1 + has_risen]))
    assert daemon.query("SELECT kind FROM alarms") == [{"kind": "fall"}]
    heard = broker.subscribe()
    daemon.simulate(40, broker=broker, settings={"simulation.tilt": 90})
    heard.wait_for("status", lambda status: status == "offline")
    assert {state["down"] for state in heard.payloads("state")} == {not has_risen}
    assert ("still_down" in kinds(heard.payloads("alarms")[-1])) != has_risen


def test_an_alarm_is_saved_before_any_event_that_tells_of_it(daemon, broker, system):
    replay(daemon, 5)
    execute(
        daemon,
        """CREATE TABLE seen (kind, alarms);
           CREATE TRIGGER watch AFTER INSERT ON events BEGIN
               INSERT INTO seen SELECT new.kind, count(*) FROM alarms WHERE kind = 'fall'; END""",
    )
    heard = broker.subscribe()
    lines = ("20 thermometer.fault unplugged", "40 fallen yes")
    settings = {"alarm.sensor_fault.enabled": "no"}
    running = daemon.start(
        *("--simulate", "--speed", 10, "--start", START),
        broker=broker,
        settings={**script(daemon, *lines), **settings},
        env=system.env,
    )
    heard.wait_for("history")
    system.disk_hangs = True  # in the commit of the sensor's fault
    wait_for_alarm(heard, "fall")
    system.disk_hangs = False
    running.stop()
    assert daemon.query("SELECT alarms FROM seen WHERE kind = 'fall'") == [{"alarms": 1}]


def test_a_list_that_the_broker_denied_is_sent_again(daemon, tmp_path):
    acl = tmp_path / "acl"
    acl.write_text("topic deny vitalsd/bed/alarms\ntopic readwrite vitalsd/#\n")
    # With no limit on its queue, Mosquitto would hang up on what it denies.
    with Broker(tmp_path, f"acl_file {acl}\nmax_queued_messages 1000") as broker:
        heard = broker.subscribe()
        start(daemon, broker, *FALL, settings={"mqtt.retry_max": 1})
        heard.wait_for("event", lambda event: event["kind"] == "up_again")
        acl.write_text("topic readwrite vitalsd/#\n")
        broker.process.send_signal(signal.SIGHUP)
        wait_for_alarm(heard, "fall")
        assert heard.payloads("status") == ["online"]


def test_a_message_too_large_for_the_broker_holds_back_no_other(daemon, tmp_path):
    with Broker(tmp_path, "max_packet_size 4096") as broker:
        heard = broker.subscribe()
        running = start(daemon, broker, *FALL)
        wait_for_alarm(heard, "fall")
        assert heard.payloads("status") == ["online"]
        running.wait_for_log("refuses vitalsd/bed/history")


def test_a_failing_store_is_an_alarm_and_holds_back_no_other(daemon, broker, system):
    replay(daemon, 5)
    heard = broker.subscribe()
    system.disk_is_full = True
    running = start(daemon, broker, *FALL, speed=30, env=system.env)
    wait_for_alarm(heard, "fall")
    fault = wait_for_alarm(heard, "store_fault")
    system.disk_is_full = False
    wait_for_clearing(heard, fault)
    running.stop()
    assert daemon.query("SELECT kind FROM alarms") == [{"kind": "fall"}]


@pytest.mark.parametrize(
    ("kind", "bad", "good"),
    [
        ("spo2_low", "spo2 84", "spo2 97"),
        ("pulse_high", "pulse 150", "pulse 72"),
        ("sensor_fault", "thermometer.fault unplugged", "thermometer.fault none"),
    ],
)
def test_every_change_is_published_even_at_full_speed(daemon, broker, kind, bad, good):
    heard = broker.subscribe()
    daemon.simulate(200, broker=broker, settings=script(daemon, f"30 {bad}", f"120 {good}"))
    heard.wait_for("status", lambda status: status == "offline")
    assert [kinds(alarms) for alarms in heard.payloads("alarms")] == [[], [kind], []]


def test_a_value_that_goes_missing_keeps_its_alarm_and_so_does_a_restart(daemon):
    daemon.simulate(200, settings=script(daemon, "1 spo2 84", "70 finger no"))
    before = daemon.query("SELECT * FROM alarms WHERE kind = 'spo2_low'")
    daemon.simulate(60, settings={"simulation.finger": "no"})
    assert len(before) == 1
    assert daemon.query("SELECT * FROM alarms WHERE kind = 'spo2_low'") == before
    daemon.simulate(60)
    assert not daemon.query("SELECT * FROM alarms")


def test_an_alarm_that_comes_and_goes_is_held(daemon):
    dips = [f"{t + at} spo2 {to}" for t in range(0, 900, 90) for at, to in ((0, 84), (45, 97))]
    daemon.simulate(1300, "--start", START, settings=script(daemon, *dips))
    told = daemon.query("SELECT kind FROM events WHERE subject = 'spo2_low' ORDER BY id")
    assert [row["kind"] for row in told] == 4 * ["alarm_raised", "alarm_cleared"]


def test_retained_and_malformed_commands_are_ignored_and_counted(daemon, broker):
    heard = broker.subscribe("vitalsd/bed/+")
    heard.publish(ACTIVITY, "run", retain=True)
    start(daemon, broker, *FALL)
    wait_for_alarm(heard, "fall")
    heard.publish(ACKNOWLEDGE, "all", retain=True)
    bad = ["", "fall", "all\0", '{"id": "all"}', b"\xff\xfe", "all all", "a" * 100000]
    for payload in bad:
        heard.publish(ACKNOWLEDGE, payload)
        heard.publish(ACTIVITY, payload)
    counts = {"obeyed": 0, "ignored": 2 + 2 * len(bad)}
    heard.wait_for("health", lambda health: health["commands"] == counts)
    assert kinds(heard.payloads("alarms")[-1]) == ["fall"]
    assert {state["activity_choice"] for state in heard.payloads("state")} == {"auto"}
    heard.publish(ACKNOWLEDGE, "all\n")
    heard.wait_for("health", lambda health: health["commands"]["obeyed"] == 1)
    wait_until(lambda: not heard.payloads("alarms")[-1]["active"])


def test_a_chosen_activity_outlasts_a_reload_and_silences_nothing(daemon, broker):
    heard = broker.subscribe()
    daemon.config.write_text("[alarm.pulse_high]\nenabled = no\n")
    running = start(daemon, broker, speed=20, settings={"simulation.pulse": 150})
    heard.wait_for("status")
    heard.publish(ACTIVITY, "run")
    heard.wait_for("state", lambda state: state["activity_choice"] == "run")
    daemon.config.write_text("[pulse]\nactivity = walk\n")
    reload(running)
    wait_for_alarm(heard, "pulse_high")
    wait_seconds(heard, 2)
    assert heard.payloads("state")[-1]["activity_choice"] == "run"


def test_status_shows_the_alarms(daemon):
    start(daemon, None, *FALL).wait_for_log("reading the")
    wait_until(lambda: daemon.query("SELECT * FROM alarms"))
    [fall] = daemon.query("SELECT id FROM alarms WHERE kind = 'fall'")
    status = ["status", "--config", daemon.config, "--set", f"store.path={daemon.database}"]
    assert "Fall (high priority" in vitalsctl(*status).stdout
    report = json.loads(vitalsctl(*status, "--format", "json").stdout)
    assert report["alarms"]["active"][0]["id"] == fall["id"]
    assert f"alarms.active.0.id,{fall['id']}" in vitalsctl(*status, "--format", "csv").stdout
