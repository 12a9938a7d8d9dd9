"""The built daemon lives through the faults of its chips and buses."""

from datetime import datetime

import pytest
from test_sensors import FOUR_SENSORS, ON_THE_MINUTE, on_mocked_bus, scene, script

START_UNIX_S = int(datetime.fromisoformat(ON_THE_MINUTE[1]).timestamp())
PROMPT_S = 5
CHEST = "accelerometer.chest"
# A column of the minutes that each sensor fills, and the default wearer's value in it.
COLUMNS = {"optical": ("spo2", 97), CHEST: ("position_x", 0), "thermometer": ("temp", 34.5)}

# The sensor, what breaks it, what mends it, and words of the explanation.
FAULTS = [
    (sensor, f"fault {fault}", "fault none", words)
    for sensor, fault, words in [
        ("optical", "unplugged", "max30102 at 0x57 on /dev/i2c-1: no answer"),
        ("optical", "io_error", "no answer"),
        ("optical", "timeout", "timed out"),
        ("optical", "corrupt", "wires"),
        ("optical", "frozen", "makes no samples"),
        (CHEST, "unplugged", "adxl345 at 0x53 on /dev/i2c-1: no answer"),
        (CHEST, "corrupt", "wires"),
        (CHEST, "stuck_axis", "X axis is stuck at one value"),
        (CHEST, "pinned_axis", "X axis is stuck at the end of its range"),
        ("magnetometer", "unplugged", "no answer"),
        ("magnetometer", "pinned_axis", "magnets"),
        ("thermometer", "corrupt", "checksum"),
    ]
] + [(CHEST, "offset 0 0 6", "offset 0 0 0", "gross offset")]


def live_through(daemon, tmp_path, seconds, *lines, **settings):
    settings.update(scene(script=script(tmp_path, *lines)))
    return daemon.simulate(seconds, *ON_THE_MINUTE, settings=settings).log


def events(daemon, kind):
    query = "SELECT time - ? AS second, subject, detail FROM events WHERE kind = ? ORDER BY time"
    return daemon.query(query, START_UNIX_S, kind)


def minutes(daemon):
    return daemon.query("SELECT * FROM minutes ORDER BY time")


def assert_values(minute, but=None):
    for sensor, (column, truth) in COLUMNS.items():
        assert minute[column] == (None if sensor == but else pytest.approx(truth, abs=1))


def second_of(message):
    return datetime.fromisoformat(message["time"]).timestamp() - START_UNIX_S


@pytest.mark.parametrize("onset", [0, 50.3], ids=["at start", "in mid-run"])
@pytest.mark.parametrize("sensor, damage, repair, words", FAULTS, ids=[f[1] for f in FAULTS])
def test_a_fault_is_named_in_5_s_stops_no_other_chip_and_ends(
    daemon, tmp_path, onset, sensor, damage, repair, words
):
    log = live_through(
        daemon, tmp_path, 180, f"{onset} {sensor}.{damage}", f"120 {sensor}.{repair}"
    )
    (fault,) = events(daemon, "sensor_fault")
    assert fault["subject"] == sensor and words in fault["detail"]
    assert onset <= fault["second"] <= onset + PROMPT_S
    (recovery,) = events(daemon, "sensor_recovered")
    assert 120 <= recovery["second"] <= 120 + PROMPT_S
    assert_values(minutes(daemon)[1], but=sensor)
    assert_values(minutes(daemon)[2])
    assert log.count(" on /dev/i2c-1: ") <= 2
    assert events(daemon, "fall") == []


@pytest.mark.parametrize(
    "sensor, damage, keys",
    [
        ("optical", "fault unplugged", ["spo2", "perfusion"]),
        (CHEST, "offset 6 0 0", ["posture", "activity"]),
        (CHEST, "fault stuck_axis", ["posture", "activity"]),
    ],
)
def test_live_values_go_null_and_health_says_why(daemon, broker, tmp_path, sensor, damage, keys):
    subscriber = broker.subscribe()
    settings = scene(script=script(tmp_path, f"30 {sensor}.{damage}"))
    options = {"broker": broker, "settings": settings}
    daemon.run("--simulate", "--speed", 10, "--seconds", 50, *ON_THE_MINUTE, **options)
    subscriber.wait_for("status", lambda status: status == "offline")
    states = subscriber.payloads("state")
    late = [state for state in states if second_of(state) >= 30 + PROMPT_S]
    for key in keys:
        assert any(state[key] is not None for state in states)
        assert {(state[key], state[f"{key}_reason"]) for state in late} == {(None, "sensor_fault")}
    assert all(state["temp"] is not None for state in late)
    assert not any(state["fall"] for state in states)
    health = subscriber.payloads("health")[-1]["sensors"][sensor]
    event = subscriber.wait_for("event", lambda event: event["kind"] == "sensor_fault")
    assert (health["condition"], health["detail"]) == ("fault", event["detail"])


@pytest.mark.parametrize("sensor", ["optical", CHEST, "magnetometer"])
def test_a_chip_left_idle_by_a_brown_out_is_set_up_anew(daemon, tmp_path, sensor):
    live_through(daemon, tmp_path, 120, f"50.05 {sensor}.fault brown_out")
    assert all(event["second"] <= 55 for event in events(daemon, "sensor_fault"))
    assert len(events(daemon, "sensor_fault")) == len(events(daemon, "sensor_recovered"))
    assert_values(minutes(daemon)[1])


