import pytest
from distributed import LocalCluster

import rankgas_core as rg
from rankgas_core.simulation import workers


def test_a_scheduler_without_workers_says_so(monkeypatch):
    monkeypatch.setattr(workers, "_PATIENCE", 0.1)
    cluster = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    with cluster, pytest.raises(rg.OptionError, match="has no workers"):
        rg.study(5, 10, replications=2, scheduler=cluster.scheduler_address)
