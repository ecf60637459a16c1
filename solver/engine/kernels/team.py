"""The threads of one solve.

Work is cut into pieces that depend only on the problem, and their results are combined in a fixed
order, so the number of threads never changes a result.
"""

import itertools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Self, TypeVar

Outcome = TypeVar("Outcome")
Tool = TypeVar("Tool")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team:
    """The calling thread, which is member 0, and its helpers."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._helpers = ThreadPoolExecutor(max(size - 1, 1), "solver-helper")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._helpers.shutdown()

    def together(self, work: Callable[[int], object], most: int) -> None:
        """Call `work(member)` on up to `most` members. Member 0 must be able to do it all alone."""
        helping = [self._helpers.submit(work, member) for member in range(1, min(self.size, most))]
        try:
            work(0)
        finally:
            for helper in helping:
                if not helper.cancel():
                    helper.result()

    def share_out(self, tasks: Sequence[Callable[[int], Outcome]], most: int = 2**31) -> list[Outcome]:
        """Call each `task(member)` on the first member to be free; return the outcomes in order."""
        outcomes: dict[int, Outcome] = {}
        turns = itertools.count()

        def work(member: int) -> None:
            while (turn := next(turns)) < len(tasks):
                outcomes[turn] = tasks[turn](member)

        self.together(work, min(len(tasks), most))
        return [outcomes[turn] for turn in range(len(tasks))]


ALONE = Team(1)


class PerMember(Generic[Tool]):
    """A tool for each member of a team, made when that member first asks for it."""

    def __init__(self, new: Callable[[], Tool], first: Tool | None = None) -> None:
        self._new, self._tools = new, {} if first is None else {0: first}

    def __getitem__(self, member: int) -> Tool:
        if member not in self._tools:
            self._tools[member] = self._new()
        return self._tools[member]
