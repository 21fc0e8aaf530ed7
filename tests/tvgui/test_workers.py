import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QThread, QTimer

from core.errors import InputError
from core.reading.dataset import Source
from core.reading.read import read
from tests.tvgui.conftest import PATIENCE_MS
from tvgui.workers import Runner, Turn, WorkerPool

PATIENCE = PATIENCE_MS / 1000


class Listener:
    """A runner, and all that it has said, each with the thread that heard it."""

    def __init__(self, pool):
        self.runner, self.heard, self.threads = Runner(pool), [], set()
        for name in ("published", "succeeded", "failed", "cancelled", "busy_changed"):
            getattr(self.runner, name).connect(lambda *value, name=name: self._note(name, *value))

    def _note(self, *said):
        self.heard.append(said)
        self.threads.add(threading.get_ident())


class Endless:
    """Work that goes on until it is cancelled."""

    def __init__(self):
        self.has_begun, self.has_ended = threading.Event(), threading.Event()

    def __call__(self, job):
        self.has_begun.set()
        assert job.cancelled.wait(PATIENCE)
        self.has_ended.set()
        return "too late"


@pytest.fixture
def until_idle(qtbot):
    return lambda runner: qtbot.waitUntil(lambda: not runner.busy, timeout=PATIENCE_MS)


def test_work_runs_on_a_worker_and_is_heard_in_order_on_the_interface_thread(pool, until_idle):
    def work(job):
        job.publish("half")
        return threading.get_ident() != threading.main_thread().ident

    listener = Listener(pool)
    listener.runner.start(work)
    until_idle(listener.runner)
    assert listener.heard == [
        ("busy_changed", True),
        ("published", "half"),
        ("busy_changed", False),
        ("succeeded", True),
    ]
    assert listener.threads == {threading.get_ident()}


def test_nothing_is_heard_of_a_superseded_job(pool, until_idle):
    listener, first = Listener(pool), Endless()
    listener.runner.start(first)
    assert first.has_begun.wait(PATIENCE)
    listener.runner.start(lambda _: first.has_ended.wait(PATIENCE) and "second")
    until_idle(listener.runner)
    assert listener.heard == [
        ("busy_changed", True),
        ("busy_changed", False),
        ("succeeded", "second"),
    ]


def test_cancelling_is_at_once_and_drops_what_was_already_on_its_way(pool, until_idle):
    has_published = threading.Event()
    listener, later = Listener(pool), Runner(pool)
    listener.runner.start(lambda job: (job.publish("half"), has_published.set()))
    assert has_published.wait(PATIENCE)
    listener.runner.cancel()
    assert not listener.runner.busy
    later.start(lambda _: None)
    until_idle(later)
    assert listener.heard == [("busy_changed", True), ("busy_changed", False), ("cancelled",)]


def raising(error):
    def work(_):
        raise error

    return work


def test_bad_input_is_a_failure_and_a_bug_is_raised_on_the_interface_thread(
    pool, qtbot, until_idle
):
    listener, bad_input = Listener(pool), InputError("Too short.")
    listener.runner.start(raising(bad_input))
    until_idle(listener.runner)
    assert listener.heard[-1] == ("failed", bad_input)
    with qtbot.captureExceptions() as raised:
        listener.runner.start(raising(KeyError("bug")))
        until_idle(listener.runner)
    assert [kind for kind, *_ in raised] == [KeyError]
    assert listener.heard[-1] == ("cancelled",)


def test_long_jobs_on_every_worker_do_not_hold_up_a_short_one(pool, until_idle):
    long = [(Runner(pool), Endless()) for _ in range(pool.workers + 1)]
    for runner, work in long:
        runner.start(work)
    assert all(work.has_begun.wait(PATIENCE) for _, work in long)
    short = Listener(pool)
    short.runner.start(lambda job: job.map(lambda item, _: -item, [1, 2, 3]))
    until_idle(short.runner)
    assert short.heard[-1] == ("succeeded", [-1, -2, -3])
    assert all(runner.busy for runner, _ in long)


def test_a_job_spreads_over_the_workers(pool, until_idle):
    together, listener = threading.Barrier(pool.workers, timeout=PATIENCE), Listener(pool)
    listener.runner.start(lambda job: job.map(lambda *_: together.wait(), range(pool.workers)))
    until_idle(listener.runner)
    assert sorted(listener.heard[-1][1]) == list(range(pool.workers))


def test_what_a_job_holds_is_freed_on_the_interface_thread(pool, qtbot):
    """PySide undoes an object's connections wherever it is freed, which corrupts its records."""
    freed_on, may_end = [], threading.Event()

    class Held:
        def __del__(self):
            freed_on.append(threading.current_thread())

    runner = Runner(pool)
    runner.start(lambda _, held=Held(): may_end.wait())  # noqa: B008
    may_end.set()
    qtbot.waitUntil(lambda: bool(freed_on), timeout=60_000)
    assert freed_on == [threading.main_thread()]


def test_destroying_a_runner_cancels_its_job(pool):
    runner, work = Runner(pool), Endless()
    runner.start(work)
    runner.deleteLater()
    QCoreApplication.sendPostedEvents(runner, QEvent.Type.DeferredDelete)
    assert work.has_ended.wait(PATIENCE)


def test_closing_cancels_and_waits_and_then_starts_nothing(qapp):
    pool, work, late = WorkerPool(2), Endless(), Endless()
    runner = Runner(pool)
    runner.start(work)
    assert work.has_begun.wait(PATIENCE)
    pool.close()
    assert work.has_ended.is_set()
    runner.start(late)
    pool.close()
    assert not late.has_begun.is_set()


def test_steps_that_are_due_together_let_other_events_in_between(qtbot):
    parent, happened = QObject(), []

    def step():
        happened.append("step")
        QTimer.singleShot(0, parent, lambda: happened.append("event"))

    for _ in range(3):
        Turn(parent, step).start()
    qtbot.waitUntil(lambda: len(happened) == 6)
    assert happened == ["step", "event"] * 3


def test_no_step_waits_for_endless_ones_or_for_a_deleted_one(qtbot):
    parent, gone, happened = QObject(), QObject(), []
    endless = [Turn(parent, lambda k=k: endless[k].start()) for k in range(2)]
    for turn in (*endless, Turn(gone, list), Turn(parent, lambda: happened.append("step"))):
        turn.start()
    QTimer.singleShot(2, gone.deleteLater)
    qtbot.waitUntil(lambda: happened == ["step"])
    for turn in endless:
        turn.stop()


def test_a_worker_has_the_stack_for_deeply_nested_json(pool, qtbot):
    nested, sizes = Source("a.wf2", b'{"_pages":' + b"[" * 200_000), []

    def work(job):
        sizes.append(QThread.currentThread().stackSize())
        read(nested, job=job)

    runner = Runner(pool)
    with qtbot.waitSignal(runner.failed, timeout=PATIENCE_MS) as failure:
        runner.start(work)
    assert "damaged" in str(failure.args[0])
    assert sizes[0] >= 8 * 2**20
