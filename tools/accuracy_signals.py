"""Score `vitalsctl analyse` second by second. docs/accuracy.md defines the figures."""

import math
import subprocess
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from accuracy_tables import InputError, Row, parse_table

# Each reading that is scored, and the error past which it is grossly wrong.
GROSS_ERRORS = {"pulse": 10.0, "spo2": 5.0, "breathing": 4.0}
WORDS = ("posture", "activity")
TRUTHS = (*GROSS_ERRORS, *WORDS, "absent", "fall")
# The manifest's sites, and what the tool calls them.
SITES = {"finger": "finger", "wrist": "wrist", "chest": "chest", "waist": "chest"}
FALL_RAISED_WITHIN_S = 10

Figures = dict[str, float | None]


@dataclass
class Comparison:
    """One reading of one recording against its truth."""

    windows: int = 0
    errors: list[float] = field(default_factory=list)


@dataclass
class Result:
    readings: dict[str, Comparison] = field(default_factory=lambda: defaultdict(Comparison))
    # Questions with a yes or a no for each window, second, fall or recording.
    answers: dict[str, list[bool]] = field(default_factory=lambda: defaultdict(list))


def analyse(command: list[str], recording: Path, site: str) -> dict[int, Row]:
    """The tool's rows, by second."""
    tool, *options = command
    try:
        done = subprocess.run(
            [
                tool,
                "analyse",
                *options,
                str(recording.absolute()),
                "--site",
                site,
                "--format",
                "csv",
            ],
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"{tool}: {error.strerror}") from error
    if done.returncode:
        raise InputError(done.stderr.strip() or f"{recording}: exit status {done.returncode}")
    rows = parse_table(done.stdout, f"the analysis of {recording}", ("time",))
    return {round(row.number("time")): row for row in rows}


def compare_window(result: Result, window: Row, seconds: dict[int, Row]) -> None:
    end = math.floor(window.number("end"))
    # A recording's last sample comes just before its last whole second.
    shown = seconds.get(end) or seconds.get(end - 1) or Row("", {})
    for reading in filter(window.text, GROSS_ERRORS):
        true_value = window.number(reading)
        result.readings[reading].windows += 1
        if shown.text(reading):
            result.readings[reading].errors.append(shown.number(reading) - true_value)
    for word in WORDS:
        if window.text(word) not in ("", "mixed"):
            result.answers[word].append(shown.text(word) == window.text(word))


def marked(truth: list[Row], column: str) -> list[tuple[float, float]]:
    windows = (window for window in truth if window.text(column) and window.number(column))
    return [(window.number("start"), window.number("end")) for window in windows]


def compare_falls(result: Result, truth: list[Row], seconds: dict[int, Row]) -> None:
    raised = [second for second, row in seconds.items() if row.text("fall") == "1"]
    falls = marked(truth, "fall")
    for start, end in falls:
        result.answers["found"].append(
            any(start <= second <= end + FALL_RAISED_WITHIN_S for second in raised)
        )
    if not falls:
        result.answers["quiet"].append(not raised)


def score_recording(command: list[str], recording: Path, entry: Row, truth: list[Row]) -> Result:
    """`command` is the tool and its --set options."""
    result, site = Result(), SITES[entry.text("site")]
    truth = [window for window in truth if any(map(window.text, TRUTHS))]
    if not truth and site != "chest":
        return result
    seconds = analyse(command, recording, site)
    for window in truth:
        window.number("start")
        compare_window(result, window, seconds)
    absent = marked(truth, "absent")
    result.answers["absent"] = [
        any(map(row.text, GROSS_ERRORS))
        for second, row in seconds.items()
        if any(start < second <= end for start, end in absent)
    ]
    if site == "chest":
        compare_falls(result, truth, seconds)
        if entry.text("activity") in ("walk", "run"):
            result.answers["stepping"] = [bool(row.text("pulse")) for row in seconds.values()]
    return result


def reading_figures(comparisons: list[Comparison], gross_error: float) -> Figures:
    windows = sum(each.windows for each in comparisons)
    errors = [error for each in comparisons for error in each.errors]
    if not windows:
        return {}
    figures: Figures = {"windows": windows, "coverage": 100 * len(errors) / windows}
    if not errors:
        return figures | dict.fromkeys(("mae", "rms", "bias", "gross"))
    return figures | {
        # Each recording weighs the same, so that a long easy one cannot hide a short hard one.
        "mae": fmean(fmean(map(abs, each.errors)) for each in comparisons if each.errors),
        "rms": math.sqrt(fmean(error**2 for error in errors)),
        "bias": fmean(errors),
        "gross": 100 * fmean(abs(error) > gross_error for error in errors),
    }


def percent(answers: list[bool]) -> float | None:
    return 100 * fmean(answers) if answers else None


def summarise(results: list[Result]) -> dict[str, Figures]:
    """The figures of each topic that has any truth."""

    def answers(question: str) -> list[bool]:
        return [answer for result in results for answer in result.answers[question]]

    topics = {
        reading: reading_figures([result.readings[reading] for result in results], gross_error)
        for reading, gross_error in GROSS_ERRORS.items()
    }
    for word in filter(answers, WORDS):
        topics[word] = {"windows": len(answers(word)), "right": percent(answers(word))}
    if absent := answers("absent"):
        topics["absent"] = {"seconds": len(absent), "false_readings": sum(absent)}
    found, quiet = answers("found"), answers("quiet")
    if found or quiet:
        topics["fall"] = {
            "falls": len(found),
            "sensitivity": percent(found),
            "others": len(quiet),
            "specificity": percent(quiet),
        }
    if stepping := answers("stepping"):
        topics["stepping"] = {"seconds": len(stepping), "pulse_given": percent(stepping)}
    return {topic: figures for topic, figures in topics.items() if figures}
