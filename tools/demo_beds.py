"""The demo's wearers, and what happens to them. docs/many-beds.md has the timetable."""

from collections.abc import Iterator
from dataclasses import dataclass

from processes import Change

ROUND_S = 300
# A week, which keeps a script well under its limit of 100,000 changes.
ROUNDS = 7 * 24 * 12


@dataclass(frozen=True)
class Bed:
    number: int
    pulse: int
    spo2: int
    breathing: int
    temp: float
    tilt: int
    # The share of each past night that was restless, oldest first.
    restless: tuple[float, ...]
    each_round: tuple[Change, ...]

    @property
    def id(self) -> str:
        return f"room-{self.number}"

    @property
    def name(self) -> str:
        return f"Room {self.number}"

    def script(self) -> Iterator[Change]:
        for key in ("pulse", "spo2", "breathing", "temp", "tilt"):
            yield 0, key, getattr(self, key)
        for count in range(ROUNDS):
            for second, key, value in self.each_round:
                yield count * ROUND_S + second, key, value


def at(second: int, **values: object) -> tuple[Change, ...]:
    return tuple((second, key, value) for key, value in values.items())


CALM = (0.01, 0.005, 0.015, 0.01, 0.005, 0.01, 0.02, 0.005, 0.01, 0.01, 0.005)
DECLINING = (0.005, 0.01, 0.01, 0.02, 0.03, 0.05, 0.08, 0.11, 0.14, 0.18, 0.2)

WALK = (
    at(40, activity="walk", tilt=3, pulse=80, breathing=19)
    + at(50, pulse=88)
    + at(60, pulse=96)
    + at(100, activity="rest", tilt=15, pulse=88)
    + at(115, pulse=80, breathing=15)
    + at(130, pulse=72)
)
DESATURATION = (
    at(15, spo2=91)
    + at(20, spo2=88, pulse=71)
    + at(30, spo2=85, pulse=77, breathing=20)
    + at(80, spo2=91)
    + at(90, spo2=95, pulse=66, breathing=14)
    + at(150, roll=80)
    + at(280, roll=0)
)
FALL = (
    at(25, fallen="yes")
    + at(30, pulse=90, breathing=21)
    + at(85, fallen="no")
    + at(120, pulse=78, breathing=16)
)
CLIP_OFF = at(120, finger="no") + at(150, finger="yes")

BEDS = (
    Bed(1, pulse=72, spo2=97, breathing=15, temp=34.5, tilt=15, restless=CALM, each_round=WALK),
    Bed(2, 66, 95, 14, 34.9, 85, CALM[::-1], DESATURATION),
    Bed(3, 78, 96, 16, 34.1, 5, CALM[3:] + CALM[:3], FALL),
    Bed(4, 84, 94, 18, 35.2, 40, DECLINING, CLIP_OFF),
)
