"""Score `vitalsctl analyse` and `vitalsctl rhythm` on recordings whose truth is known.

DIR is one set, or a folder of sets. docs/accuracy.md describes the files and the figures.
"""

import argparse
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import accuracy_rhythm
import accuracy_signals
from accuracy_rhythm import Week
from accuracy_signals import SITES, Figures, Result
from accuracy_tables import InputError, Row, read_table

MANIFEST = "manifest.csv"


def score_days(command: list[str], recording: Path, diary: list[Row]) -> Week:
    minutes = [row.cells for row in read_table(recording, "time", "zcm")]
    nights = [row.cells for row in diary if row.number("in_bed")]
    try:
        return accuracy_rhythm.score_week(command, recording, minutes, nights)
    except (OSError, KeyError, ValueError) as error:
        raise InputError(f"{recording}: {error}") from error


def score_set(command: list[str], folder: Path) -> dict[str, Result | Week]:
    def score(entry: Row) -> Result | Week:
        name, site = entry.text("name"), entry.text("site")
        recording, truth_path = folder / f"{name}.csv", folder / f"{name}.ref.csv"
        if site not in SITES:
            raise InputError(f'{entry.place}: site is "{site}", not one of {", ".join(SITES)}')
        if not truth_path.exists():
            print(f"{recording}: skipped: there is no {truth_path.name}", file=sys.stderr)
            return Result()
        truth = read_table(truth_path, "start", "end")
        if truth and truth[0].text("in_bed"):
            return score_days(command, recording, truth)
        return accuracy_signals.score_recording(command, recording, entry, truth)

    entries = read_table(folder / MANIFEST, "name", "site")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip((entry.text("name") for entry in entries), pool.map(score, entries)))


def summarise(*results: Result | Week) -> dict[str, Figures]:
    topics = accuracy_signals.summarise([each for each in results if isinstance(each, Result)])
    if weeks := [each for each in results if isinstance(each, Week)]:
        topics["rhythm"] = accuracy_rhythm.summarise(weeks)
    return topics


def format_figure(value: float | None) -> str:
    if value is None:
        return "-"
    return str(value) if isinstance(value, int) else f"{value:.2f}"


def print_tables(scores: dict[str, dict[str, Figures]]) -> None:
    for topic in dict.fromkeys(topic for topics in scores.values() for topic in topics):
        rows = {name: topics[topic] for name, topics in scores.items() if topic in topics}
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
    command = [arguments.tool]
    for setting in arguments.set:
        command += ["--set", setting]
    scores = {}
    for folder in find_sets(arguments.directory):
        name, results = folder.resolve().name, score_set(command, folder)
        scores[name] = summarise(*results.values())
        if not scores[name]:
            print(f"{name}: skipped: no truth that is scored", file=sys.stderr)
        if arguments.each:
            scores.update({f"{name}/{each}": summarise(result) for each, result in results.items()})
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
