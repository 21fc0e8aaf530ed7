"""Setuptools, with the loops compiled first. pip finds it through `pyproject.toml`.

On a machine without a C compiler, it asks pip for one, which is used for this build alone.
"""

from __future__ import annotations

import platform
import sys
import sysconfig
from typing import Any

from setuptools import build_meta
from setuptools.build_meta import (
    build_sdist,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

from core.loops import building

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

ConfigSettings = dict[str, Any] | None


def get_requires_for_build_wheel(config_settings: ConfigSettings = None) -> list[str]:
    needs_a_compiler = not building.is_built() and building.system_compiler() is None
    return [building.ZIG_REQUIREMENT] if needs_a_compiler else []


get_requires_for_build_editable = get_requires_for_build_wheel


def build_wheel(
    wheel_directory: str,
    config_settings: ConfigSettings = None,
    metadata_directory: str | None = None,
) -> str:
    """The wheel suits any Python, but only this kind of machine."""
    building.build()
    settings = {"--build-option": ["--plat-name", _platform_tag()]}
    return build_meta.build_wheel(wheel_directory, settings | (config_settings or {}))


def _platform_tag() -> str:
    if sys.platform == "darwin":  # Python may be for both kinds of Mac, but the loops are for one.
        return f"macosx-{building.OLDEST_MACOS}-{platform.machine()}"
    return sysconfig.get_platform()


def build_editable(
    wheel_directory: str,
    config_settings: ConfigSettings = None,
    metadata_directory: str | None = None,
) -> str:
    building.build()
    return build_meta.build_editable(wheel_directory, config_settings, metadata_directory)
