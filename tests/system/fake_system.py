"""A clock, a disk and a systemd that a test controls. The machine's own are left alone."""

import ctypes
import mmap
import socket
import subprocess
import threading
import time
from pathlib import Path


def build_preload(name, directory):
    library = directory / f"{name}.so"
    source = Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, source], check=True)
    return str(library)


class FakeSystem(ctypes.Structure):
    """Give `env` to a daemon; what is then assigned here holds in it at once."""

    _fields_ = [
        (name, ctypes.c_int64)
        for name in ("clock_offset_s", "is_synchronised", "disk_is_full", "disk_hangs", "syncs")
        + ("database_errno", "log_errno")
    ]

    @classmethod
    def create(cls, directory, library):
        path = directory / "controls"
        path.write_bytes(bytes(ctypes.sizeof(cls)))
        with path.open("r+b") as file:
            system = cls.from_buffer(mmap.mmap(file.fileno(), 0))
        system.env = {"LD_PRELOAD": library, "FAKE_SYSTEM": str(path)}
        return system

    def set_clock(self, unix_s):
        self.clock_offset_s = round(unix_s - time.time())


class Systemd:
    """Hears sd_notify(). Give `env` to a daemon."""

    def __init__(self, directory):
        self.lines = []
        self._path = str(directory / "notify")
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(self._path)
        self.env = {"NOTIFY_SOCKET": self._path, "WATCHDOG_USEC": "1000000"}
        self._listener = threading.Thread(target=self._listen)
        self._listener.start()

    def _listen(self):
        while message := self._socket.recv(4096):
            self.lines += message.decode().splitlines()

    @property
    def status(self):
        return next((line for line in self.lines[::-1] if line.startswith("STATUS=")), "")

    @property
    def feeds(self):
        return self.lines.count("WATCHDOG=1")

    def close(self):
        self._socket.sendto(b"", self._path)
        self._listener.join()
        self._socket.close()
