import numpy as np
from scipy.stats import false_discovery_control

from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.batch import batch_summary
from core.presentation.names import diagnosis_word
from core.studies.batch import benjamini_hochberg, run_batch
from core.studies.designs import Design
from tests.helpers import monthly, noise


def test_the_adjustment_is_scipys():
    p_values = np.random.default_rng(0).random(40) ** 3
    np.testing.assert_allclose(benjamini_hochberg(p_values), false_discovery_control(p_values))


def test_a_batch_is_each_series_alone_and_survives_a_failure():
    arch = Design(alpha=0.7, n=600).path(np.random.default_rng(0))
    series = [
        monthly(arch, "arch"),
        monthly(np.ones(99), "flat"),
        *(monthly(noise(100, k)) for k in range(4)),
    ]
    settings, arrived = Settings(draws=19, decide_by="clustering"), []
    batch = run_batch(series, settings, Job(on_partial=arrived.append, workers=2))
    first, failed, *_ = batch.entries
    assert len(arrived) == 6
    assert first.analysis.results == analyse(series[0], settings).results
    assert "constant" in failed.error
    # With 19 draws alone, no adjusted p-value could be under 0.25.
    assert first.draws == 120
    assert first.adjusted <= 0.05
    assert batch_summary(batch).endswith("1 could not be tested.")


def test_the_diagnosis_feeds_the_false_discovery_rate_without_more_draws():
    arch = Design(shape="constant", alpha=0.5, n=600).path(np.random.default_rng(0))
    series = [monthly(arch), *(monthly(noise(300, k)) for k in range(5))]
    batch = run_batch(series, Settings(draws=19), Job())
    p_values = [entry.analysis.result("diagnosis").p_value for entry in batch.entries]
    adjusted = [entry.adjusted for entry in batch.entries]
    np.testing.assert_allclose(adjusted, false_discovery_control(p_values))
    assert adjusted[0] < 0.001
    steady = sum(entry.analysis.verdict.diagnosis == "steady" for entry in batch.entries)
    assert f"The diagnoses: {steady} steady," in batch_summary(batch)


def test_undecided_is_an_answer_of_its_own():
    series = [monthly(noise(60)), monthly(np.repeat([4, 1], 300) * noise(600))]
    batch = run_batch(series, Settings(draws=99), Job())
    assert "0 steady, 1 changing, 0 ARCH, 0 both and 1 undecided." in batch_summary(batch)
    assert [diagnosis_word(entry.analysis) for entry in batch.entries] == ["undecided", "changing"]
