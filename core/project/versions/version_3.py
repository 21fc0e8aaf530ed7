"""Opening a file of format 3, whose series were neither adjusted nor corrected.

Its results stay as they were. `seasonal: false` was the default, and so becomes automatic. What the
program had done by itself was among the warnings, and has kinds of its own now.
"""

from __future__ import annotations

from typing import Any

from core.jobs import Job
from core.project.project import Project
from core.project.stored.codecs import only
from core.project.versions import version_4
from core.wording.sentences import templates

Json = dict[str, Any]

_UNPREPARED = {
    "adjustment": None,
    "lockdowns": [0, 0],
    "doubts": [],
    "is_of_an_earlier_release": True,
}


def restored(document: Json, member: version_4.Members, job: Job) -> Project:
    """`document` is rewritten as one of format 4."""
    for item in only(list, document["items"]):
        if item["kind"] in ("analysis", "batch"):
            upgrade_seasons(item["settings"])
            for owner in item["entries"] if item["kind"] == "batch" else [item]:
                if owner["analysis"] is not None:
                    only(dict, owner["analysis"]).update(_UNPREPARED)
                    _upgrade_findings(owner["analysis"])
    return version_4.restored(document, member, job)


def upgrade_seasons(settings: Json) -> None:
    """The paper's preset, which has no intercept, keeps its plain autoregression."""
    if only(dict, settings).get("seasonal"):
        return
    is_plain = settings.get("intercept") is False
    settings["seasonal"] = settings["calendar"] = False if is_plain else None


def _upgrade_findings(analysis: Json) -> None:
    findings = [*analysis.get("repairs", []), analysis["gap"]]
    # Findings that cannot be read are passed over for their words.
    stored = analysis["conclusion"]["findings"]
    if isinstance(stored, dict) and isinstance(stored.get("warnings"), list):
        findings += stored["warnings"]
    for finding in findings:
        if isinstance(finding, dict):
            kind = str(finding.get("kind")).replace("warning.", "prepared.")
            if kind in templates():
                finding["kind"] = kind
