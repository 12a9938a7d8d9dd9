"""The benchmark's arithmetic, on a record whose delays are known."""

import json
import math
import sys

import pytest
from programs import ROOT

sys.path.append(str(ROOT / "tools"))
from bench_beds_figures import Heard, percentile  # noqa: E402


def line(received_s, topic, label_s, **more):
    payload = {"time": f"1970-01-01T00:00:{label_s:02}+00:00", **more}
    return f"{received_s} vitalsd/bed/{topic} {json.dumps(payload)}\n"


def test_a_delay_counts_from_when_the_second_was_due_even_if_the_daemon_was_late():
    fall = line(4.9, "event", 3, kind="fall")
    repeat = fall.replace("4.9", "9.9")
    heard = Heard(
        [line(1.45, "state", 1), line(2.4, "state", 2), line(4.9, "state", 3), fall, repeat]
    )
    assert heard.delay_s("bed", 0) == pytest.approx(1.5)
    assert heard.delay_s("bed", 0, seen_s=5.4) == pytest.approx(2)


def test_a_fall_that_never_came_misses_any_limit():
    assert Heard([line(1.4, "state", 1)]).delay_s("bed", 0) == math.inf
    assert percentile([0.1] * 99 + [math.inf], 99) == 0.1
    assert percentile([0.1] * 98 + [math.inf] * 2, 99) == math.inf
    assert percentile([], 99) == math.inf
