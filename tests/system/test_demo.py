import re
import socket
import subprocess
import sys

import pytest
from programs import BUILD, ENVIRONMENT, ROOT, TIMEOUT_S


def test_the_demo_shows_a_pulse_and_leaves_no_broker_behind():
    text = subprocess.check_output(
        [sys.executable, ROOT / "tools/demo.py", "--seconds", "10"],
        text=True,
        timeout=TIMEOUT_S,
        env={**ENVIRONMENT, "VITALSD_BUILD": str(BUILD)},
    )
    assert float(re.findall(r"pulse ([\d.]+) bpm", text)[-1]) == pytest.approx(72, abs=3)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", int(re.search(r"-p (\d+)", text)[1])))
