"""The things that a project holds. Each kind is one class, which `base.py` describes."""

from core.project.items.analysis import AnalysisItem
from core.project.items.base import DataItem, DataStudy, Item, Key, Study
from core.project.items.batch import BatchItem
from core.project.items.file import FileItem
from core.project.items.simulation import SimulationItem

__all__ = [
    "ITEM_KINDS",
    "AnalysisItem",
    "BatchItem",
    "DataItem",
    "DataStudy",
    "FileItem",
    "Item",
    "Key",
    "SimulationItem",
    "Study",
]

_KINDS: tuple[type[Item], ...] = (
    FileItem,
    AnalysisItem,
    BatchItem,
    SimulationItem,
)
ITEM_KINDS = {kind.kind: kind for kind in _KINDS}
