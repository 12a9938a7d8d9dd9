"""The built daemon's drivers: on simulated chips, and through the ioctls of a mocked bus."""

import pytest
from programs import BUILD, wait_until

FOUR_SENSORS = "[optical]\n[accelerometer.chest]\n[magnetometer]\n[thermometer]\n"
ON_THE_MINUTE = ("--start", "2030-01-01T00:00:00Z")


def scene(**keys):
    return {f"simulation.{key}": value for key, value in keys.items()}


def script(tmp_path, *lines):
    path = tmp_path / "script.txt"
    path.write_text("\n".join(lines))
    return path


def simulated_minutes(daemon, count, settings):
    daemon.simulate(60 * count, *ON_THE_MINUTE, settings=settings)
    rows = daemon.query("SELECT * FROM minutes ORDER BY time")
    assert len(rows) == count
    return rows


def live_states(daemon, broker, seconds, settings):
    """The states of that many seconds in a row, by the second of the run."""
    subscriber = broker.subscribe()
    options = {"broker": broker, "settings": settings}
    daemon.run("--simulate", "--speed", 8, "--seconds", seconds, *ON_THE_MINUTE, **options)
    subscriber.wait_for("status", lambda status: status == "offline")
    return {int(state["time"][17:19]): state for state in subscriber.payloads("state")}


def on_mocked_bus(daemon, **options):
    wrapper = ["umockdev-wrapper", BUILD / "mock-i2c", daemon.config]
    return daemon.start(wrapper=wrapper, **options)


def test_the_default_wearer(daemon):
    minute = simulated_minutes(daemon, 2, {})[1]
    assert minute["pulse"] == pytest.approx(72, abs=0.3)
    assert minute["spo2"] == pytest.approx(97, abs=0.3)
    assert minute["temp"] == pytest.approx(34.5, abs=0.05)
    assert minute["zcm"] == 0
    assert minute["position_x"] == pytest.approx(0, abs=1)


@pytest.mark.parametrize("optical, accelerometer", [(1.5, -4), (-1.5, 4), (4, 1.5), (-4, -1.5)])
def test_a_pulse_of_120_is_right_on_chips_whose_clocks_are_off(
    daemon, broker, optical, accelerometer
):
    settings = scene(
        pulse=120, optical_clock_error=optical, accelerometer_clock_error=accelerometer
    )
    states = live_states(daemon, broker, 30, settings)
    pulses = [state["pulse"] for second, state in states.items() if second >= 15]
    assert len(pulses) >= 5
    assert pulses == [pytest.approx(120, abs=0.5)] * len(pulses)


@pytest.mark.parametrize("clock_error", [0, 4])
@pytest.mark.parametrize("bounce, zcm", [(0.2, 120), (0, 0)])
def test_a_chest_at_60_degrees(daemon, bounce, zcm, clock_error):
    settings = scene(tilt=60, bounce=bounce, bounce_hz=1, accelerometer_clock_error=clock_error)
    for minute in simulated_minutes(daemon, 3, settings)[1:]:
        assert minute["zcm"] == zcm
        assert minute["position_x"] == pytest.approx(60, abs=0.5)


def test_swapped_leds_give_a_pulse_but_no_spo2_and_are_named(daemon):
    minute = simulated_minutes(daemon, 1, scene(swapped_leds="yes"))[0]
    assert minute["pulse"] == pytest.approx(72, abs=0.5)
    assert minute["spo2"] is None
    assert "swap_leds" in daemon.started[0].log


def test_one_setting_cures_swapped_leds(daemon):
    settings = {**scene(swapped_leds="yes"), "optical.swap_leds": "yes"}
    assert simulated_minutes(daemon, 1, settings)[0]["spo2"] == pytest.approx(97, abs=0.5)


