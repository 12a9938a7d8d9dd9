"""The pulse in motion, from simulated chips to the broker and the minute rows."""

import math

import pytest
from programs import analyse, run_program
from signals import beat


@pytest.fixture
def wear(daemon, broker, tmp_path):
    """Runs a script with one accelerometer, and returns the states by second."""

    def run(seconds, script, accelerometer="wrist", settings=None):
        (tmp_path / "script").write_text(script)
        daemon.config.write_text(f"[optical]\n[accelerometer.{accelerometer}]\n")
        listener = broker.subscribe()
        chosen = {"simulation.script": tmp_path / "script", **(settings or {})}
        daemon.simulate(seconds, "--start", "2026-03-01T12:00Z", settings=chosen, broker=broker)
        listener.wait_for("status", lambda status: status == "offline")
        states = listener.payloads("state")
        assert len(states) == seconds
        return dict(enumerate(states, 1))

    return run


@pytest.mark.parametrize("accelerometer", ["wrist", "chest"])
def test_a_runner_is_followed_through_the_step_rate(wear, daemon, accelerometer):
    script = "0 pulse 120\n0 cadence 150\n20 activity run\n20 pulse_slope 0.4"
    states = wear(180, script, accelerometer)
    for second in range(8, 181):
        # A reading is of the last 8 seconds.
        true_bpm = 120 + 0.4 * max(second - 4 - 20, 0)
        assert states[second]["pulse"] == pytest.approx(true_bpm, abs=4), second
    last = states[180]
    assert (last["pulse_source"], last["activity"]) == ("optical_motion", "run")
    assert (last["spo2"], last["spo2_reason"]) == (None, "motion")
    assert last["cadence"] == pytest.approx(150, abs=2)
    minute = daemon.query("SELECT pulse, spo2 FROM minutes ORDER BY time")[1]
    assert minute == {"pulse": pytest.approx(146.6, abs=1), "spo2": None}


@pytest.mark.parametrize("start", [0, 20])
def test_tapping_at_2_hz_is_not_read_as_120(wear, start):
    states = wear(70, f"{start} tapping 2")
    assert all(state["pulse"] is None or state["pulse"] < 78 for state in states.values())
    assert [states[second]["pulse"] for second in range(15, 71)] == [pytest.approx(72, abs=3)] * 56


def test_tapping_that_the_chest_cannot_feel_gives_no_wrong_number(wear):
    states = wear(70, "20 tapping 2", "chest")
    for second in range(10, 71):
        assert states[second]["pulse"] in (None, pytest.approx(72, abs=5))
        assert states[second]["spo2"] in (None, pytest.approx(97, abs=1))
    assert states[70]["spo2_reason"] == "motion"


def test_steps_and_taps_are_no_pulse_when_the_heart_has_stopped(wear):
    script = "0 pulse 0\n0 tapping 2\n40 tapping 0\n40 activity walk\n80 activity run\n"
    script += "110 motion_light 8\n140 activity cycle"
    states = wear(200, script)
    assert {state["pulse"] for state in states.values()} == {None}


def test_a_pulse_equal_to_the_step_rate_is_right_or_withheld(wear):
    states = wear(200, "0 pulse 105\n0 cadence 105\n20 activity walk")
    assert all(state["pulse"] in (None, pytest.approx(105, abs=4)) for state in states.values())


def test_a_pulse_of_45_survives_a_walk(wear):
    states = wear(70, "0 pulse 45\n0 activity walk\n50 activity rest")
    assert [states[second]["pulse"] for second in range(12, 71)] == [pytest.approx(45, abs=2)] * 59


def test_a_chosen_activity_is_shown_but_is_no_motion(wear):
    last = wear(20, "", settings={"pulse.activity": "run"})[20]
    assert (last["activity"], last["pulse_source"]) == ("run", "optical")
    assert last["spo2"] == pytest.approx(97, abs=1)


def test_green_light_without_a_level_gives_a_pulse(tmp_path):
    lines = ["time,green,ax,ay,az"]
    for index in range(40 * 50):
        time = index / 50
        step_g = 0.6 * math.sin(2 * math.pi * 2.7 * time)
        light = 100 * (beat(time * 131 / 60 % 1) - 0.3) + 400 * step_g
        lines.append(f"{time:.2f},{light:.1f},0,0,{step_g - 1:.3f}")
    (tmp_path / "run.csv").write_text("\n".join(lines))
    rows = analyse(tmp_path / "run.csv", "--set", "pulse.min_confidence=0", site="wrist")
    assert [float(row["pulse"]) for row in rows[7:]] == [pytest.approx(131, abs=1)] * len(rows[7:])
    assert (rows[-1]["pulse_source"], rows[-1]["activity"]) == ("optical_motion", "run")


def test_a_profile_with_an_empty_band_is_refused():
    arguments = ("--config", "/dev/null", "--check-config", "--set", "profile.walk.lowest=190")
    assert "[profile.walk]: lowest (190)" in run_program("vitalsd", *arguments, status=1).stderr
