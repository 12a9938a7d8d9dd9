"""The built daemon on the other chips, on interrupt lines and on the discrete front end."""

import os
import re
import signal

import pytest
from programs import BUILD, wait_until
from test_sensors import ON_THE_MINUTE, on_mocked_bus, scene, script, simulated_minutes

DISCRETE = {"optical.chip": "discrete"}
INTERRUPTS = {"optical.interrupt_line": 4, "accelerometer.chest.interrupt_line": 5}
OTHER_CHIPS = """
[optical]
chip = max30101
leds = all
interrupt_line = 4
[accelerometer.chest]
bus = /dev/spidev0.1
interrupt_line = 5
[magnetometer]
chip = hmc5883l
[thermometer]
chip = tmp117
"""
# A lamp is switched and dimmed, and shadows pass at a rate that could be a pulse.
CHANGING_LIGHT = [
    "0 ambient 30",
    "0 ambient_hz 0.2",
    "40 ambient 5",
    "70 ambient 40",
    "90 ambient_hz 1.7",
    "130 ambient 20",
    "150 ambient_hz 0.7",
]


@pytest.mark.parametrize(
    "pulse, spo2, flicker, late", [(72, 97, 100, 0), (130, 88, 120, 0), (55, 93, 120, 5)]
)
def test_the_discrete_front_end_under_changing_light(
    daemon, broker, tmp_path, pulse, spo2, flicker, late
):
    wearer = scene(pulse=pulse, spo2=spo2, flicker_hz=flicker, late_frames=late, heartbeat=0)
    settings = {**DISCRETE, **wearer, **scene(script=script(tmp_path, *CHANGING_LIGHT))}
    subscriber = broker.subscribe()
    options = {"broker": broker, "settings": settings}
    daemon.run("--simulate", "--speed", 40, "--seconds", 180, *ON_THE_MINUTE, **options)
    subscriber.wait_for("status", lambda status: status == "offline")
    states = [state for state in subscriber.payloads("state") if state["time"][14:19] > "00:20"]
    minutes = daemon.query("SELECT * FROM minutes")
    for key, truth, tolerance in (("pulse", pulse, 1), ("spo2", spo2, 2)):
        values = [state[key] for state in states if state[key] is not None]
        assert len(values) > 0.9 * len(states)
        assert values == [pytest.approx(truth, abs=tolerance)] * len(values)
        assert [minute[key] for minute in minutes] == [pytest.approx(truth, abs=tolerance)] * 3


@pytest.mark.parametrize("wearer", [{"finger": "no"}, {"pulse": 0}], ids=["no finger", "no pulse"])
def test_the_rooms_light_alone_gives_no_number(daemon, wearer):
    light = scene(ambient=40, ambient_hz=1.2, breathing=0, heartbeat=0, **wearer)
    for minute in simulated_minutes(daemon, 2, {**DISCRETE, **light}):
        assert (minute["pulse"], minute["spo2"]) == (None, None)


@pytest.mark.parametrize("period_s", [0.7, 1.3, 3.1])
def test_a_blinking_lamp_gives_no_wrong_number(daemon, tmp_path, period_s):
    lines = [f"{n * period_s:.2f} ambient {40 * (n % 2)}" for n in range(200)]
    light = scene(heartbeat=0, script=script(tmp_path, *lines))
    for minute in simulated_minutes(daemon, 2, {**DISCRETE, **light}):
        assert minute["pulse"] in (None, pytest.approx(72, abs=1))
        assert minute["spo2"] in (None, pytest.approx(97, abs=2))


def test_green_alone_gives_the_pulse_of_a_runner(daemon):
    wrist = {
        "optical.chip": "max30105",
        "optical.site": "wrist",
        "accelerometer.wrist.axes": "x y z",
    }
    minute = simulated_minutes(daemon, 2, {**wrist, **scene(pulse=135, activity="run")})[1]
    assert (minute["pulse"], minute["spo2"]) == (pytest.approx(135, abs=1), None)


@pytest.mark.parametrize("wires", ["yes", "no"])
def test_interrupt_lines_change_no_value(daemon, wires):
    wrist = {"accelerometer.wrist.interrupt_line": 6}
    wearer = scene(pulse=135, activity="run", interrupt_wires=wires)
    minute = simulated_minutes(daemon, 2, {**INTERRUPTS, **wrist, **wearer})[1]
    assert minute["pulse"] == pytest.approx(135, abs=1)
    assert minute["temp"] == pytest.approx(34.5, abs=0.1)


def test_the_other_chips_through_the_ioctls(daemon, broker):
    daemon.config.write_text(OTHER_CHIPS + "[simulation]\npulse = 120\ntilt = 90\n")
    subscriber = broker.subscribe()
    running = on_mocked_bus(daemon, broker=broker)
    state = subscriber.wait_for("state", lambda state: state["spo2"] and state["temp"])
    assert state["pulse"] == pytest.approx(120, abs=1)
    assert state["temp"] == pytest.approx(34.5, abs=0.1)
    subscriber.wait_for("state", lambda state: state["posture"] == "lying")
    running.wait_for_log("reading the hmc5883l")
    sensors = subscriber.payloads("health")[-1]["sensors"]
    assert not any(sensor["detail"] for sensor in sensors.values())
    assert "is sampling" not in running.stop().log


def test_health_tells_of_a_line_that_never_fires(daemon, broker):
    daemon.config.write_text("[optical]\ninterrupt_line = 4\n[simulation]\ninterrupt_wires = no\n")
    subscriber = broker.subscribe()
    running = on_mocked_bus(daemon, broker=broker)
    health = subscriber.wait_for("health", lambda health: health["sensors"]["optical"]["detail"])
    assert health["sensors"]["optical"]["condition"] == "ok"
    assert "GPIO 4 never fires" in health["sensors"]["optical"]["detail"]
    running.stop()


def left_outputs(log):
    found = re.findall(r"output (\d+) is left (\w+) after (\d+) requests and (\d+) rises", log)
    return {int(line): (level, int(requests), int(rises)) for line, level, requests, rises in found}


def test_the_discrete_front_ends_thread_leaves_the_leds_off(daemon):
    daemon.config.write_text("[optical]\nchip = discrete\n")
    running = on_mocked_bus(daemon)
    # A mocked ioctl takes so long that the frames may well be late.
    wait_until(lambda: re.search("reading the discrete|frames are late", running.log), "frames")
    outputs = left_outputs(running.stop().log)
    assert [outputs[line][0] for line in (23, 24)] == ["low", "low"]
    assert outputs[23][2] > 0


def test_off_puts_out_what_a_killed_daemon_left_on(daemon):
    daemon.config.write_text("[optical]\n[bedside]\n")
    off = f"{BUILD}/vitalsctl off --config {daemon.config}"
    shell = ["/bin/sh", "-c", f'"$@" & echo "pid $!."; wait; {off}', "sh"]
    running = daemon.start(wrapper=["umockdev-wrapper", BUILD / "mock-i2c", daemon.config, *shell])
    pid = int(wait_until(lambda: re.search(r"pid (\d+)\.", running.log), "the daemon")[1])
    try:
        running.wait_for_log("reading the max30102")
    finally:
        os.kill(pid, signal.SIGKILL)
    assert "mock-i2c: optical is idle" in running.wait().log
    assert left_outputs(running.log)[22][:2] == ("low", 2)
