"""`analyse --plot`, and progress on a terminal."""

import re
import subprocess
from xml.etree import ElementTree

import pytest
from programs import vitalsctl
from signals import chest, finger
from terminal import on_terminal

LEFT, WIDTH = 76, 644


def plot(tmp_path, text, *args, site="finger"):
    path = tmp_path / "<a&b>.csv"
    path.write_text(text)
    done = vitalsctl("analyse", path, "--site", site, "--plot", tmp_path / "plot.svg", *args)
    assert len(done.stdout.splitlines()) < 9
    return ElementTree.parse(tmp_path / "plot.svg").getroot()


def words(svg):
    return ["".join(text.itertext()) for text in svg.findall("{*}text")]


def test_each_beat_is_marked_once_on_its_upstroke(tmp_path):
    svg = plot(tmp_path, finger(60, bpm=60), "--from", "0:20", "--to", "30")
    dots = re.findall(r"M([\d.]+)", svg.find("{*}path[@class='beats']").get("d"))
    times = [20 + 10 * (float(x) - LEFT) / WIDTH for x in dots]
    assert times == pytest.approx([second + 0.15 for second in range(20, 30)], abs=0.08)
    assert {"<a&b>.csv", "0:20", "0:30", "uncalibrated"} <= set(words(svg))


def test_a_long_plot_is_no_larger_and_has_a_close_up(tmp_path):
    svg = plot(tmp_path, finger(4000, rate_hz=25))
    assert (tmp_path / "plot.svg").stat().st_size < 200_000
    assert "1:00:00" in words(svg) and any(text.startswith("Close-up") for text in words(svg))


def test_without_light_the_wave_is_the_chests(tmp_path):
    shown = " ".join(words(plot(tmp_path, chest(20), site="chest")))
    assert "acceleration of the chest" in shown and "Tilt" in shown and "SpO2" not in shown


def test_a_plot_that_cannot_be_made_leaves_nothing_and_harms_nothing(tmp_path):
    path = tmp_path / "finger.csv"
    path.write_text(finger(10))
    command = ["analyse", path, "--site", "finger", "--plot"]
    assert "overwrite" in vitalsctl(*command, path, status=1).stderr
    assert "ends at 10 s" in vitalsctl(*command, tmp_path / "p.svg", "--from=60", status=1).stderr
    vitalsctl(*command, tmp_path / "p.svg", "--from=1:x", status=2)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == finger(10)


def test_long_work_shows_progress_only_on_a_terminal():
    """The feeder takes its time only once the pipe has filled, which is after the start."""
    feed = "echo time,ir; seq -f %.2f,5 0 0.02 900; sleep 1; seq -f %.2f,5 901 0.02 902"
    with subprocess.Popen(["sh", "-c", feed], stdout=subprocess.PIPE) as feeder:
        shown = on_terminal("analyse", "-", "--site=finger", stdin=feeder.stdout)
    assert "Reading" in shown and shown.endswith("\r\033[K")
    with subprocess.Popen(["sh", "-c", feed], stdout=subprocess.PIPE) as feeder:
        assert not vitalsctl("analyse", "-", "--site=finger", stdin=feeder.stdout).stderr
