"""Programs that the demo and the benchmarks start, and that end with them."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

BUILD = Path(os.environ.get("VITALSD_BUILD", Path(__file__).resolve().parent.parent / "build"))
HOST = "127.0.0.1"
PATIENCE_S = 30

Process = subprocess.Popen[bytes]


def start(stack: ExitStack, *command: object, **options: Any) -> Process:
    """Start a program that ends with this one, however this one ends."""
    words = ["setpriv", "--pdeathsig", "TERM", *map(str, command)]
    process: Process = stack.enter_context(
        subprocess.Popen(words, start_new_session=True, **options)
    )
    stack.callback(process.terminate)
    return process


def start_broker(stack: ExitStack, directory: Path) -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        port: int = probe.getsockname()[1]
    config = directory / "mosquitto.conf"
    config.write_text(
        f"user {getpass.getuser()}\nlistener {port} {HOST}\nallow_anonymous true\nlog_type error\n"
    )
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
    broker = start(stack, program, "-c", config)
    deadline = time.monotonic() + PATIENCE_S
    while broker.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection((HOST, port)):
            return port
        time.sleep(0.05)
    sys.exit("Mosquitto did not start.")
