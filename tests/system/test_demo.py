import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from broker import Subscriber
from browser import Browser
from example_site import is_listening
from programs import BUILD, ENVIRONMENT, ROOT, TIMEOUT_S, wait_until

sys.path.append(str(ROOT / "tools"))
from demo_beds import BEDS, ROUND_S  # noqa: E402


@contextmanager
def demo(directory, *arguments, **environment):
    """Gives the process, and a function that waits for a pattern in what it prints."""
    scratch, output = directory / "tmp", directory / "output"
    scratch.mkdir()
    # Node.js would leave its cache of compiled code in TMPDIR.
    own = {"VITALSD_BUILD": str(BUILD), "TMPDIR": str(scratch), "NODE_DISABLE_COMPILE_CACHE": "1"}
    with output.open("w") as file:
        process = subprocess.Popen(
            [sys.executable, ROOT / "tools/demo.py", *arguments],
            stdout=file,
            env={**ENVIRONMENT, **own, **environment},
        )

    def printed(pattern):
        return wait_until(lambda: re.findall(pattern, output.read_text()), pattern)[-1]

    try:
        yield process, printed
        assert process.wait(TIMEOUT_S) == 0
    finally:
        process.terminate()
        process.wait()
    assert not is_listening(int(printed(r"-p (\d+)")))
    assert not list(scratch.iterdir())


def test_without_the_page_it_says_so_shows_a_pulse_and_stops_by_itself(tmp_path):
    bundler = tmp_path / "esbuild"
    bundler.write_text("#!/bin/sh\necho no bundler here >&2\nexit 1\n")
    bundler.chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    with demo(tmp_path, "--seconds", "10", PATH=path) as (process, printed):
        printed("could not be built.*\n *no bundler here")
        process.wait(TIMEOUT_S)
        assert float(printed(r"pulse ([\d.]+) bpm")) == pytest.approx(72, abs=3)
    assert "http://" not in (tmp_path / "output").read_text()


def test_the_page_has_beds_with_a_past_until_it_is_interrupted(tmp_path):
    with demo(tmp_path, TZ="Pacific/Auckland") as (process, printed), Browser() as browser:
        browser.open(printed(r"http://127\.0\.0\.1:\d+/"))
        for bed in BEDS:
            browser.wait_for_card(bed.id, lambda card: card["pulse"] and "Simul" in card["text"])
        browser.wait_for_card("room-4", lambda card: "rhythm_low" in card["alarms"])
        printed("Room 4 +ALARM: I<O")

        client = Subscriber(int(printed(r"-p (\d+)")), ["vitalsd/+/history"])
        daily = {}
        for bed in BEDS:
            history = client.wait_for(f"{bed.id}/history", lambda h: len(h["days"]) >= 10)
            assert history["origin"] == "simulation"
            assert None not in history["pulse"][:-2]
            daily[bed.id] = [day["io"] for day in history["days"]]
        client.close()
        declining = daily.pop("room-4")
        assert declining[0] > 97.5 and declining[-1] < 90
        assert all(io > 95 for days in daily.values() for io in days)
        process.send_signal(signal.SIGINT)


@pytest.mark.parametrize(
    "bed, alarms",
    list(zip(BEDS, [[], ["spo2_low"] * 2, ["fall"] + ["still_down"] * 2, []])),
    ids=[bed.id for bed in BEDS],
)
def test_each_round_has_what_the_guide_says_and_no_other_alarm(daemon, tmp_path, bed, alarms):
    script = tmp_path / "script"
    script.write_text("".join(f"{second} {key} {value}\n" for second, key, value in bed.script()))
    daemon.simulate(2 * ROUND_S, settings={"simulation.script": script})
    raised = daemon.query("SELECT subject FROM events WHERE kind = 'alarm_raised' ORDER BY id")
    assert [row["subject"] for row in raised] == alarms
    (walked,) = daemon.query("SELECT total(steps) > 150 AS walked FROM minutes")
    assert walked["walked"] == (bed.number == 1)
