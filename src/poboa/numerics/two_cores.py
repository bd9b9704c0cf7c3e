"""Independent pieces of work on two cores. Each piece adds in its own order, so the results are those of one core."""

import contextvars
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

WORTH_A_THREAD = 100_000  # cells or rows in a piece; with fewer, Python's own share of the work is too large


def side_by_side(work: Callable[[Piece], Result], pieces: Iterable[Piece], size: int) -> list[Result]:
    """The result of each piece, in their order. `size` is about the number of cells or rows in one."""
    if size < WORTH_A_THREAD:
        return [work(piece) for piece in pieces]
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(contextvars.copy_context().run, work, piece) for piece in pieces]
    return [each.result() for each in started]
