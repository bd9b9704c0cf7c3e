"""Say on stderr, every few seconds, what a slow import is doing. A quick one says nothing."""

import sys
import threading
import time
from typing import Self

EVERY_SECONDS = 4.0


class Progress:
    def __init__(self) -> None:
        self._started, self._doing = time.monotonic(), "reading the folder"
        self._is_over = threading.Event()
        self._teller = threading.Thread(target=self._tell_until_over, daemon=True)

    def __enter__(self) -> Self:
        self._teller.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._teller.join()

    def step(self, doing: str) -> None:
        self._doing = doing

    def _tell_until_over(self) -> None:
        while not self._is_over.wait(EVERY_SECONDS):
            print(f"{time.monotonic() - self._started:5.0f} s  {self._doing}", file=sys.stderr, flush=True)
