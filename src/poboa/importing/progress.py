"""Say on stderr what a slow import is doing. A quick one says nothing."""

import sys
import time

QUIET_SECONDS = 3.0


class Progress:
    def __init__(self) -> None:
        self._started = self._last_told = time.monotonic()

    def step(self, text: str) -> None:
        """A step begins."""
        if time.monotonic() - self._started >= QUIET_SECONDS:
            self.tell(text)

    def tick(self, text: str) -> None:
        """A step goes on."""
        if time.monotonic() - self._last_told >= QUIET_SECONDS:
            self.tell(text)

    def tell(self, text: str) -> None:
        self._last_told = time.monotonic()
        print(f"{self._last_told - self._started:5.0f} s  {text}", file=sys.stderr, flush=True)
