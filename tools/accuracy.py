"""Score `vitalsctl analyse` on recordings whose truth is known.

DIR is one set, or a folder of sets. docs/accuracy.md describes the files and the figures.
"""

import argparse
import csv
import io
import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

MANIFEST = "manifest.csv"
# Each reading that is scored, and the error past which it is grossly wrong.
GROSS_ERRORS = {"pulse": 10.0, "spo2": 5.0}
TOPICS = (*GROSS_ERRORS, "absent")
# The manifest's sites that give those readings.
SITES = ("finger", "wrist")

Figures = dict[str, float | None]


class InputError(Exception):
    """Says what is wrong and where."""


@dataclass
class Row:
    place: str
    cells: dict[str, str]

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str) -> float:
        try:
            value = float(self.text(column))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f'{self.place}: {column} is "{self.text(column)}", not a number')
        return value


@dataclass
class Comparison:
    """One reading of one recording against its truth."""

    windows: int = 0
    errors: list[float] = field(default_factory=list)


@dataclass
class Result:
    name: str
    readings: dict[str, Comparison]
    # For each second in which there is nothing to measure: was a value shown?
    absent_seconds: dict[int, bool]


def parse_table(text: str, source: str, required: tuple[str, ...]) -> Iterator[Row]:
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = ([cell.strip() for cell in line] for line in reader if "".join(line).strip())
    header = [name.lower() for name in next(lines, [])]
    if not set(required) <= set(header):
        raise InputError(
            f"{source}:{max(reader.line_num, 1)}: expected a header "
            f"with {' and '.join(required)}"
        )
    for cells in lines:
        place = f"{source}:{reader.line_num}"
        if any(cells[len(header) :]):
            raise InputError(f"{place}: more cells than the header has")
        yield Row(place, dict(zip(header, cells)))


def read_table(path: Path, *required: str) -> list[Row]:
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return list(parse_table(text, str(path), required))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: not CSV in UTF-8 ({error})") from error


def analyse(command: list[str], recording: Path, site: str) -> dict[int, Row]:
    """The tool's rows, by second."""
    try:
        done = subprocess.run(
            [*command, str(recording.absolute()), "--site", site, "--format", "csv"],
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"{command[0]}: {error.strerror}") from error
    if done.returncode:
        raise InputError(done.stderr.strip() or f"{recording}: exit status {done.returncode}")
    rows = parse_table(done.stdout, f"the analysis of {recording}", ("time",))
    return {round(row.number("time")): row for row in rows}


def compare(name: str, seconds: dict[int, Row], truth: list[Row]) -> Result:
    result = Result(name, {reading: Comparison() for reading in GROSS_ERRORS}, {})
    for window in truth:
        start, end = math.floor(window.number("start")), math.floor(window.number("end"))
        # A recording's last sample comes just before its last whole second.
        shown = seconds.get(end) or seconds.get(end - 1)
        for reading, comparison in result.readings.items():
            if window.text(reading):
                true_value = window.number(reading)
                comparison.windows += 1
                if shown and shown.text(reading):
                    comparison.errors.append(shown.number(reading) - true_value)
        if window.text("absent") and window.number("absent"):
            for second in range(max(start, 0) + 1, min(end, len(seconds)) + 1):
                result.absent_seconds[second] = any(map(seconds[second].text, GROSS_ERRORS))
    return result


def score_set(command: list[str], folder: Path) -> list[Result]:
    def score(entry: Row) -> Result:
        name = entry.text("name")
        truth = read_table(folder / f"{name}.ref.csv", "start", "end")
        truth = [window for window in truth if any(map(window.text, TOPICS))]
        seconds = analyse(command, folder / f"{name}.csv", entry.text("site")) if truth else {}
        return compare(name, seconds, truth)

    entries = read_table(folder / MANIFEST, "name", "site")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(score, (entry for entry in entries if entry.text("site") in SITES)))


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


def summarise(results: list[Result]) -> dict[str, Figures]:
    """The figures of each topic that has any truth."""
    topics = {
        reading: reading_figures([result.readings[reading] for result in results], gross_error)
        for reading, gross_error in GROSS_ERRORS.items()
    }
    absent = [shown for result in results for shown in result.absent_seconds.values()]
    if absent:
        topics["absent"] = {"seconds": len(absent), "false_readings": sum(absent)}
    return {topic: figures for topic, figures in topics.items() if figures}


def format_figure(value: float | None) -> str:
    if value is None:
        return "-"
    return str(value) if isinstance(value, int) else f"{value:.2f}"


def print_tables(scores: dict[str, dict[str, Figures]]) -> None:
    for topic in TOPICS:
        rows = {name: topics[topic] for name, topics in scores.items() if topic in topics}
        if not rows:
            continue
        lines = [[topic, *next(iter(rows.values()))]]
        lines += [[name, *map(format_figure, figures.values())] for name, figures in rows.items()]
        widths = [max(map(len, column)) for column in zip(*lines)]
        for name, *cells in lines:
            print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
        print()


def find_sets(directory: Path) -> list[Path]:
    if (directory / MANIFEST).is_file():
        return [directory]
    sets = sorted(manifest.parent for manifest in directory.glob(f"*/{MANIFEST}"))
    if not sets:
        raise InputError(f"{directory}: no {MANIFEST} in it or in its folders")
    return sets


def score_all(arguments: argparse.Namespace) -> dict[str, dict[str, Figures]]:
    command = [arguments.tool, "analyse"]
    for setting in arguments.set:
        command += ["--set", setting]
    scores = {}
    for folder in find_sets(arguments.directory):
        name, results = folder.resolve().name, score_set(command, folder)
        scores[name] = summarise(results)
        if not scores[name]:
            print(f"{name}: skipped: no truth that is scored", file=sys.stderr)
        if arguments.each:
            scores.update({f"{name}/{result.name}": summarise([result]) for result in results})
    if not any(scores.values()):
        raise InputError(f"{arguments.directory}: nothing to score")
    return {name: topics for name, topics in scores.items() if topics}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev accuracy", description=__doc__)
    parser.add_argument("directory", type=Path, metavar="DIR")
    parser.add_argument("--tool", default="vitalsctl", help="the vitalsctl to score")
    parser.add_argument("--each", action="store_true", help="also show each recording")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--set", action="append", default=[], metavar="SECTION.KEY=VALUE", help="change a setting"
    )
    arguments = parser.parse_args()
    try:
        scores = score_all(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    if arguments.format == "json":
        print(json.dumps(scores, indent=2))
    else:
        print_tables(scores)
    return 0


if __name__ == "__main__":
    sys.exit(main())
