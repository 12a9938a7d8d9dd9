"""Posture, falls, wear and the choice of source, from simulated chips to the broker."""

import random

import pytest
import signals
from programs import analyse


@pytest.fixture
def act(daemon, broker, tmp_path):
    """Runs a script, and returns the state of each second by its number."""

    def run(seconds, script, **settings):
        (tmp_path / "script").write_text(script)
        listener = broker.subscribe()
        settings["simulation.script"] = tmp_path / "script"
        daemon.simulate(seconds, "--start", "2026-03-01T12:00Z", settings=settings, broker=broker)
        listener.wait_for("status", lambda status: status == "offline")
        run.events = listener.payloads("event")
        return {second_of(state): state for state in listener.payloads("state")}

    return run


def second_of(message):
    return int(message["time"][14:16]) * 60 + int(message["time"][17:19])


def kinds(events):
    return [event["kind"] for event in events if not event["kind"].startswith("alarm_")]


def test_a_fall_is_followed_by_still_down_and_up_again(act, daemon):
    states = act(200, "20 fallen yes\n170 fallen no")
    assert kinds(act.events) == ["fall", "still_down", "still_down", "up_again"]
    assert kinds(daemon.query("SELECT kind FROM events ORDER BY id")) == kinds(act.events)
    assert [second for second, state in states.items() if state["fall"]] == [23]
    later = [event for event in act.events if event["kind"] == "still_down"][-1]
    assert later["pulse"] == pytest.approx(72, abs=2)
    assert later["breathing"] == pytest.approx(15, abs=1)
    assert (states[100]["down"], states[200]["down"]) == (True, False)


def test_the_chest_takes_over_when_the_finger_slips_off(act):
    states = act(90, "40 finger no\n70 finger yes")
    assert [states[second]["pulse_source"] for second in (39, 60, 90)] == [
        "optical",
        "chest",
        "optical",
    ]
    for second in range(20, 91):
        assert states[second]["pulse"] == pytest.approx(72, abs=3)
    assert states[60]["spo2_reason"] == "no_finger"


def test_posture_side_heading_and_steps_reach_state_and_rows(act, daemon):
    states = act(180, "0 heading 135\n0 activity walk\n60 activity rest\n60 tilt 90\n60 roll -90")
    assert (states[50]["posture"], states[50]["activity"]) == ("upright", "walk")
    assert states[50]["heading"] == pytest.approx(135, abs=4)
    assert states[50]["cadence"] == pytest.approx(105, abs=3)
    assert (states[180]["side"], states[180]["heading_reason"]) == ("left", "not_upright")
    assert states[180]["since_turn"] == pytest.approx(120, abs=4)
    walking, _, lying = daemon.query("SELECT * FROM minutes ORDER BY time")
    assert (walking["activity"], walking["side"]) == ("walk", None)
    assert walking["steps"] == pytest.approx(98, abs=8)
    assert (lying["posture"], lying["side"], lying["steps"]) == ("lying", "left", 0)
    assert (walking["heading"], lying["heading"]) == (pytest.approx(135, abs=4), None)
    assert lying["since_turn"] == states[180]["since_turn"]
    assert lying["breathing"] == pytest.approx(15, abs=1)


def test_a_smooth_turn_is_not_taken_for_slow_breathing(act):
    states = act(240, "0 finger no\n60 tilt 90\n120 roll 90\n180 roll 70")
    rates = [state["breathing"] for state in states.values() if state["breathing"]]
    assert len(rates) > 150
    assert rates == pytest.approx([15] * len(rates), abs=3)


def test_a_sensor_on_a_table_is_not_worn_not_at_rest_and_does_not_fall(act, daemon):
    states = act(250, "0 finger no\n10 worn no\n240 fallen yes")
    assert (states[230]["worn"], states[230]["activity_reason"]) == (False, "not_worn")
    assert states[230]["posture"] is None
    assert kinds(act.events) == []
    row = daemon.query("SELECT worn, activity FROM minutes ORDER BY time")[3]
    assert row == {"worn": 0, "activity": None}


def test_the_same_drop_is_a_fall_while_wear_is_unknown(act):
    act(250, "0 thermometer.fault unplugged\n10 worn no\n240 fallen yes")
    assert "fall" in kinds(act.events)