def test_changes_of_led_current_make_no_false_pulse_or_spo2(daemon, broker, tmp_path):
    # The finger darkens slowly: red leaves its band near 26 s, and infrared near 37 s.
    fading = [f"{tenth / 10} brightness {0.75 * 0.9985 ** tenth}" for tenth in range(450)]
    states = live_states(daemon, broker, 45, scene(script=script(tmp_path, *fading)))
    for name, truth in (("pulse", 72), ("spo2", 97)):
        values = [state[name] for state in states.values() if state[name] is not None]
        assert len(values) >= 15
        assert values == [pytest.approx(truth, abs=1)] * len(values)


def test_no_finger_gives_no_value_until_it_is_back(daemon, tmp_path):
    path = script(tmp_path, "55 finger no", "120 pulse 90", "120 finger yes")
    still_chest = scene(script=path, heartbeat=0)
    pulses = [minute["pulse"] for minute in simulated_minutes(daemon, 3, still_chest)]
    assert pulses == [pytest.approx(72, abs=0.5), None, pytest.approx(90, abs=0.5)]


def test_a_wrong_part_is_named_once_and_stops_no_other_chip(daemon, tmp_path):
    path = script(tmp_path, "0 optical.fault wrong_id")
    minute = simulated_minutes(daemon, 2, scene(script=path, heartbeat=0))[1]
    assert (minute["pulse"], minute["spo2"], minute["zcm"]) == (None, None, 0)
    assert daemon.started[0].log.count("reads 0x11, expected 0x15. This is a MAX30100") == 1


def test_a_bad_script_is_refused_with_its_line(daemon, tmp_path):
    path = script(tmp_path, "1 pulse 60", "2 pulse fast")
    assert f"{path}:2: pulse takes" in daemon.simulate(5, settings=scene(script=path), status=1).log


def test_two_sensors_on_one_address_are_refused(daemon):
    daemon.config.write_text("[accelerometer.chest]\n[accelerometer.wrist]\naddress = 0x53\n")
    log = daemon.run("--check-config", status=1).log
    assert "[accelerometer.chest] and [accelerometer.wrist] are both at address 0x53" in log


@pytest.mark.parametrize("bus, words", [("absent", "no such bus"), ("plain", "not an I2C bus")])
def test_a_wrong_bus_is_explained(daemon, tmp_path, bus, words):
    (tmp_path / "plain").touch()
    running = daemon.start(settings={"optical.bus": tmp_path / bus})
    running.wait_for_log(words)
    running.stop()


def test_vitals_come_through_the_ioctls_and_the_chips_are_shut_down(daemon, broker):
    daemon.config.write_text(FOUR_SENSORS + "[simulation]\npulse = 120\noptical_clock_error = 1.5")
    subscriber = broker.subscribe()
    running = on_mocked_bus(daemon, broker=broker)
    state = subscriber.wait_for("state", lambda state: state["spo2"] and state["temp"])
    assert state["pulse"] == pytest.approx(120, abs=1)
    assert state["spo2"] == pytest.approx(97, abs=1)
    assert state["temp"] == pytest.approx(34.5, abs=0.3)
    running.wait_for_log("reading the adxl345")
    running.wait_for_log("reading the lis3mdl")
    running.stop()
    for sensor in ("optical", "accelerometer.chest", "magnetometer"):
        assert f"mock-i2c: {sensor} is idle" in running.log


def test_errors_of_the_ioctls_are_explained(daemon, tmp_path):
    path = script(
        tmp_path,
        "0 optical.fault kernel_driver",
        "0 accelerometer.chest.fault unplugged",
        "0 magnetometer.fault timeout",
    )
    daemon.config.write_text(f"{FOUR_SENSORS}[simulation]\nscript = {path}\n")
    running = on_mocked_bus(daemon)
    expected = (
        "max30102 at 0x57 on /dev/i2c-1: a kernel driver holds this address",
        "adxl345 at 0x53 on /dev/i2c-1: no answer",
        "lis3mdl at 0x1c on /dev/i2c-1: the bus timed out",
        "reading the mlx90614",
    )
    wait_until(lambda: all(words in running.log for words in expected), "every message")
    assert "mock-i2c: the time-out is 100 ms" in running.stop().log
