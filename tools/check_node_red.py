"""Run the example flow in Node-RED 4, as docs/many-beds.md says, and check it in Chromium."""

import argparse
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from chromium import start_browser
from processes import (
    HOST,
    ROOT,
    Change,
    Process,
    free_port,
    publishing_to,
    scratch_directory,
    simulated_bed,
    start_broker,
    start_logged,
    stop,
    wait_for_port,
)

PATIENCE_S = 90
MARKUP = "<img src=x onerror=alert(1)>"


def expect(what: str, condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"FAIL {what}")
        time.sleep(0.2)
    print(f"ok   {what}", flush=True)


def install(home: Path, broker_port: int, port: int) -> str:
    """Follow the guide up to its last command, and return that."""
    guide = (ROOT / "docs/many-beds.md").read_text()
    (block,) = re.findall(r"^```sh\n(npm install .*?)^```", guide, re.M | re.S)
    block = block.replace("/usr/share/doc/vitalsd", f"'{ROOT}'").replace("1880", str(port))
    *preparation, last = block.splitlines()
    home.mkdir()
    subprocess.run(["bash", "-ec", "\n".join(preparation)], cwd=home, check=True)
    flow = home / "flows.json"
    flow.write_text(flow.read_text().replace('"port": "1883"', f'"port": "{broker_port}"'))
    return str(last)


class Trial:
    def __init__(self, stack: ExitStack) -> None:
        self.stack = stack
        self.directory = scratch_directory(stack)
        self.broker_port, port = free_port(), free_port()
        home, self.log = self.directory / "node-red", self.directory / "node-red.log"
        command = install(home, self.broker_port, port)
        self.broker = stack.enter_context(ExitStack())
        start_broker(self.broker, self.directory, port=self.broker_port)
        self.node_red = start_logged(stack, self.log, "bash", "-c", command, cwd=home)
        wait_for_port(self.node_red, port, self.log)
        expect(
            "Node-RED 4 starts the flow", lambda: self.logged(r"(?s)version: v4\..*Started flows")
        )
        self.browser = start_browser(stack)
        self.browser.open(f"http://{HOST}:{port}/dashboard/ward")

    def logged(self, pattern: str) -> int:
        return len(re.findall(pattern, self.log.read_text()))

    def start_bed(self, number: int, *script: Change, name: str = "") -> Process:
        bed = f"bed-{number}"
        daemon = simulated_bed(self.directory, bed, name or f"Room {number}", script, seed=number)
        log = self.directory / f"{bed}.log"
        return start_logged(self.stack, log, *daemon, *publishing_to(self.broker_port))

    def sees(self, what: str, selector: str, pattern: str) -> None:
        expect(what, lambda: re.search(pattern, self.browser.text(selector)))

    def check_beds(self, picture: Path | None) -> None:
        self.sees("an empty ward says so", "body", "No gateway has reported")
        self.start_bed(1, (20, "pulse", 96))
        self.start_bed(2, (20, "fallen", "yes"), (30, "fallen", "no"))
        frozen = self.start_bed(3)
        self.start_bed(4, (0, "finger", "no"), (0, "tilt", 85))
        self.sees("a pulse shows", "[data-bed=bed-1] .pulse", "^7[123]$")
        self.sees("simulated data is labelled", ".bed[data-bed=bed-1]", r"Room 1\s+simulation")
        self.sees("a missing value has its reason", "[data-bed=bed-4] .spo2", "no finger")
        self.sees("every bed shows", "[data-bed=bed-3] .pulse", r"\d")
        with ExitStack() as thaw:
            thaw.callback(frozen.send_signal, signal.SIGCONT)
            frozen.send_signal(signal.SIGSTOP)
            self.sees("a frozen gateway loses its numbers", ".bed[data-bed=bed-3]", r"Silent\D*$")
            self.sees("the pulse changes", "[data-bed=bed-1] .pulse", "^9[567]$")
            self.sees("a fall appears", "[data-kind=fall]", "Room 2.*Fall")
            if picture:
                self.browser.resize(1100, 560)
                self.browser.driver.save_screenshot(str(picture))
        self.sees("the gateway comes back", "[data-bed=bed-3] .pulse", r"\d")
        expect("the fall is told once", lambda: self.logged("Room 2.*: Fall") == 1)
        expect("the silence is told once", lambda: self.logged("Room 3.*is silent") == 1)
        self.browser.press("[data-kind=fall] button")
        self.sees("acknowledging clears the fall", "body", r"(?s)^(?!.*Fall).*Room 2")

    def check_failures(self) -> None:
        killed = self.start_bed(5, name=MARKUP)
        self.sees("a name stays text", ".bed[data-bed=bed-5]", re.escape(MARKUP))
        for topic, payload in (("state", "{"), ("alarms", "null"), ("health", "[]")):
            address = ["-h", HOST, "-p", str(self.broker_port), "-t", f"vitalsd/bed-5/{topic}"]
            subprocess.run(["mosquitto_pub", *address, "-m", payload], check=True)
        killed.kill()
        self.sees("a killed gateway is noticed", ".trouble[data-bed=bed-5]", "is silent")
        self.broker.close()
        self.sees("a lost broker is noticed", "[data-kind=broker_lost]", "No connection")
        self.sees("no number outlives the broker", ".bed[data-bed=bed-1]", r"Silent\D*$")
        start_broker(self.broker, self.directory, port=self.broker_port)
        self.sees("the beds return with the broker", "[data-bed=bed-1] .pulse", r"\d")
        expect("no node has failed", lambda: not self.logged(r"\[error\]"))
        stop(self.node_red)
        self.sees("no number outlives Node-RED", "body", r"(?s)^(?!.*Room 1).*No news")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev check-node-red", description=__doc__)
    parser.add_argument("--picture", type=Path, metavar="PNG", help="save a picture of the page")
    picture = parser.parse_args().picture
    with ExitStack() as stack:
        trial = Trial(stack)
        try:
            trial.check_beds(picture)
            trial.check_failures()
        except SystemExit:
            print(f"The page:\n{trial.browser.text()}\nThe log:\n{trial.log.read_text()}")
            raise


if __name__ == "__main__":
    main()
