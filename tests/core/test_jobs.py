import threading

import pytest

from core.errors import Cancelled
from core.jobs import Job

PATIENCE = 60


def test_results_keep_their_order_however_they_arrive():
    second_is_in, arrived = threading.Event(), []

    def work(item, _):
        assert item == "second" or second_is_in.wait(PATIENCE)
        return item.upper()

    def note(item, result):
        arrived.append((item, result))
        second_is_in.set()

    assert Job(workers=2).map(work, ["first", "second"], each=note) == ["FIRST", "SECOND"]
    assert arrived == [("second", "SECOND"), ("first", "FIRST")]


def test_the_caller_works_too_so_a_busy_pool_cannot_deadlock():
    never_started = []
    job = Job(workers=4, spawn=never_started.append)
    assert job.map(lambda item, _: 2 * item, [1, 2, 3]) == [2, 4, 6]
    assert len(never_started) == 2


def test_a_map_inside_a_map_stays_on_its_thread():
    def outer(item, inner):
        return set(inner.map(lambda *_: threading.get_ident(), range(9))) == {threading.get_ident()}

    assert Job(workers=3).map(outer, range(6)) == [True] * 6


def test_a_failure_is_raised_once_the_others_have_ended_and_no_more_are_begun():
    both_have_begun, ended = threading.Barrier(2, timeout=PATIENCE), []

    def work(item, _):
        both_have_begun.wait()
        ended.append(item)
        raise KeyError(item)

    with pytest.raises(KeyError):
        Job(workers=2).map(work, range(50))
    assert sorted(ended) == [0, 1]


def test_cancelling_reaches_the_items_under_way():
    job, begun = Job(), []

    def work(item, inner):
        begun.append(item)
        job.cancelled.set()
        inner.check()
        pytest.fail("the check let it go on")

    with pytest.raises(Cancelled):
        job.map(work, range(5))
    assert begun == [0]


def test_a_cancelled_job_reports_and_publishes_nothing():
    heard = []
    job = Job(on_progress=heard.append, on_partial=heard.append)
    job.cancelled.set()
    for tell in (job.report, job.publish, job.part(0, 0.5).report):
        with pytest.raises(Cancelled):
            tell(0.5)
    assert heard == []


def test_a_part_fills_its_share_of_the_progress_and_publishes_nothing():
    progress, published = [], []
    part = Job(on_progress=progress.append, on_partial=published.append).part(0.2, 0.6).part(0.5, 1)
    part.map(lambda item, inner: inner.report(1), range(2))
    part.publish("inner")
    assert (progress, published) == (pytest.approx([0.5, 0.6]), [])


def test_every_check_gives_way():
    waits = []
    Job(give_way=lambda: waits.append(1)).map(lambda _, inner: inner.check(), ["only"])
    assert len(waits) == 3
