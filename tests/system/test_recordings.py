"""Raw logs, as people save them, give what a clean one gives."""

import random
from datetime import datetime, timedelta

import pytest
import signals
from programs import analyse, vitalsctl
from spellings import SPELLINGS, european, save, with_header

FINGER = signals.finger(12)
CHEST = signals.chest(12)


@pytest.fixture
def read(tmp_path):
    return lambda content, *args, **options: analyse(
        save(tmp_path / "log", content), *args, **options
    )


@pytest.fixture
def refusal(tmp_path):
    return lambda content, *args: vitalsctl(
        "analyse", save(tmp_path / "log", content), "--site=chest", *args, status=1
    ).stderr


def retimed(text, spell, header=None):
    """`spell` gets the row's index and its time in seconds."""
    first, *lines = text.splitlines()
    rows = (line.split(",", 1) for line in lines)
    body = (f"{spell(i, float(time))},{rest}\n" for i, (time, rest) in enumerate(rows))
    return (header or first) + "\n" + "".join(body)


def pulses(rows):
    return [float(row["pulse"]) if row["pulse"] else None for row in rows]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_respelt_recording_gives_the_same_rows(read, spelling):
    assert read(SPELLINGS[spelling](FINGER)) == read(FINGER)


MIDNIGHT = datetime(2026, 2, 3, 23, 59, 55)


@pytest.mark.parametrize(
    "header, spell",
    [
        ("Time (s), Red Count, IR Count", lambda _, s: s + 1000),
        ("t_ms,raw_red,irValue", lambda _, s: round(s * 1000)),
        ("time,RED_LED,Infrared", lambda _, s: round(s * 1000) + 77),
        ("micros,LEDC2,LEDC1", lambda _, s: round(s * 1e6)),
        ("timestamp,red,ir", lambda _, s: 1596741379171 + round(s * 1000)),
        ("timestamp,red,ir", lambda _, s: 1596741379 * 10**9 + round(s * 1e9)),
        ("Zeit,Rot,Infrarot", lambda _, s: f"{MIDNIGHT + timedelta(seconds=s):%d/%m/%Y %T.%f}"),
        ("time,red,ir", lambda _, s: f"{MIDNIGHT + timedelta(seconds=s):%T.%f}"),
        ("time,red,ir\nms,counts,counts", lambda _, s: round(s * 1000)),
    ],
)
def test_other_names_and_clocks_give_the_same_rows(read, header, spell):
    assert read(retimed(FINGER, spell, header)) == read(FINGER)


@pytest.mark.parametrize(
    "spell",
    [
        lambda i, s: f"{s + random.Random(i).uniform(0, 0.03):.3f}",
        lambda i, s: f"{(i // 8 + 1) * 0.16:.3f}",
        lambda i, s: f"{max(s, 6.4) if s > 6 else s:.3f}",
        lambda i, s: f"{MIDNIGHT + timedelta(seconds=s):%F %T}",
    ],
    ids=["jitter", "bursts", "one stall", "whole seconds"],
)
def test_host_times_are_evened_out(read, spell):
    clean = signals.finger(70)
    assert pulses(read(retimed(clean, spell))) == pytest.approx(pulses(read(clean)), abs=0.5)


def test_a_gap_among_bursts_stays_a_gap(read):
    text = retimed(signals.finger(30), lambda i, s: f"{i // 8 * 0.16 + 10 * (s >= 16):.3f}")
    found = pulses(read(text))
    assert len(found) == 40
    assert found[20:26] == [None] * 6
    assert [found[14], found[-1]] == pytest.approx([72, 72], abs=0.5)


@pytest.mark.parametrize(
    "header, scale",
    [
        ("time,Acc X (mg),Acc Y (mg),Acc Z (mg)", 1000),
        ("time,accel_x [m/s²],accel_y [m/s²],accel_z [m/s²]", 9.80665),
        ("time,x,y,z", 9.80665),
        ("time,chest_ax,chest_ay,chest_az", 1),
    ],
)
def test_units_of_acceleration_are_converted(read, header, scale):
    rows = (line.split(",") for line in CHEST.splitlines()[1:])
    lines = (",".join([time, *(str(float(a) * scale) for a in axes)]) for time, *axes in rows)
    assert read("\n".join([header, *lines]), site="chest") == read(CHEST, site="chest")


def test_each_sensor_may_have_rows_of_its_own_out_of_step(read):
    light = [line + ",,," for line in FINGER.splitlines()[1:]]
    motion = [line.replace(",", ",,,", 1) for line in CHEST.splitlines()[1:]]
    header = "time,red,ir,chest_ax,chest_ay,chest_az"
    turns = [row for i in range(0, 600, 15) for row in light[i:][:15] + motion[i:][:15]]
    together = [a[:-3] + "," + b.split(",,,")[1] for a, b in zip(light, motion)]
    rows = read("\n".join([header, *turns]))
    assert rows == read("\n".join([header, *together]))
    assert rows[-1]["pulse"] and rows[-1]["posture"]


def test_a_sample_index_is_no_time(read, refusal):
    for name in "Sample", "time":
        indexed = retimed(FINGER, lambda i, _: i, f"{name},red,ir")
        assert "--rate" in refusal(indexed)
        assert read(indexed + "Total,1,2\n", "--rate", 50) == read(FINGER)


def test_indexes_that_are_left_out_are_a_gap(read):
    indexed = retimed(FINGER, lambda i, _: i + 250 * (i >= 300), "sample,red,ir")
    assert len(read(indexed, "--rate", 50)) == 17


def test_columns_past_those_named_are_ignored(read):
    bare = "".join(line.split(",", 1)[1] + ",0.00\n" for line in FINGER.splitlines()[1:])
    assert read(bare, "--columns", "red,ir", "--rate", 50) == read(FINGER)
    assert pulses(read(bare, "--columns", "-,ir", "--rate", 50))[-1] == pytest.approx(72, abs=0.3)


def test_a_comma_that_could_be_either_needs_a_flag(read, refusal):
    rows = (line.split(",") for line in FINGER.splitlines()[1:])
    grouped = "red;ir\n" + "".join(f"{int(red):,};{int(ir):,}\n" for _, red, ir in rows)
    assert "--decimal" in refusal(grouped, "--rate=50")
    assert read(grouped, "--rate=50", "--decimal=point") == read(FINGER)


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "empty"),
        ("time,ir\n", "no rows"),
        ("time,ir,IR\n0,1,2\n", "two columns"),
        ("time,ax,ay\n0,1,2\n", "must come together"),
        ("time,ax,ay,az\n0,0,0,16384\n", "none of g"),
        (with_header(CHEST, "time,ax (LSB),ay (LSB),az (LSB)"), "unit"),
        (european(FINGER).replace(";", ","), "more cells"),
        (retimed(FINGER, lambda i, s: 5), "--rate"),
        (retimed(FINGER, lambda i, s: f"2026-01-01 10:{i // 100:02}"), "--rate"),
        (retimed(FINGER, lambda i, s: f"01/02/2026 10:00:{s:06.3f}"), "--date-order"),
        ("time,zcm\n2026-01-01T10:00,5\n", "vitalsctl rhythm"),
        (b"PK\x03\x04\x14\x00", "save it as CSV"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(refusal, content, cause):
    assert cause in refusal(content)
