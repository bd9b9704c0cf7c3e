"""The order in which `dbt build` takes the models that are ready. It changes no figure.

dbt takes them as they become ready. The large tables of the estimates then go first, and the long chain of steps that
leads to the projection is left to run alone, with a core idle. Here the model with most work after it goes first.
"""

from typing import Any

import networkx as nx
from dbt.task.build import BuildTask

PYTHON_MODEL_WORK = 5  # about, in SQL models or tests

_hand_out_next = BuildTask.handle_job_queue


def put_longest_chain_first() -> None:
    """dbt has no setting for this, so it is done to its queue, before that hands out the first model."""
    BuildTask.handle_job_queue = _hand_out_when_a_thread_is_free  # type: ignore[method-assign]


def work_ahead(graph: nx.DiGraph, own_work: dict[str, int]) -> dict[str, int]:
    """For each node, its own work and that of the longest chain that waits for it."""
    ahead: dict[str, int] = {}
    for node in reversed(list(nx.topological_sort(graph))):
        ahead[node] = own_work[node] + max((ahead[child] for child in graph.successors(node)), default=0)
    return ahead


def _work(node: Any) -> int:
    return PYTHON_MODEL_WORK if getattr(node, "language", None) == "python" else 1


def _hand_out_when_a_thread_is_free(self: Any, pool: Any, callback: Any) -> None:
    queue = self.job_queue
    with queue.some_task_done:
        if not hasattr(queue, "is_rescored"):
            ahead = work_ahead(queue.graph, {name: _work(queue.manifest.expect(name)) for name in queue.graph})
            queue._scores, queue.is_rescored = {node: -work for node, work in ahead.items()}, True  # lowest goes first
        queue.some_task_done.wait_for(lambda: len(queue.in_progress) < self.config.threads)
    _hand_out_next(self, pool, callback)
