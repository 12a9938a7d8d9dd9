"""Recordings whose truth is known."""

import math


def beat(phase):
    """One beat from 0 to about 1: a quick upstroke, then a smaller reflected wave."""
    return math.exp(-(((phase - 0.2) / 0.1) ** 2)) + 0.4 * math.exp(-(((phase - 0.5) / 0.2) ** 2))


def finger(seconds, bpm=72, ratio=0.5, rate_hz=50):
    """The CSV text of a clean finger. A ratio of 0.5 is an SpO2 of 95.8."""
    lines = ["time,red,ir"]
    for index in range(round(seconds * rate_hz)):
        time = index / rate_hz
        depth = 0.01 * beat(time * bpm / 60 % 1)
        red, ir = 100000 * math.exp(-ratio * depth), 120000 * math.exp(-depth)
        lines.append(f"{time:.3f},{red:.0f},{ir:.0f}")
    return "\n".join(lines) + "\n"


def chest(seconds, tilt_deg=60, bounce_g=0.2, bounce_hz=1, rate_hz=50):
    """The CSV text of a chest that leans back and moves along gravity."""
    lines = ["time,ax,ay,az"]
    forward, down = math.sin(math.radians(tilt_deg)), -math.cos(math.radians(tilt_deg))
    for index in range(round(seconds * rate_hz)):
        time = index / rate_hz
        length = 1 + bounce_g * math.sin(2 * math.pi * bounce_hz * time)
        lines.append(f"{time:.3f},{forward * length:.4f},0,{down * length:.4f}")
    return "\n".join(lines) + "\n"
