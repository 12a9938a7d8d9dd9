"""Programs that the demo and the benchmarks start, and that end with them."""

import getpass
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from operator import itemgetter
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("VITALSD_BUILD", ROOT / "build"))
HOST = "127.0.0.1"
PATIENCE_S = 30

Process = subprocess.Popen[bytes]
# A line of a simulation's script: the second, a key and its value.
Change = tuple[int, str, object]


def start(stack: ExitStack, *command: object, **options: Any) -> Process:
    """Start a program that ends with this one, however this one ends."""
    words = ["setpriv", "--pdeathsig", "TERM", *map(str, command)]
    process: Process = stack.enter_context(
        subprocess.Popen(words, start_new_session=True, **options)
    )
    stack.callback(stop, process)
    return process


def start_logged(stack: ExitStack, log: Path, *command: object, **options: Any) -> Process:
    with log.open("w") as file:
        return start(stack, *command, stdout=file, stderr=file, **options)


def stop(process: Process) -> None:
    """With what it has started in turn."""
    with suppress(ProcessLookupError):
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)


def scratch_directory(stack: ExitStack) -> Path:
    """Also makes the signals that end this program unwind the stack, so that nothing is left."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vitalsd-")))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        port: int = probe.getsockname()[1]
        return port


def wait_for_port(process: Process, port: int, log: Path) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection((HOST, port)):
            return
        time.sleep(0.05)
    sys.exit(f"{log.stem} did not start:\n{log.read_text()}")


def page_listener(port: int, page: Path) -> str:
    """For start_broker: serves that directory, and WebSockets."""
    return f"listener {port} {HOST}\nsocket_domain ipv4\nprotocol websockets\nhttp_dir {page}\n"


def start_broker(stack: ExitStack, directory: Path, more_config: str = "", port: int = 0) -> int:
    port = port or free_port()
    config = directory / "mosquitto.conf"
    config.write_text(
        f"user {getpass.getuser()}\nlistener {port} {HOST}\nallow_anonymous true\nlog_type error\n"
        + more_config
    )
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
    log = directory / "mosquitto.log"
    wait_for_port(start_logged(stack, log, program, "-c", config), port, log)
    return port


def simulated_bed(
    directory: Path, bed: str, name: str, script: Iterable[Change], **simulation: object
) -> list[object]:
    """Write its settings and script, and return the daemon's command. It stores in BED.db."""
    stem = directory / bed
    lines = (
        f"{second} {key} {value}\n" for second, key, value in sorted(script, key=itemgetter(0))
    )
    stem.with_suffix(".script").write_text("".join(lines))
    stem.with_suffix(".conf").write_text(
        f"[gateway]\nid = {bed}\nname = {name}\n[store]\npath = {stem}.db\nclock_needs_sync = no\n"
        f"[simulation]\nscript = {stem}.script\n"
        + "".join(f"{key} = {value}\n" for key, value in simulation.items())
    )
    return [BUILD / "vitalsd", "--simulate", "--config", stem.with_suffix(".conf")]


def publishing_to(port: int) -> list[str]:
    return ["--set", f"mqtt.host={HOST}", "--set", f"mqtt.port={port}"]
