"""Run many simulated gateways on one broker, with the page open; measure loss and delay."""

import argparse
import math
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import datetime, timezone

from bench import Figure
from bench_beds_figures import RECORD_FORMAT, Heard, percentile, stored_minutes
from chromium import start_browser
from demo_beds import BEDS
from demo_history import write_history
from processes import (
    HOST,
    PATIENCE_S,
    ROOT,
    Change,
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

MOST_BEDS = 1000
# The timetable, in seconds from the first daemon's start.
STARTED_S = 20
LONE_FALLS_S = (range(30, 70), range(90, 130))
COMMON_FALL_S = 150
WATCHED_S = 175
END_S = 185
DOWN_S = 8
PRESS_EVERY_S = 5

WATCH_PAGE = """
const seen = (window.seen = { falls: {}, stallMs: 0, notLive: 0 });
const beds = arguments[0];
new MutationObserver(() => {
    for (const alarm of document.querySelectorAll("#board .alarm[data-kind=fall]"))
        seen.falls[alarm.closest(".card").dataset.id] ??= Date.now();
}).observe(document.querySelector("#board"), { childList: true, subtree: true });
let lastMs = performance.now();
setInterval(() => {
    seen.stallMs = Math.max(seen.stallMs, performance.now() - lastMs - 100);
    lastMs = performance.now();
    const live = document.querySelectorAll("#board .card[data-presence=live]").length;
    seen.notLive = Math.max(seen.notLive, beds - live);
}, 100);
"""
# Gives the seconds to open a bed as far as its charts, and then to acknowledge its fall.
USE_PAGE = """
const [bed, patienceMs, done] = arguments;
const frame = () => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
const find = (selector) => document.querySelector(selector);
async function secondsUntil(isDone, act) {
    const startMs = performance.now();
    act();
    do await frame();
    while (!isDone() && performance.now() - startMs < patienceMs);
    return (performance.now() - startMs) / 1000;
}
(async () => {
    const card = `#detail .card[data-id=${bed}]`, button = `${card} [data-kind=fall] button`;
    const opening = await secondsUntil(
        () => find(card)?.checkVisibility() && find("#day canvas")?.checkVisibility(),
        () => find(`#board .card[data-id=${bed}] .name a`).click());
    // The page disarms a button that has just appeared.
    await new Promise((armed) => setTimeout(armed, 1500));
    const acknowledging = find(button) &&
        await secondsUntil(() => !find(button), () => find(button).click());
    const closing = await secondsUntil(
        () => find("#board").checkVisibility(), () => find("#back").click());
    done([Math.max(opening, closing), acknowledging]);
})();
"""


def falls_script(chance: random.Random, late_s: int) -> Iterator[Change]:
    for second in [chance.choice(span) for span in LONE_FALLS_S] + [COMMON_FALL_S]:
        yield second - late_s, "fallen", "yes"
        yield second - late_s + DOWN_S, "fallen", "no"


class Bench:
    def __init__(self, stack: ExitStack, count: int) -> None:
        self.stack = stack
        self.directory = scratch_directory(stack)
        self.beds = [f"bed-{number}" for number in range(1, count + 1)]
        # So that the page has charts to draw.
        past = simulated_bed(self.directory, "past", "Past", [])
        write_history(replace(BEDS[0], restless=(0.01, 0.01)), past, self.directory / "past.db")
        web_port = free_port()
        config = "max_queued_messages 100000\nset_tcp_nodelay true\n"
        config += page_listener(web_port, ROOT / "build/dashboard")
        self.port = start_broker(stack, self.directory, config)
        self.record = self.directory / "record"
        with self.record.open("w") as file:
            listen = "-h", HOST, "-p", self.port, "-q", 1, "-t", "vitalsd/#", "-F", RECORD_FORMAT
            start(stack, "mosquitto_sub", *listen, stdout=file)
        self.browser = start_browser(stack)
        self.browser.resize(1920, 1080)
        self.browser.open(f"http://{HOST}:{web_port}/")
        self.zero_s = time.monotonic()
        self.opening_s: list[float] = []
        self.acknowledging_s: list[float] = []

    def now_s(self) -> float:
        return time.monotonic() - self.zero_s

    def sleep_until(self, second: float) -> None:
        time.sleep(max(0, second - self.now_s()))

    def start_bed(self, number: int, bed: str) -> Process:
        late_s = round(self.now_s())
        if late_s > STARTED_S:
            sys.exit(f"This machine could not start the daemons in {STARTED_S} s.")
        script = falls_script(random.Random(number), late_s)
        daemon = simulated_bed(self.directory, bed, f"Room {number}", script, seed=number)
        shutil.copy(self.directory / "past.db", self.directory / f"{bed}.db")
        # With a given start, a daemon that falls behind cannot hide it by relabelling its seconds.
        now = datetime.now(timezone.utc).isoformat(timespec="seconds")
        arguments = "--start", now, "--seconds", END_S - late_s, *publishing_to(self.port)
        return start_logged(self.stack, self.directory / f"{bed}.log", *daemon, *arguments)

    def use_page(self) -> None:
        """As a caregiver would, once every bed's first fall has been seen."""
        seconds = range(LONE_FALLS_S[-1].start, WATCHED_S - PRESS_EVERY_S, PRESS_EVERY_S)
        for second, bed in zip(seconds, self.beds):
            self.sleep_until(second)
            opening_s, acknowledging_s = self.browser.driver.execute_async_script(
                USE_PAGE, bed, PRESS_EVERY_S * 1000
            )
            self.opening_s.append(opening_s)
            self.acknowledging_s.append(acknowledging_s or math.inf)

    def wait_for_record(self) -> None:
        """The broker keeps the order, so all is on record once this has come through."""
        address = "-h", HOST, "-p", str(self.port), "-q", "1"
        subprocess.run(["mosquitto_pub", *address, "-t", "vitalsd/the/end", "-m", "."], check=True)
        deadline = time.monotonic() + PATIENCE_S
        while "vitalsd/the/end" not in self.record.read_text() and time.monotonic() < deadline:
            time.sleep(0.5)

    def run(self) -> Iterator[Figure]:
        daemons = [self.start_bed(number, bed) for number, bed in enumerate(self.beds, 1)]
        self.sleep_until(LONE_FALLS_S[0].start - 2)
        self.browser.run(WATCH_PAGE, len(self.beds))
        self.use_page()
        self.sleep_until(WATCHED_S)
        seen = self.browser.run("return window.seen")
        print(f"Load over the last minute: {os.getloadavg()[0]:.1f}, on {os.cpu_count()} cores")
        for daemon in daemons:
            with suppress(subprocess.TimeoutExpired):
                daemon.wait(max(0, END_S + PATIENCE_S - self.now_s()))
        self.wait_for_record()
        with self.record.open() as lines:
            heard = Heard(lines)

        yield Figure("daemons that failed", sum(daemon.poll() != 0 for daemon in daemons), 0)
        yield from self.delivery_figures(heard)
        shown_ms = (seen["falls"].get(bed, math.inf) for bed in self.beds)
        shown_s = [heard.delay_s(bed, 0, ms / 1000) for bed, ms in zip(self.beds, shown_ms)]
        yield spread("page: fall to its card, s", shown_s, 99, 2)
        yield spread("page: open or close a bed, s", self.opening_s, 100, 1)
        yield spread("page: acknowledge, s", self.acknowledging_s, 100, 2)
        yield Figure("page: longest stall, s", seen["stallMs"] / 1000, 1)
        yield Figure("page: most beds not live at once", seen["notLive"], 0)
        yield Figure("page: errors", len(self.browser.errors()), 0)

    def delivery_figures(self, heard: Heard) -> Iterator[Figure]:
        stored = {bed: stored_minutes(self.directory / f"{bed}.db") for bed in self.beds}
        lost = sum(len(ids - heard.minutes[bed]) for bed, ids in stored.items())
        least = (END_S - STARTED_S) // 60 + 1
        yield Figure(
            "beds that stored too few minutes", sum(len(i) < least for i in stored.values()), 0
        )
        total = f"of {sum(map(len, stored.values()))} stored; {heard.states} states came too"
        yield Figure("minutes lost", lost, 0, total)
        lone = [heard.delay_s(bed, nth) for bed in self.beds for nth in range(len(LONE_FALLS_S))]
        common = [heard.delay_s(bed, len(LONE_FALLS_S)) for bed in self.beds]
        yield spread("fall to subscriber, s", lone + common, 99, 1)
        yield spread("  when all fall at once, s", common, 99, 1)


def spread(name: str, values: list[float], percent: int, limit: float) -> Figure:
    behind = f"{percent}% of {len(values)}; median {percentile(values, 50):.3f}"
    return Figure(name, percentile(values, percent), limit, f"{behind}, worst {max(values):.3f}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench-beds", description=__doc__)
    parser.add_argument("--beds", type=int, default=200, metavar="N", help="200 by default")
    count = parser.parse_args().beds
    if not 1 <= count <= MOST_BEDS:
        parser.error(f"--beds takes a whole number from 1 to {MOST_BEDS}")
    print(f"{count} beds for {END_S} s", flush=True)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        return 0 if all([figure.show() for figure in Bench(stack, count).run()]) else 1
    return 1


if __name__ == "__main__":
    sys.exit(main())
