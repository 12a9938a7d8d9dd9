"""vitalsctl with a terminal for its standard error."""

import os
import pty
import subprocess
from contextlib import suppress

from programs import BUILD, ENVIRONMENT, TIMEOUT_S


def on_terminal(*args, stdin=subprocess.DEVNULL):
    """What the terminal was sent."""
    ours, theirs = pty.openpty()
    command = [BUILD / "vitalsctl", *map(str, args)]
    options = {"stdin": stdin, "stdout": subprocess.DEVNULL, "stderr": theirs}
    shown = b""
    with subprocess.Popen(command, env=ENVIRONMENT, **options) as program:
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
        assert program.wait(TIMEOUT_S) == 0, shown
    return shown.decode()
