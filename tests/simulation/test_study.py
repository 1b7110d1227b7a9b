import json
import subprocess
import time

import pytest
from distributed import LocalCluster

import rankgas_core as rg
from tests import samples
from tests.browser.harness import RANKGAS

SMALL = {"items": 8, "periods": 30, "replications": 60, "seed": 3}


def test_the_papers_medium_sample_within_sampling_error():
    (cell,) = rg.study(20, 20, replications=400, seed=1).cells
    published = {"omega": (0.22, 0.91), "beta": (0.08, 0.91), "alpha": (0.12, 0.78), "phi": (0.05, 0.92)}
    for name, (error, coverage) in published.items():
        assert cell.mae[name] == pytest.approx(error, abs=0.005 + 3 * cell.mae_se[name])
        assert cell.coverage[name] == pytest.approx(coverage, abs=0.005 + 3 * cell.coverage_se[name])


def test_failures_are_counted_and_the_corrected_interval_is_judged():
    (cell,) = rg.study(10, 10, replications=8, bootstrap=10, seed=1).cells
    assert 0 < cell.failed < 8
    assert list(cell.corrected_coverage) == ["beta", "alpha", "phi"]


def test_one_seed_gives_one_result_whatever_the_workers():
    fit = rg.fit(samples.hockey())
    study, resamples = rg.study(**SMALL), rg.bootstrap(fit, replications=60).ultimate_ranking()
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for workers in ({"jobs": 2}, {"scheduler": cluster.scheduler_address}):
            assert rg.study(**SMALL, **workers) == study
            assert rg.bootstrap(fit, replications=60, **workers).ultimate_ranking().equals(resamples)


def test_a_killed_study_resumes_from_its_finished_cells(tmp_path):
    checkpoint = tmp_path / "study.json"
    grid = ["--items=8", "--periods=30", "--periods=5000", "--replications=60", "--seed=3", "--jobs=1"]
    with subprocess.Popen([RANKGAS, "study", *grid, "--checkpoint", checkpoint], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (checkpoint.exists() and json.loads(checkpoint.read_text())["cells"]):
            time.sleep(0.02)
        process.kill()
    assert len(json.loads(checkpoint.read_text())["cells"]) == 1
    steps, settings = [], SMALL | {"periods": [30, 40]}
    resumed = rg.study(**settings, checkpoint=checkpoint, progress=lambda done, total: steps.append(done))
    assert resumed == rg.study(**settings)
    assert min(steps) > 60


def test_a_checkpoint_of_something_else_is_left_alone(tmp_path):
    other, notes = tmp_path / "other.json", tmp_path / "notes.txt"
    rg.study(**SMALL | {"replications": 2}, checkpoint=other)
    notes.write_text("mine")
    for path, words in ((other, "belongs to a study"), (notes, "not a study's checkpoint")):
        before = path.read_bytes()
        with pytest.raises(rg.OptionError, match=words):
            rg.study(**SMALL, checkpoint=path)
        assert path.read_bytes() == before
