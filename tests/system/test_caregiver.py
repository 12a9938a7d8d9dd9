"""The bedside's buttons and lamp, as the built daemon joins them to its alarms."""

import signal
import time

import pytest
from backlog import START, START_UNIX, script
from programs import wait_until
from test_alarms import wait_for_alarm, wait_for_clearing
from test_sensors import on_mocked_bus

BEDSIDE = "[optical]\n[accelerometer.chest]\n[bedside]\nhelp_line = 17\nactivity_line = 27\n"
LIT = "line 22 is high"
# Longer than the pause in the pattern of a high priority.
DARK_S = 2.5
HOLD_S = 5


def press(button, at_s, for_s=0.3):
    return f"{at_s} {button}_button yes", f"{at_s + for_s} {button}_button no"


def test_a_press_calls_for_help_and_a_hold_acknowledges_all_with_no_broker(daemon):
    daemon.config.write_text(BEDSIDE)
    lines = *press("help", 5), "10 fallen yes", "20 fallen no", *press("help", 30, for_s=3.5)
    daemon.simulate(40, "--start", START, settings=script(daemon, *lines))
    events = daemon.query("SELECT * FROM events WHERE alarm_id IS NOT NULL ORDER BY id")
    assert [(event["kind"], event["subject"]) for event in events] == [
        ("alarm_raised", "help"),
        ("alarm_raised", "fall"),
        *((f"alarm_{to}", of) for of in ("fall", "help") for to in ("acknowledged", "cleared")),
    ]
    assert events[0]["time"] - START_UNIX == 6 and events[2]["detail"] == "through the button"


def test_the_second_button_steps_through_the_activities(daemon, broker):
    daemon.config.write_text(BEDSIDE)
    heard = broker.subscribe()
    lines = [line for at_s in range(2, 12, 2) for line in press("activity", at_s)]
    daemon.simulate(12, broker=broker, settings=script(daemon, *lines))
    heard.wait_for("status", lambda status: status == "offline")
    choices = [state["activity_choice"] for state in heard.payloads("state")]
    assert choices[1::2] == ["auto", "rest", "walk", "run", "cycle", "auto"]


def test_a_button_that_cannot_work_is_an_alarm(daemon, broker):
    daemon.config.write_text(BEDSIDE)
    heard = broker.subscribe()
    settings = script(daemon, "0 gpio_fault busy", "60 gpio_fault none")
    log = daemon.simulate(150, broker=broker, settings=settings).log
    fault = wait_for_alarm(heard, "sensor_fault")
    assert fault["subject"] == "bedside" and "warning: bedside: " in log
    heard.wait_for("health", lambda health: health["bedside"]["condition"] == "fault")
    wait_for_clearing(heard, fault)


def call_for_help(daemon, broker, **settings):
    """On the mocked gpiochip, with the broker down. Returns with the button let go."""
    broker.stop()
    daemon.config.write_text("[thermometer]\n[bedside]\n")
    running = on_mocked_bus(daemon, broker=broker, settings=settings)
    running.wait_for_log("reading the")
    assert LIT not in running.log
    running.process.send_signal(signal.SIGUSR1)
    wait_until(lambda: daemon.query("SELECT * FROM alarms WHERE kind = 'help'"))
    running.process.send_signal(signal.SIGUSR1)
    return running


def test_the_lamp_flashes_until_the_button_is_held_with_the_network_down(daemon, broker):
    running = call_for_help(daemon, broker)
    wait_until(lambda: running.log.count(LIT) > 3)
    running.process.send_signal(signal.SIGUSR1)
    time.sleep(HOLD_S)
    running.process.send_signal(signal.SIGUSR1)
    wait_until(lambda: not daemon.query("SELECT * FROM alarms"))
    flashes = running.log.count(LIT)
    time.sleep(DARK_S)
    assert running.log.count(LIT) == running.log.count("line 22 is low") == flashes
    running.stop()


@pytest.mark.parametrize(("priority", "is_shown"), [("low", False), ("medium", True)])
def test_the_lamp_goes_by_priority(daemon, broker, priority, is_shown):
    settings = {"alarm.help.priority": priority, "bedside.lowest_priority": "medium"}
    running = call_for_help(daemon, broker, **settings)
    if is_shown:
        running.wait_for_log(LIT)
    else:
        time.sleep(DARK_S)
    assert (LIT in running.stop().log) == is_shown
