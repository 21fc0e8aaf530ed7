"""What long work needs from whoever runs it: progress, cancelling and spare threads."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from core.errors import Cancelled

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _ignore(_: object) -> None:
    pass


def _carry_on() -> None:
    pass


def _start_thread(task: Callable[[], None]) -> None:
    threading.Thread(target=task, daemon=True).start()


@dataclass(frozen=True)
class Job:
    """The handle that a long function receives. `Job()` is silent and single-threaded.

    The callbacks are called on whichever thread does the work.
    """

    on_progress: Callable[[float], None] = _ignore
    on_partial: Callable[[object], None] = _ignore
    workers: int = 1
    spawn: Callable[[Callable[[], None]], None] = _start_thread
    cancelled: threading.Event = field(default_factory=threading.Event)
    # Called at every check. It may wait, to let more urgent work run.
    give_way: Callable[[], None] = _carry_on

    def check(self) -> None:
        """Raise `Cancelled` if the result is no longer wanted."""
        self.give_way()
        if self.cancelled.is_set():
            raise Cancelled

    def checking(self, items: Iterable[Item]) -> Iterator[Item]:
        """With a check before each."""
        for item in items:
            self.check()
            yield item

    def report(self, fraction: float) -> None:
        self.check()
        self.on_progress(fraction)

    def publish(self, partial: object) -> None:
        """Hand over a result that can be shown before the job ends."""
        self.check()
        self.on_partial(partial)

    def part(self, start: float, stop: float) -> Job:
        """The job for a step that fills `start` to `stop` of the progress. It publishes nothing."""
        return replace(
            self,
            on_progress=lambda done: self.on_progress(start + done * (stop - start)),
            on_partial=_ignore,
        )

    def map(
        self,
        function: Callable[[Item, Job], Result],
        items: Sequence[Item],
        each: Callable[[Item, Result], None] | None = None,
    ) -> list[Result]:
        """Apply `function` to every item, on all workers, and return the results in order.

        `function` gets a silent, single-threaded job with which to notice a cancellation.
        `each` sees the results as they arrive, one at a time.
        """
        shared = _SharedWork(self, function, items, each)
        for _ in range(min(self.workers, len(items)) - 1):
            self.spawn(shared.work)
        # The caller works too, so a busy pool slows a job down but cannot deadlock it.
        shared.work()
        return shared.results()


class _SharedWork(Generic[Item, Result]):
    """A list of items from which any number of threads take the next."""

    def __init__(
        self,
        job: Job,
        function: Callable[[Item, Job], Result],
        items: Sequence[Item],
        each: Callable[[Item, Result], None] | None,
    ) -> None:
        self._job = job
        self._item_job = Job(cancelled=job.cancelled, give_way=job.give_way)
        self._function = function
        self._items = items
        self._each = each
        self._state = threading.Condition()
        self._taken = 0
        self._running = 0
        self._done: dict[int, Result] = {}
        self._failure: BaseException | None = None

    def work(self) -> None:
        while (index := self._take()) is not None:
            try:
                self._job.check()
                result = self._function(self._items[index], self._item_job)
                with self._state:
                    self._done[index] = result
                    if self._each:
                        self._each(self._items[index], result)
                    self._job.report(len(self._done) / len(self._items))
            except BaseException as failure:
                self._failure = self._failure or failure
            with self._state:
                self._running -= 1
                self._state.notify_all()

    def results(self) -> list[Result]:
        with self._state:
            self._state.wait_for(lambda: self._running == 0)
        if self._failure:
            raise self._failure
        return [self._done[index] for index in range(len(self._items))]

    def _take(self) -> int | None:
        with self._state:
            if self._failure or self._taken == len(self._items):
                return None
            self._taken += 1
            self._running += 1
            return self._taken - 1
