"""Run vitalsd on simulated chips for a week, at full speed, and report its memory and its writes.

Usage: /usr/bin/python3 tools/wear.py [--days N] [--speed N] [--dips S] [--directory DIR]
(after ./dev build)
"""

import argparse
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from processes import start_broker

ROOT = Path(__file__).resolve().parents[1]
MINUTES_PER_DAY = 1440
MINUTES_PER_YEAR = 365 * MINUTES_PER_DAY
MOST_WRITTEN_MB_PER_DAY = 40
MOST_DATABASE_MB_PER_YEAR = 60
DIP_S = 35
# SQLite's page cache fills in the first days.
MOST_GROWTH_KB = 512
# A person in bed, with every value that one who lies can have.
FULL_ROW = {
    **dict(
        seconds="60",
        zcm="150",
        position_x="80",
        steps="0",
        since_turn="4000",
        heading="NULL",
        worn="1",
    ),
    **dict(temp="34.56", pulse="71", spo2="96", breathing="14"),
    **dict(spo2_lowest="95", spo2_seconds="60", spo2_low_seconds="0", spo2_dips="0"),
    **dict(posture="'lying'", side="'right'", activity="'rest'", pulse_source="'optical'"),
}


class Sample(NamedTuple):
    minutes: int
    memory_kb: int
    written_bytes: int


def proc_number(pid: int, file: str, key: str) -> int:
    return int(Path(f"/proc/{pid}/{file}").read_text().split(f"\n{key}:")[1].split()[0])


def stored_minutes(database: Path) -> int:
    try:
        with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
            return int(connection.execute("SELECT max(id) FROM minutes").fetchone()[0] or 0)
    except sqlite3.OperationalError:  # not made yet
        return 0


def script_text(days: int, dip_period_s: int) -> str:
    end_s = 60 * MINUTES_PER_DAY * days
    changes = []
    for start_s in range(3600, end_s, 3600):
        changes += [(start_s, "optical.fault unplugged"), (start_s + 30, "optical.fault none")]
    for start_s in range(0, end_s, dip_period_s) if dip_period_s else ():
        changes += [(start_s, "spo2 84"), (start_s + DIP_S, "spo2 97")]
    return "".join(f"{time_s} {change}\n" for time_s, change in sorted(changes))


def run_days(directory: Path, arguments: argparse.Namespace, port: int) -> list[Sample]:
    """A sample at the end of each day. Each hour a sensor fails, so events and the log count."""
    database, script, log_path = (directory / name for name in ("vitals.db", "script", "log"))
    days = arguments.days
    script.write_text(script_text(days, arguments.dips))
    command = [str(ROOT / "build/vitalsd"), "--config", "/dev/null", "--simulate"]
    command += ["--speed", arguments.speed]
    for setting in (f"store.path={database}", f"simulation.script={script}", f"mqtt.port={port}"):
        command += ["--set", setting]
    samples: list[Sample] = []
    with log_path.open("w") as log, subprocess.Popen(command, stderr=log) as daemon:
        try:
            while len(samples) < days:
                if daemon.poll() is not None:
                    sys.exit(log_path.read_text())
                minutes = stored_minutes(database)
                if minutes >= MINUTES_PER_DAY * (len(samples) + 1):
                    memory_kb = proc_number(daemon.pid, "status", "VmRSS")
                    written = proc_number(daemon.pid, "io", "write_bytes")
                    samples.append(Sample(minutes, memory_kb, written))
                time.sleep(0.1)
        finally:
            daemon.terminate()
    print(f"log: {log_path.stat().st_size / days / 1e3:.1f} kB a day, counted in what is written")
    return samples


def year_of_full_rows_mb(database: Path, has_ntp: bool) -> float:
    """Refills the daemon's own file with a year in bed, in which every vital has its decimals."""
    row = {
        "run": "20",
        "time": "1800000000 + 60 * i",
        "time_doubtful": "0" if has_ntp else "1",
        "uptime": "NULL" if has_ntp else "60 * i",
        **FULL_ROW,
    }
    with closing(sqlite3.connect(database)) as connection:
        columns = connection.execute("SELECT name FROM pragma_table_info('minutes')")
        if missing := {name for (name,) in columns} - {"id", *row}:
            sys.exit(f"FULL_ROW lacks {missing}")
        connection.executescript(
            f"""DELETE FROM minutes; VACUUM;
                WITH RECURSIVE n(i) AS
                    (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT {MINUTES_PER_YEAR})
                INSERT INTO minutes ({", ".join(row)}) SELECT {", ".join(row.values())} FROM n"""
        )
    return database.stat().st_size / 1e6


def measure(directory: Path, arguments: argparse.Namespace) -> bool:
    with ExitStack() as stack:
        samples = run_days(directory, arguments, start_broker(stack, directory))
    print("day  memory (kB)  written (MB)")
    written_mb = []
    for day, (last, now) in enumerate(zip([Sample(0, 0, 0), *samples], samples, strict=False), 1):
        per_minute = (now.written_bytes - last.written_bytes) / (now.minutes - last.minutes)
        written_mb.append(per_minute * MINUTES_PER_DAY / 1e6)
        print(f"{day:3}  {now.memory_kb:11}  {written_mb[-1]:12.1f}")
    database = directory / "vitals.db"
    as_run_mb = database.stat().st_size / stored_minutes(database) * MINUTES_PER_YEAR / 1e6
    full_mb, no_ntp_mb = (year_of_full_rows_mb(database, has_ntp) for has_ntp in (True, False))
    print(f"MB of database a year: {as_run_mb:.1f} as run, {full_mb:.1f} with full rows,", end=" ")
    print(f"{no_ntp_mb:.1f} with those and no NTP")
    if min(written_mb) == 0:
        sys.exit(f"{directory} is not on a disk; use --directory")
    return (
        max(written_mb) <= MOST_WRITTEN_MB_PER_DAY
        and max(full_mb, no_ntp_mb) <= MOST_DATABASE_MB_PER_YEAR
        and samples[-1].memory_kb - samples[0].memory_kb <= MOST_GROWTH_KB
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--speed", default="max")
    parser.add_argument("--dips", type=int, default=0, help="an SpO2 alarm every so many seconds")
    parser.add_argument("--directory", default="/var/tmp", help="on the disk to be measured")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.directory) as directory:
        if not measure(Path(directory), arguments):
            sys.exit("over the budget")


if __name__ == "__main__":
    main()
