"""Print a script for `vitalsd --simulate`: a week from noon, for the report's picture."""

import math
import random
from collections.abc import Iterator

STEP_MINUTES = 3
HOUR = 60
DAY = 24 * HOUR
UNWORN = range(2 * DAY + 4 * HOUR, 2 * DAY + 6 * HOUR + 30)
FALL_MINUTE = 5 * DAY + 5 * HOUR + 12
# The share of each night that is restless: it grows towards the end of the week.
RESTLESS = (0.01, 0.02, 0.01, 0.03, 0.08, 0.14, 0.1)

Change = tuple[int, str, object]


def resting(chance: random.Random, second: int, restless: float) -> Iterator[Change]:
    stirs = chance.random() < restless
    yield second, "tilt", chance.randint(78, 90)
    yield second, "bounce", 0.05 if stirs else 0
    yield second, "bounce_hz", round(chance.uniform(0.8, 1.8), 2)
    yield second, "pulse", round(chance.gauss(57 + 40 * restless + 8 * stirs, 1.5))
    yield second, "breathing", chance.randint(12, 14)
    if chance.random() < 2 * restless:
        yield second + 40, "spo2", chance.randint(87, 92)
    yield second + 70, "spo2", chance.randint(95, 96)


def awake(chance: random.Random, second: int, vigour: float) -> Iterator[Change]:
    moving_s = round(STEP_MINUTES * 60 * min(0.98, chance.uniform(0.3, 1.2) * vigour + 0.2))
    yield second, "tilt", chance.randint(2, 28)
    yield second, "bounce", 0.05
    yield second, "bounce_hz", round(0.7 + vigour * chance.uniform(0.2, 1.2), 2)
    yield second, "pulse", round(chance.gauss(68 + 20 * vigour, 2))
    yield second, "breathing", round(15 + 4 * vigour)
    yield second, "spo2", chance.randint(97, 98)
    yield second + moving_s, "bounce", 0


def week() -> Iterator[Change]:
    chance = random.Random(4)
    vigour = 0.5
    for day, restless in enumerate(RESTLESS):
        retires, rises = chance.gauss(10.8 * HOUR, 25), chance.gauss(19 * HOUR, 20)
        for minute in range(0, DAY, STEP_MINUTES):
            second = (day * DAY + minute) * 60
            vigour = min(1, max(0.1, 0.9 * vigour + chance.gauss(0.05, 0.12)))
            warmth = math.cos(2 * math.pi * (minute - 15 * HOUR) / DAY)
            yield second, "temp", round(34.4 + 0.9 * warmth + chance.gauss(0, 0.08), 2)
            if retires <= minute < rises:
                yield from resting(chance, second, restless)
            elif second // 60 not in UNWORN and abs(second // 60 - FALL_MINUTE) > STEP_MINUTES:
                yield from awake(chance, second, vigour)
    for key in ("worn", "finger"):
        yield UNWORN.start * 60, key, "no"
        yield UNWORN.stop * 60, key, "yes"
    yield FALL_MINUTE * 60, "fallen", "yes"
    yield (FALL_MINUTE + STEP_MINUTES) * 60, "fallen", "no"


if __name__ == "__main__":
    for change in sorted(week(), key=lambda change: change[0]):
        print(*change)