def test_taking_the_sensor_off_does_not_end_a_fall(act):
    states = act(200, "10 fallen yes\n20 worn no")
    assert (states[200]["worn"], states[200]["down"]) == (False, True)


def test_the_second_trunk_sensor_stands_in(act):
    script = "0 finger no\n30 accelerometer.chest.fault unplugged\n70 fallen yes"
    states = act(80, script, **{"accelerometer.chest2.address": "0x1d"})
    assert (states[28]["pulse_source"], states[60]["pulse_source"]) == ("chest", "chest2")
    assert states[60]["posture"] == "upright"
    assert "fall" in kinds(act.events)


def test_the_wrist_gives_no_posture_fall_heart_or_breath(act, daemon):
    daemon.config.write_text("[accelerometer.wrist]\n")
    states = act(60, "45 fallen yes")
    assert states[40]["activity"] == "rest"
    for state in states.values():
        assert not any(state[key] for key in ("posture", "fall", "pulse", "breathing"))


def test_a_desaturation_is_summed_up_in_its_minute(act, daemon):
    act(120, "70 spo2 85\n100 spo2 97")
    calm, dip = daemon.query("SELECT * FROM minutes ORDER BY time")
    assert (calm["spo2_low_seconds"], calm["spo2_dips"]) == (0, 0)
    assert (dip["spo2_seconds"], dip["spo2_dips"]) == (60, 1)
    assert dip["spo2_low_seconds"] == pytest.approx(28, abs=4)
    assert dip["spo2_lowest"] == pytest.approx(85, abs=1)


def test_seconds_too_low_to_measure_count_as_low(daemon, tmp_path):
    """A ratio of 1.8 is off the end of the curve."""
    path = tmp_path / "deep.csv"
    deep = signals.finger(120, ratio=1.8).splitlines(keepends=True)[1501:]
    path.write_text(signals.finger(30) + "".join(deep))
    daemon.run("--replay", path, "--site", "finger", "--speed", "max")
    row = daemon.query("SELECT spo2, spo2_low_seconds FROM minutes ORDER BY time")[1]
    assert row == {"spo2": None, "spo2_low_seconds": 60}


def test_fibrillation_is_not_taken_for_breathing(tmp_path):
    chance, lines, start_s, length_s = random.Random(1), ["time,ir"], 0, 1
    for index in range(240 * 50):
        if index / 50 >= start_s + length_s:
            start_s, length_s = start_s + length_s, chance.uniform(0.7, 1.7)
        lines.append(
            f"{index / 50},{120000 - 1200 * signals.beat((index / 50 - start_s) / 0.7):.0f}"
        )
    (tmp_path / "uneven.csv").write_text("\n".join(lines))
    rows = analyse(tmp_path / "uneven.csv")
    assert sum(bool(row["pulse"]) for row in rows) > 150
    assert not any(row["breathing"] for row in rows)


def test_the_chest_does_not_pass_off_a_racing_pulse_as_a_calm_one(act):
    states = act(120, "30 pulse 250")
    assert not any(states[second]["pulse"] for second in range(50, 121))


def test_a_minute_gets_no_pulse_from_the_tail_of_the_one_before(act, daemon):
    act(120, "60 pulse 25")
    assert [row["pulse"] for row in daemon.query("SELECT pulse FROM minutes")] == [72, None]


SHAKING_IN_BED = "0 tilt 90\n0 bounce 0.05\n0 bounce_hz 2.5\n"


@pytest.mark.parametrize(
    "script, alarm",
    [
        (SHAKING_IN_BED + "30 pulse 32", "pulse_low"),
        (SHAKING_IN_BED + "30 pulse 190", "pulse_high"),
        (SHAKING_IN_BED + "30 spo2 75", "no_reading"),
        ("30 pulse 0", "pulse_lost"),
        ("30 pulse 25", "pulse_lost"),
        ("30 pulse 250", "pulse_lost"),
        ("0 tilt 90\n30 breathing 0", "no_reading"),
        ("30 tapping 2", "no_reading"),
    ],
)
def test_danger_is_not_excused_by_shaking_or_silence(act, script, alarm):
    act(300, script)
    assert alarm in [event["subject"] for event in act.events if event["kind"] == "alarm_raised"]
