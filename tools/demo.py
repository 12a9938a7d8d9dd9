"""Show live vitals from the daemon on simulated chips, through a private Mosquitto."""

import argparse
import json
import selectors
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from processes import BUILD, HOST, Process, start, start_broker

COLUMNS = (("pulse", "bpm"), ("spo2", "%"), ("perfusion", "%"), ("temp", "°C"))


def start_daemon(stack: ExitStack, directory: Path, port: int, seconds: int | None) -> Process:
    config = directory / "vitalsd.conf"
    config.write_text(
        f"[gateway]\nid = demo\n[store]\npath = {directory}/vitals.db\n"
        f"[mqtt]\nhost = {HOST}\nport = {port}\n"
    )
    limit = ["--seconds", seconds] if seconds else []
    return start(stack, BUILD / "vitalsd", "--simulate", "--config", config, *limit)


def show(topic: str, payload: str) -> None:
    if topic.endswith("/state"):
        state = json.loads(payload)
        cells = (
            f"{name} " + (f"{state[name]} {unit}" if state[name] else state[f"{name}_reason"])
            for name, unit in COLUMNS
        )
        print(state["time"][11:19], *(cell.ljust(20) for cell in cells), flush=True)
    elif topic.endswith("/minute"):
        row = json.loads(payload)
        names = ("seconds", "zcm", "position_x", "temp", "pulse", "spo2")
        values = (f"{name} {'-' if row[name] is None else row[name]}" for name in names)
        print(f"stored minute {row['time'][11:16]}:", ", ".join(values), flush=True)


def watch(subscriber: Process, daemon: Process) -> None:
    assert subscriber.stdout
    selector = selectors.DefaultSelector()
    selector.register(subscriber.stdout, selectors.EVENT_READ)
    while subscriber.poll() is None:
        if selector.select(timeout=0.5):
            topic, _, payload = subscriber.stdout.readline().decode().partition(" ")
            show(topic, payload)
        elif daemon.poll() is not None:
            return


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("--seconds", type=int, metavar="N", help="stop after N seconds")
    seconds = parser.parse_args().seconds
    if seconds is not None and seconds < 1:
        parser.error("--seconds takes a whole number from 1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt, BrokenPipeError), ExitStack() as stack:
        directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vitalsd-demo-")))
        port = start_broker(stack, directory)
        listen = ["mosquitto_sub", "-h", HOST, "-p", port, "-v", "-t"]
        print("A simulated wearer on simulated chips; Ctrl-C stops. To see every message:")
        print(" ", *listen, "'vitalsd/#'", flush=True)
        subscriber = start(stack, *listen, "vitalsd/#", stdout=subprocess.PIPE, bufsize=0)
        daemon = start_daemon(stack, directory, port, seconds)
        watch(subscriber, daemon)
        return 0 if daemon.poll() == 0 else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
