"""Measure what vitalsd costs, as ratios within one run, against its limits."""

import argparse
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import bench_rhythm
from processes import BUILD, HOST, start, start_broker

RATE_HZ = 100
HOUR_S = 3600
LIVE_S = 30
# The least of several runs is the one that other work disturbed least.
RUNS = 5


@dataclass
class Figure:
    name: str
    value: float
    limit: float
    behind: str = ""

    def show(self) -> bool:
        met = self.value <= self.limit
        verdict = "ok" if met else "MISS"
        print(
            f"{verdict:4} {self.name:38} {self.value:6.2f} (at most {self.limit:g}) {self.behind}"
        )
        return met


@dataclass(order=True)
class Cost:
    cpu_s: float
    resident_mb: float


def finger_rows() -> list[str]:
    """An hour of red and infrared, without times: a pulse that wanders, breathing and noise."""
    chance = random.Random(1)
    rows, beats = [], 0.0
    for index in range(HOUR_S * RATE_HZ):
        breath = math.sin(2 * math.pi * index / RATE_HZ / 4)
        beats += (72 + 6 * math.sin(2 * math.pi * index / RATE_HZ / 240) + breath) / 60 / RATE_HZ
        wave = sum(
            height * math.exp(-((math.remainder(beats - centre, 1) / width) ** 2))
            for centre, width, height in ((0.2, 0.1, 1), (0.5, 0.2, 0.4))
        )
        depth = 0.012 * wave * (1 + 0.08 * breath) + 0.002 * breath
        red, ir = 123000 * (1 - depth / 2), 144000 * (1 - depth)
        rows.append(f",{chance.gauss(red, 20):.0f},{chance.gauss(ir, 20):.0f}\n")
    return rows


def write_hours(path: Path, rows: list[str], hours: int) -> Path:
    with path.open("w") as file:
        file.write("time,red,ir\n")
        file.writelines(f"{i / RATE_HZ:.2f}{rows[i % len(rows)]}" for i in range(hours * len(rows)))
    return path


def peak_resident_mb(pid: int) -> float:
    """Not from wait4, whose figure starts at this program's own. 0 once the process has ended."""
    for line in Path(f"/proc/{pid}/status").read_text().splitlines():
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) / 1024
    return 0


def turns_of_main_thread(pid: int) -> int:
    lines = Path(f"/proc/{pid}/task/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("voluntary_ctxt"))


def cost_of(process: "subprocess.Popen[bytes]", look_every_s: float) -> Cost:
    resident_mb = 0.0
    while True:
        resident_mb = max(resident_mb, peak_resident_mb(process.pid))
        time.sleep(look_every_s)
        pid, status, usage = os.wait4(process.pid, os.WNOHANG)
        if pid:
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                sys.exit(f"{process.args!r} failed")
            return Cost(usage.ru_utime + usage.ru_stime, resident_mb)


def run(*command: object) -> Cost:
    return cost_of(subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL), 0.005)


def analyse(path: Path) -> Cost:
    return run(BUILD / "vitalsctl", "analyse", path, "--site", "finger", "--format", "csv")


def live(directory: Path, gzip_s: float) -> Iterator[Figure]:
    with ExitStack() as stack:
        port = start_broker(stack, directory)
        config = directory / "vitalsd.conf"
        config.write_text(f"[store]\npath = {directory}/db\n[mqtt]\nhost = {HOST}\nport = {port}\n")
        command = BUILD / "vitalsd", "--simulate", "--seconds", LIVE_S, "--config", config
        daemon = start(stack, *command, stderr=subprocess.DEVNULL)
        time.sleep(2)
        turns, since = turns_of_main_thread(daemon.pid), time.monotonic()
        time.sleep(LIVE_S - 4)
        turns_hz = (turns_of_main_thread(daemon.pid) - turns) / (time.monotonic() - since)
        cost = cost_of(daemon, 0.05)
    share = f"{cost.cpu_s:.3f} s with start-up, {100 * cost.cpu_s / LIVE_S:.2f}% of a core"
    yield Figure(f"live for {LIVE_S} s / gzip -6", cost.cpu_s / gzip_s, 0.15, share)
    yield Figure("live: resident MB", cost.resident_mb, 12)
    yield Figure("live: turns of the poll loop a second", turns_hz, 15)
    bus_share = float(subprocess.check_output(BUILD / "bench-bus"))
    yield Figure("live: % of a 100 kHz bus", 100 * bus_share, 20)


def figures(directory: Path) -> Iterator[Figure]:
    rows = finger_rows()
    hour = write_hours(directory / "hour.csv", rows, 1)
    night = write_hours(directory / "night.csv", rows, 10)
    runs = [(run("gzip", "-6", "-c", hour), analyse(hour), analyse(night)) for _ in range(RUNS)]
    gzip, one, ten = (min(costs) for costs in zip(*runs))
    seconds = f"{one.cpu_s:.3f} s / {gzip.cpu_s:.3f} s"
    yield Figure("analyse an hour / gzip -6", one.cpu_s / gzip.cpu_s, 0.27, seconds)
    # These two limits are ten times and the same, with a tenth for the scatter between runs.
    yield Figure("ten hours / one: CPU", ten.cpu_s / one.cpu_s, 11)
    memory = f"{ten.resident_mb:.1f} MB / {one.resident_mb:.1f} MB"
    yield Figure("ten hours / one: memory", ten.resident_mb / one.resident_mb, 1.1, memory)
    yield from live(directory, gzip.cpu_s)
    rhythm = bench_rhythm.measure(str(BUILD / "vitalsctl"))
    seconds = f"{rhythm['year']:.2f} s / {rhythm['gzip']:.2f} s"
    yield Figure("rhythm on a year / gzip -6", rhythm["year"] / rhythm["gzip"], 1, seconds)
    yield Figure("ten years / one: CPU", rhythm["decade"] / rhythm["year"], 12)


def main() -> int:
    argparse.ArgumentParser(prog="./dev bench", description=__doc__).parse_args()
    with tempfile.TemporaryDirectory(prefix="vitalsd-bench-") as directory:
        met = [figure.show() for figure in figures(Path(directory))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
