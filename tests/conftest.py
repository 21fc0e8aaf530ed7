import os
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Qt finds these fonts alone: through fontconfig on Linux, and else in that folder.
os.environ["QT_QPA_FONTDIR"] = str(Path(__file__).parent / "fonts")
os.environ["FONTCONFIG_FILE"] = str(Path(__file__).parent / "fonts" / "fonts.conf")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from core.engine.settings import Settings
from core.jobs import Job
from core.model.conclusion import conclude
from core.project.items import AnalysisItem
from core.reading.read import read_file
from core.studies.calibration import calibrate
from tests.helpers import AWKWARD_NAME, noise, write_csv

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the checkout, which users do not have."""
    if not (SHARED / "expected").is_dir():
        pytest.skip("the reference data in ../shared are not on this machine")
    return SHARED


@pytest.fixture
def pool(qapp):
    from tvgui.workers import WorkerPool

    pool = WorkerPool(2)
    yield pool
    pool.close()


@pytest.fixture(scope="session")
def item(tmp_path_factory):
    """With an awkward name, a replaced value and a calibration."""
    columns = {
        "other": noise(),
        AWKWARD_NAME: noise(seed=1) * (1 + 9 * (noise(seed=2).cumsum() > 0)),
    }
    dataset = read_file(write_csv(tmp_path_factory.mktemp("data") / "R&D 終値.csv", **columns))
    series, settings = dataset.series[1], Settings(draws=99, replaced=("1995-03",), seed=77)
    calibration = calibrate(series, settings, Job(), replications=100)
    settings = calibration.applied_to(settings)
    return AnalysisItem(
        dataset,
        series,
        settings=settings,
        analysis=conclude(series, settings),
        calibration=calibration,
    )