@pytest.mark.parametrize("fault, found", [("wrong_id", "0x00"), ("floating", "0xff")])
def test_a_wrong_identity_is_shown_with_what_to_check(daemon, tmp_path, fault, found):
    log = live_through(daemon, tmp_path, 60, f"0 {CHEST}.fault {fault}")
    assert log.count(f"reads {found}, expected 0xe5. Check its power") == 1


def test_one_bad_first_read_is_no_fault(daemon, tmp_path):
    live_through(daemon, tmp_path, 60, f"0 {CHEST}.fault corrupt", f"0.15 {CHEST}.fault none")
    assert events(daemon, "sensor_fault") == []
    assert_values(minutes(daemon)[0])


def final_health(daemon, broker, tmp_path, seconds, *lines):
    subscriber = broker.subscribe()
    settings = scene(script=script(tmp_path, *lines))
    daemon.simulate(seconds, *ON_THE_MINUTE, broker=broker, settings=settings)
    return subscriber.wait_for("health", lambda health: second_of(health) >= seconds - 15)[
        "sensors"
    ]


def test_an_overflow_is_counted_and_bends_no_value(daemon, broker, tmp_path):
    health = final_health(daemon, broker, tmp_path, 120, "70 magnetometer.fault stall")
    for sensor in ("optical", CHEST):
        assert health[sensor]["lost_samples"] == pytest.approx(80, abs=12)
    assert minutes(daemon)[1]["pulse"] == pytest.approx(72, abs=0.5)
    assert_values(minutes(daemon)[1])
    assert events(daemon, "sensor_fault") == []


def test_a_stuck_bus_costs_another_bus_no_sample(daemon, broker, tmp_path):
    daemon.config.write_text(FOUR_SENSORS.replace("[optical]", "[optical]\nbus = /dev/i2c-3"))
    health = final_health(daemon, broker, tmp_path, 120, f"50 {CHEST}.fault stuck_bus")
    assert (health["optical"]["condition"], health["optical"]["lost_samples"]) == ("ok", 0)
    faults = events(daemon, "sensor_fault")
    assert {fault["subject"] for fault in faults} == {CHEST, "magnetometer", "thermometer"}
    assert all("timed out" in fault["detail"] and fault["second"] <= 55 for fault in faults)
    assert minutes(daemon)[1]["pulse"] == pytest.approx(72, abs=0.5)


def test_a_flaky_bus_gives_right_values_or_none(daemon, broker, tmp_path):
    lines = [f"0 {sensor}.fault flaky" for sensor in COLUMNS]
    health = final_health(daemon, broker, tmp_path, 900, *lines)
    assert health["optical"]["errors"] > 50 and health[CHEST]["errors"] > 50
    for column, truth in [("pulse", 72), *COLUMNS.values()]:
        values = [minute[column] for minute in minutes(daemon) if minute[column] is not None]
        assert values and values == [pytest.approx(truth, abs=1)] * len(values)
    assert events(daemon, "fall") == []


def test_a_loose_plug_floods_neither_the_log_nor_the_events(daemon, tmp_path):
    lines = [f"{5 * n} optical.fault {'unplugged' if n % 2 else 'none'}" for n in range(360)]
    log = live_through(daemon, tmp_path, 1800, *lines)
    assert len(log.splitlines()) < 40
    assert 1 <= len(events(daemon, "sensor_fault")) < 10


def test_a_wearer_who_runs_falls_or_lies_still_is_no_fault(daemon, broker, tmp_path):
    daemon.config.write_text(FOUR_SENSORS + "[accelerometer.wrist]\n")
    lines = ["10 activity run", "70 activity rest", "80 fallen yes", "120 worn no"]
    health = final_health(daemon, broker, tmp_path, 300, *lines)
    for sensor in (CHEST, "accelerometer.wrist", "magnetometer"):
        assert (health[sensor]["errors"], health[sensor]["lost_samples"]) == (0, 0)
    assert len(events(daemon, "fall")) == 1


def test_checking_the_settings_reads_the_script(daemon, tmp_path):
    path = script(tmp_path, "1 pulse 60", "2 pulse fast")
    daemon.config.write_text(FOUR_SENSORS)
    log = daemon.run("--check-config", settings=scene(script=path), status=1).log
    assert f"{path}:2: pulse takes" in log


def test_chips_plugged_in_later_are_found_through_the_ioctls(daemon, tmp_path):
    # The mock's script runs in real time, so the chips come and go until the daemon has seen both.
    lines = [
        f"{8 * n} {sensor}.fault {'none' if n % 2 else fault}"
        for n in range(16)
        for sensor, fault in (("optical", "io_error"), (CHEST, "unplugged"))
    ]
    daemon.config.write_text(f"{FOUR_SENSORS}[simulation]\nscript = {script(tmp_path, *lines)}\n")
    running = on_mocked_bus(daemon)
    for chip, address in (("max30102", "0x57"), ("adxl345", "0x53")):
        running.wait_for_log(f"{chip} at {address} on /dev/i2c-1: no answer")
        running.wait_for_log(f"reading the {chip}")
    running.stop()
