"""Settings of the process and of DuckDB that make a build quicker, and change none of its figures."""

import ctypes
import gc
import sys

import numpy  # noqa: F401 (its threads can be limited only once it is loaded)
import pyarrow as pa
from threadpoolctl import threadpool_limits

# DuckDB adds in the same order every time only with one thread to a query. Models run side by side instead.
REPEATABLE = {"threads": 1, "read_ahead_depth": 0}
# Trying these on every column takes longer than they save, since our figures have all their digits.
SLOW_COMPRESSION = "alp,alprd,fsst,rle,zstd"

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
LARGEST_REUSED_ARRAY, FREED_MEMORY_KEPT = 32 << 20, 256 << 20  # bytes


def tune_process() -> None:
    """Only for a process that does nothing but build."""
    _reuse_freed_memory()
    threadpool_limits(1)  # Our matrices are small, and the other core has a model of its own.
    gc.freeze()  # dbt's own objects last until the end, so the collector need not go through them again and again.
    gc.set_threshold(50_000, 20, 20)


def release_memory() -> None:
    """After a Python model, whose arrays the next steps have no use for."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)


def _reuse_freed_memory() -> None:
    """By default each large array is fetched from the system and given back, which adds a sixth to the time."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        libc.mallopt(M_MMAP_THRESHOLD, LARGEST_REUSED_ARRAY)
        libc.mallopt(M_TRIM_THRESHOLD, FREED_MEMORY_KEPT)
