"""The project file: a zip archive of JSON and plain arrays. `docs/projects.md` describes it."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from core.about import NAME, VERSION
from core.analysis.settings import Settings
from core.data import sample
from core.data.automatic import choose_transform
from core.data.periods import Frequency
from core.data.series import Series
from core.data.transforms import TRANSFORMS
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.options import AUTO
from core.project.project import Project
from core.project.records import from_json, to_json
from core.project.stored_analysis import restored_analysis, stored_analysis
from core.reading.dataset import Dataset, ReadOptions, Source
from core.reading.limits import MOST_BYTES, MOST_CELLS
from core.saving import write_atomically
from core.studies.calibration import Calibration

SUFFIX = ".tvarch"
FORMAT_VERSION = 1
_FORMAT = "tv-arch-project"
_DOCUMENT = "project.json"
_MOST_UNPACKED = 2 * MOST_BYTES + 16 * MOST_CELLS


def is_project(source: Source) -> bool:
    """By its name, or by its first member, whose name follows a zip header of 30 bytes."""
    return source.name.lower().endswith(SUFFIX) or source.content[30:].startswith(
        _DOCUMENT.encode()
    )


def save_project(project: Project, path: Path) -> None:
    dataset = project.dataset
    members = {
        _DOCUMENT: json.dumps(_document(project), indent=1, allow_nan=False).encode(),
        "values.bin": b"".join(s.values.astype("<f8").tobytes() for s in dataset.series),
        "times.bin": b"".join(s.times.astype("<i8").tobytes() for s in dataset.series),
        "source.bin": dataset.source.content,
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    write_atomically(path, packed.getvalue())


def _document(project: Project) -> dict[str, Any]:
    dataset, analysis = project.dataset, project.analysis
    judged = _sample_for_auto(project.series, project.settings)
    return {
        "format": _FORMAT,
        "version": FORMAT_VERSION,
        "written_by": f"{NAME} {VERSION}",
        # Without its folder, which is nobody else's business.
        "source": dataset.source.name,
        "reading": to_json(dataset.options),
        "dataset": to_json(dataset, without=("source", "options", "series")),
        "series": [to_json(s, without=("values", "times", "description")) for s in dataset.series],
        # Apart, since a release that lacks the field refuses a series that has it.
        "descriptions": [series.description for series in dataset.series],
        "lengths": [len(series) for series in dataset.series],
        "selected": dataset.series.index(project.series),
        "settings": to_json(project.settings),
        "auto_transform": choose_transform(judged)[0].id if judged else None,
        "model": to_json(project.model),
        "calibration": to_json(project.calibration),
        "analysis": analysis and stored_analysis(analysis),
    }


def open_project(source: Source, job: Job) -> Project:
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
            raise ValueError("it unpacks to more than any project")
        document = json.loads(archive.read(_DOCUMENT))
        if document["format"] != _FORMAT:
            raise ValueError("it is another program’s")
        if (version := from_json(int, document["version"])) <= FORMAT_VERSION:
            return _project(document, archive, job)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise _damaged(source, "its archive is broken or cut short") from error
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        raise _damaged(source, "a part of it is missing or invalid") from error
    raise InputError(
        f"{source.name} was saved by a newer {NAME} (format {version}, and this one reads up to "
        f"{FORMAT_VERSION}); update the program to open it."
    )


def _damaged(source: Source, reason: str) -> InputError:
    return InputError(
        f"{source.name} is not a sound project, as {reason}; open another copy of it."
    )


def _project(document: dict[str, Any], archive: zipfile.ZipFile, job: Job) -> Project:
    dataset = from_json(
        Dataset,
        document["dataset"],
        source=Source(from_json(str, document["source"]), archive.read("source.bin")),
        options=from_json(ReadOptions, document["reading"]),
        series=_series(document, archive),
    )
    series = dataset.series[from_json(int, document["selected"])]
    settings = _as_it_was_meant(from_json(Settings, document["settings"]), series, document)
    stored = document["analysis"]
    analysis = restored_analysis(stored, series, settings, job) if stored else None
    calibration = from_json(Calibration | None, document["calibration"])
    model = from_json(ModelChoice, document.get("model", {}))
    return Project(dataset, series, settings, analysis, calibration, model)


def _as_it_was_meant(settings: Settings, series: Series, document: dict[str, Any]) -> Settings:
    """With the transform that `auto` stood for on saving, if it would now stand for another."""
    if not (judged := _sample_for_auto(series, settings)):
        return settings
    stored = TRANSFORMS[document.get("auto_transform") or _unrecorded_choice(judged)]
    if stored is choose_transform(judged)[0]:
        return settings
    # Not `changed`, which would drop a calibration that still holds.
    return replace(settings, transform=stored.id)


def _sample_for_auto(series: Series, settings: Settings) -> Series | None:
    """The values that `auto` goes by; None if it is not in use, or has none."""
    if settings.transform != AUTO:
        return None
    try:
        return sample.longest_stretch(sample.cut(series, settings.start, settings.end))[0]
    except InputError:
        return None


def _unrecorded_choice(series: Series) -> str:
    """The rule of the releases that did not record their choice. It must never change."""
    if series.suggested_transform:
        return series.suggested_transform
    values = series.values
    if len(values) < 3 or not np.isfinite(values).all():
        return "none"
    if not np.ptp(values[1:]) or not np.ptp(values[:-1]):
        return "none"
    values = values / np.abs(values).max()
    return "diff" if np.corrcoef(values[1:], values[:-1])[0, 1] >= 0.9 else "none"


def _series(document: dict[str, Any], archive: zipfile.ZipFile) -> tuple[Series, ...]:
    lengths = from_json(tuple[int, ...], document["lengths"])
    values = np.frombuffer(archive.read("values.bin"), "<f8").astype(float)
    times = np.frombuffer(archive.read("times.bin"), "<i8").astype(np.int64)
    if min(lengths) < 1 or not sum(lengths) == len(values) == len(times) or np.isnan(values).any():
        raise ValueError("the arrays do not match the series")
    edges, found = np.cumsum(lengths)[:-1], []
    descriptions = from_json(tuple[str, ...], document.get("descriptions", [""] * len(lengths)))
    for about, description, own, when in zip(
        document["series"],
        descriptions,
        np.split(values, edges),
        np.split(times, edges),
        strict=True,
    ):
        if np.any(np.diff(when) < 0):
            raise ValueError("the times are out of order")
        dated = about["frequency"] != Frequency.UNDATED
        axis = when.astype("datetime64[s]") if dated else when
        found.append(from_json(Series, about, values=own, times=axis, description=description))
    return tuple(found)
