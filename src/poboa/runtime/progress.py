"""Say on stderr, every few seconds, what a slow command is doing. A quick one says nothing."""

import sys
import threading
import time
from typing import Self

EVERY_SECONDS = 4.0


class Progress:
    def __init__(self, doing: str = "reading the folder") -> None:
        self._started = self._last_told = time.monotonic()
        self._doing, self._is_over = doing, threading.Event()
        self._teller = threading.Thread(target=self._tell_until_over, daemon=True)

    def __enter__(self) -> Self:
        self._teller.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._teller.join()

    def step(self, doing: str) -> None:
        self._doing = doing

    def tell(self, text: str) -> None:
        """At once, however quick the command is."""
        self._last_told = time.monotonic()
        sys.stderr.write(f"{self._last_told - self._started:5.0f} s  {text}\n")
        sys.stderr.flush()

    def _tell_until_over(self) -> None:
        while not self._is_over.wait(self._last_told + EVERY_SECONDS - time.monotonic()):
            if time.monotonic() >= self._last_told + EVERY_SECONDS:
                self.tell(self._doing)
