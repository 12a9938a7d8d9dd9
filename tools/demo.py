"""Show a small ward: daemons on simulated chips, a private Mosquitto, and the ward page."""

import argparse
import json
import os
import selectors
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from demo_beds import BEDS, Bed
from demo_history import write_history
from processes import (
    HOST,
    ROOT,
    Process,
    free_port,
    page_listener,
    publishing_to,
    scratch_directory,
    simulated_bed,
    start,
    start_broker,
    start_logged,
)

COLUMNS = (("pulse", "bpm"), ("spo2", "%"), ("breathing", "/min"), ("temp", "°C"))
NAMES = {bed.id: bed.name for bed in BEDS}
# Without these npm tries for minutes to reach a registry that is not there.
IMPATIENT_NPM = {"npm_config_fetch_retries": "0", "npm_config_fetch_timeout": "20000"}


class Page:
    """It is built while the beds already run, so a slow or missing registry delays nothing."""

    def __init__(self, stack: ExitStack, directory: Path) -> None:
        self.port = free_port()
        self.files = directory / "page"
        self.files.mkdir()
        self.log = directory / "page.log"
        self.is_ready = False
        command = ROOT / "tools/dashboard", "build", self.files
        environment = IMPATIENT_NPM | os.environ
        self.builder: Process | None = start_logged(stack, self.log, *command, env=environment)

    def follow_build(self) -> None:
        if not self.builder or self.builder.poll() is None:
            return
        self.is_ready = self.builder.returncode == 0
        self.builder = None
        if not self.is_ready:
            print("The ward page could not be built, so the demo goes on without it:")
            for line in self.log.read_text().splitlines()[:3]:
                print(" ", line, flush=True)
        self.tell_address()

    def tell_address(self) -> None:
        if self.is_ready:
            print(f"\n  The ward page: http://{HOST}:{self.port}/\n", flush=True)


class Terminal:
    """The first bed's vitals, and every bed's alarms."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.alarms: dict[str, dict[str, str]] = {bed: {} for bed in NAMES}

    def show(self, line: str) -> None:
        topic, _, payload = line.partition(" ")
        _, bed, kind = topic.split("/")
        if kind == "alarms" and bed in NAMES:
            self.show_alarms(bed, json.loads(payload))
        elif kind == "state":
            self.show_state(bed, json.loads(payload))
        elif kind == "minute":
            self.show_minute(json.loads(payload))

    def show_state(self, bed: str, state: dict[str, Any]) -> None:
        cells = (
            f"{name} " + (f"{state[name]} {unit}" if state[name] else state[f"{name}_reason"])
            for name, unit in COLUMNS
        )
        vitals = " ".join(cell.ljust(19) for cell in cells)
        print(state["time"][11:19], f"{NAMES[bed]} ", vitals, state["activity"] or "", flush=True)

    def show_minute(self, row: dict[str, Any]) -> None:
        names = ("seconds", "zcm", "position_x", "temp", "pulse", "spo2")
        values = (f"{name} {'-' if row[name] is None else row[name]}" for name in names)
        print(f"stored minute {row['time'][11:16]}:", ", ".join(values), flush=True)
        # The address has scrolled away by now.
        self.page.tell_address()

    def show_alarms(self, bed: str, message: dict[str, Any]) -> None:
        before, now = self.alarms[bed], {alarm["id"]: alarm["text"] for alarm in message["active"]}
        self.alarms[bed] = now
        for word, alarms, others in (("ALARM", now, before), ("over", before, now)):
            for text in (text for key, text in alarms.items() if key not in others):
                print(message["time"][11:19], f"{NAMES[bed]}  {word}: {text}", flush=True)


def start_bed(stack: ExitStack, directory: Path, bed: Bed, *arguments: object) -> Process:
    daemon = simulated_bed(directory, bed.id, bed.name, bed.script(), seed=bed.number)
    write_history(bed, daemon, directory / f"{bed.id}.db")
    return start_logged(stack, directory / f"{bed.id}.log", *daemon, *arguments)


def watch(subscriber: Process, daemons: list[Process], page: Page) -> None:
    assert subscriber.stdout
    terminal = Terminal(page)
    selector = selectors.DefaultSelector()
    selector.register(subscriber.stdout, selectors.EVENT_READ)
    while not any(daemon.poll() for daemon in daemons):
        page.follow_build()
        if selector.select(timeout=0.5):
            if not (line := subscriber.stdout.readline()):
                return
            terminal.show(line.decode())
        elif all(daemon.poll() is not None for daemon in daemons):
            return


def run(stack: ExitStack, seconds: int | None) -> int:
    directory = scratch_directory(stack)
    page = Page(stack, directory)
    port = start_broker(stack, directory, page_listener(page.port, page.files))
    listen = ["mosquitto_sub", "-h", HOST, "-p", port, "-v"]
    print(f"{len(BEDS)} simulated beds; Ctrl-C stops. In the first minute there is a fall, a")
    print("desaturation and a walk. To see every message:")
    print(" ", *listen, "-t 'vitalsd/#'", flush=True)
    topics = f"{BEDS[0].id}/state", f"{BEDS[0].id}/minute", "+/alarms"
    filters = [word for topic in topics for word in ("-t", f"vitalsd/{topic}")]
    subscriber = start(stack, *listen, *filters, stdout=subprocess.PIPE, bufsize=0)
    arguments = publishing_to(port) + (["--seconds", str(seconds)] if seconds else [])
    daemons = [start_bed(stack, directory, bed, *arguments) for bed in BEDS]
    watch(subscriber, daemons, page)
    if page.builder:
        print("The ward page was still being built; ./dev dashboard does that beforehand.")
    for bed, daemon in zip(BEDS, daemons):
        if daemon.poll():
            log = (directory / f"{bed.id}.log").read_text()
            print(f"The daemon of {bed.name} failed:\n{log}", file=sys.stderr)
    return 0 if all(daemon.poll() == 0 for daemon in daemons) else 1


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("--seconds", type=int, metavar="N", help="stop after N seconds")
    seconds = parser.parse_args().seconds
    if seconds is not None and seconds < 1:
        parser.error("--seconds takes a whole number from 1")
    with suppress(KeyboardInterrupt, BrokenPipeError), ExitStack() as stack:
        return run(stack, seconds)
    return 0


if __name__ == "__main__":
    sys.exit(main())
