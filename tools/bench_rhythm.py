"""Time `vitalsctl rhythm` on a year and on ten years of made-up minutes, against `gzip -6`."""

import math
import os
import random
import resource
import subprocess
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

HEADER = "time,zcm,position_x,temp\n"
FIRST_DAY = date(2021, 1, 1)
DAYS_PER_YEAR = 365
MINUTES_PER_DAY = 1440
# The least of several runs is the one that other work disturbed least.
RUNS = 3


def day_of_rows(chance: random.Random) -> Iterator[str]:
    """A day's rows, each without its date."""
    rises, retires = chance.gauss(7 * 60, 25), chance.gauss(22.7 * 60, 25)
    for minute in range(MINUTES_PER_DAY):
        if rises <= minute < retires:
            count, tilt = chance.gammavariate(2, 60), abs(chance.gauss(12, 9))
        else:
            count = chance.expovariate(1 / 50) if chance.random() < 0.12 else 0
            tilt = chance.gauss(86, 4)
        temp = 34 + math.cos(2 * math.pi * (minute - 180) / MINUTES_PER_DAY) + chance.gauss(0, 0.1)
        yield f"T{minute // 60:02}:{minute % 60:02}:00,{count:.0f},{tilt:.0f},{temp:.2f}\n"


def write_years(path: Path, year: list[list[str]], years: int) -> None:
    with path.open("w") as file:
        file.write(HEADER)
        for day in range(years * DAYS_PER_YEAR):
            stamp = (FIRST_DAY + timedelta(days=day)).isoformat()
            file.write(stamp + stamp.join(year[day % DAYS_PER_YEAR]))


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True, env={**os.environ, "TZ": "UTC"})
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(tool: str) -> dict[str, float]:
    """CPU seconds, by what was run."""
    chance = random.Random(1)
    rows = [list(day_of_rows(chance)) for _ in range(DAYS_PER_YEAR)]
    with tempfile.TemporaryDirectory() as folder:
        year, decade = Path(folder, "year.csv"), Path(folder, "decade.csv")
        write_years(year, rows, 1)
        write_years(decade, rows, 10)
        commands = {
            "gzip": ["gzip", "-6", "-c", str(year)],
            "year": [tool, "rhythm", str(year), "--format", "json"],
            "decade": [tool, "rhythm", str(decade), "--format", "json"],
        }
        runs = [{name: cpu_seconds(each) for name, each in commands.items()} for _ in range(RUNS)]
    return {name: min(run[name] for run in runs) for name in commands}
