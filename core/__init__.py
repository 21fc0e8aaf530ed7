"""The engine of TV-ARCH Tester. It imports no Qt.

The names in `__all__` are its public interface, which `docs/python.md` describes. Everything in
the modules below may change between releases.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from core.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path

    from core.analysis.result import Analysis
    from core.data.series import Series

__all__ = ["InputError", "analyse", "read"]


def analyse(data: Any, **settings: Any) -> Analysis:
    """Test a pandas Series, a sequence of numbers, or a series from `read`, for ARCH effects."""
    from core.analysis import run
    from core.analysis.settings import Settings
    from core.jobs import Job, core_count
    from core.reading.python_objects import series_from

    for name in ("lags", "tests"):
        if isinstance(settings.get(name), int | str):
            settings[name] = (settings[name],)
    for name in ("start", "end"):
        if settings.get(name) is not None:
            settings[name] = str(settings[name])
    return run.analyse(series_from(data), Settings(**settings), Job(workers=core_count()))


def read(path: str | Path, **options: Any) -> dict[str, Series]:
    """The series of a data file, by name."""
    from core.reading.dataset import ReadOptions
    from core.reading.read import read_file

    return {series.name: series for series in read_file(path, ReadOptions(**options)).series}
