"""An experiment that was run in the lab."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Self

from core.document.page import Page
from core.jobs import Job
from core.presentation.report import Chapter, Sections
from core.presentation.simulation import simulation_chapter, simulation_page
from core.project.items.base import Opening, Study
from core.project.stored import schema
from core.project.stored.codecs import COUNT, TEXT, WHOLE, record, several
from core.studies.simulation import Rate, Simulation

# The counts go by arm, then contender, then m.
_STORED = record(
    dict,
    name=TEXT,
    experiment=schema.EXPERIMENT,
    rejections=several(WHOLE),
    replications=several(COUNT),
)


@dataclass(frozen=True, eq=False)
class SimulationItem(Study):
    kind = "simulation"

    simulation: Simulation

    @property
    def automatic_name(self) -> str:
        return self.simulation.experiment.title

    @property
    def inputs(self) -> Hashable:
        return self.simulation, self.name

    def page(self) -> Page:
        return simulation_page(self.simulation)

    def chapter(self, job: Job, wanted: Sections) -> Chapter:
        return simulation_chapter(self.simulation)

    def stored(self) -> dict[str, Any]:
        rates = self.simulation.rates
        fields = {
            "name": self.name,
            "experiment": self.simulation.experiment,
            "rejections": [rate.rejections for rate in rates],
            "replications": [rate.replications for rate in rates],
        }
        return _STORED.write(fields)

    @classmethod
    def restored(cls, stored: dict[str, Any], opening: Opening) -> Self:
        fields = _STORED.read(stored)
        experiment = fields["experiment"]
        cells = (
            (arm.design, contender, m)
            for arm in experiment.arms
            for contender in arm.contenders
            for m in experiment.lags
        )
        counts = zip(cells, fields["rejections"], fields["replications"], strict=True)
        rates = tuple(Rate(*cell, rejections, total) for cell, rejections, total in counts)
        if any(rate.rejections > rate.replications for rate in rates):
            raise ValueError("a rate is over 100%")
        item = cls(Simulation(experiment, rates), name=fields["name"])
        item.page()  # It raises now, not on screen.
        return item
