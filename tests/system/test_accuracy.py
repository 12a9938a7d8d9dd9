"""tools/accuracy.py, on sets whose figures can be worked out by hand."""

import json
import subprocess
import sys

import pytest
from programs import BUILD, ENVIRONMENT, ROOT, TIMEOUT_S
from signals import chest, finger


def accuracy(*args, status=0):
    done = subprocess.run(
        [sys.executable, ROOT / "tools/accuracy.py", "--tool", BUILD / "vitalsctl", *args],
        capture_output=True,
        text=True,
        timeout=TIMEOUT_S,
        env=ENVIRONMENT,
    )
    assert done.returncode == status, done.stderr
    return done


def figures(*args):
    return json.loads(accuracy("--format", "json", *args).stdout)


def make_set(folder, **truths):
    """Each recording is 20 s of a clean finger at 72 bpm and 95.8%."""
    folder.mkdir()
    (folder / "manifest.csv").write_text("name,site\n" + "".join(f"{n},finger\n" for n in truths))
    for name, truth in truths.items():
        (folder / f"{name}.csv").write_text(finger(20))
        (folder / f"{name}.ref.csv").write_text(truth)
    return folder


def test_figures_are_those_of_the_known_errors(tmp_path):
    folder = make_set(
        tmp_path / "rest",
        # The first window ends before there can be a reading.
        a="start,end,pulse\n0,2,72\n2,10,70\n4,12,74\n6,14,70\n",
        b="start,end,pulse,spo2\n8,16,60,\n10,18,,92.8\n",
    )
    scores = figures(folder, "--each")
    assert scores["rest"]["pulse"] == pytest.approx(
        {"windows": 5, "coverage": 80, "mae": 7, "rms": 39**0.5, "bias": 3.5, "gross": 25},
        abs=0.1,
    )
    assert scores["rest"]["spo2"]["bias"] == pytest.approx(3, abs=0.2)
    assert scores["rest/a"]["pulse"]["mae"] == pytest.approx(2, abs=0.1)


def test_a_false_reading_counts_once_in_overlapping_windows(tmp_path):
    folder = make_set(tmp_path / "off", a="start,end,absent\n0,8,1\n2,10,1\n10,18,0\n")
    assert figures(folder)["off"] == {"absent": {"seconds": 10, "false_readings": 6}}


def test_words_falls_and_steps_are_scored_on_the_trunk(tmp_path):
    (tmp_path / "manifest.csv").write_text("name,site,activity\na,waist,walk\nb,chest,rest\n")
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(chest(20, tilt_deg=0, bounce_hz=1.8))
    (tmp_path / "a.ref.csv").write_text(
        "start,end,posture,activity\n2,10,upright,walk\n4,12,upright,run\n6,14,lying,mixed\n"
    )
    (tmp_path / "b.ref.csv").write_text("start,end,fall\n5,6,1\n")
    scores = figures(tmp_path)[tmp_path.name]
    assert scores["posture"] == {"windows": 3, "right": pytest.approx(200 / 3)}
    assert scores["activity"] == {"windows": 2, "right": 50}
    assert scores["fall"] == {"falls": 1, "sensitivity": 0, "others": 1, "specificity": 100}
    assert scores["stepping"] == {"seconds": pytest.approx(20, abs=1), "pulse_given": 0}


def test_settings_reach_the_tool_and_no_answer_is_no_error_figure(tmp_path):
    folder = make_set(tmp_path / "rest", a="start,end,pulse\n2,10,72\n")
    pulse = figures(folder, "--set", "optical.contact_floor=200000")["rest"]["pulse"]
    assert (pulse["coverage"], pulse["mae"]) == (0, None)


def test_a_folder_of_sets_gives_a_line_for_each(tmp_path):
    make_set(tmp_path / "one", a="start;end;pulse\n2;10;72\n")
    make_set(tmp_path / "two", a="\ufeffStart, End, Pulse\r\n2, 10, 72\r\n\r\n")
    lines = [line.split()[:3] for line in accuracy(tmp_path).stdout.strip().splitlines()]
    assert lines == [
        ["pulse", "windows", "coverage"],
        ["one", "1", "100.00"],
        ["two", "1", "100.00"],
    ]


@pytest.mark.parametrize(
    "truth, message",
    [
        ("start,end,pulse\n2,10,72\n4,12,fast\n", 'a.ref.csv:3: pulse is "fast"'),
        ("start,end,pulse\n2,10,72,5\n", "a.ref.csv:2: more cells"),
        ("from,to,pulse\n", "a.ref.csv:1: expected a header with start and end"),
        ("start,end,pulse\n", "nothing to score"),
    ],
)
def test_bad_truth_is_refused_with_its_place(tmp_path, truth, message):
    assert message in accuracy(make_set(tmp_path / "bad", a=truth), status=1).stderr


def test_missing_files_are_named(tmp_path):
    assert "no manifest.csv" in accuracy(tmp_path, status=1).stderr
    folder = make_set(tmp_path / "rest", a="start,end,pulse\n2,10,72\n")
    (folder / "a.csv").unlink()
    assert "a.csv" in accuracy(folder, status=1).stderr
