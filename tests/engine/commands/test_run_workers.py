from importlib.resources import files

from engine.core.workers import cluster as clusters
from engine.study.cache import clear_caches
from tests.clusters import LoopbackCluster, held_address, take_all_runs_for_long

STUDY = files("resources") / "example.tailwright"


def test_a_cluster_gives_the_same_output(tailwright, tmp_path, monkeypatch):
    alone = tailwright("run", STUDY, "--json", "--workers", 1).json
    clear_caches()
    take_all_runs_for_long(monkeypatch)
    sent, sender = [], clusters.Cluster.sender
    monkeypatch.setattr(clusters.Cluster, "sender", lambda *given: sent.append(1) or sender(*given))
    cluster = LoopbackCluster(tmp_path)
    try:
        cluster.add_workers(1)
        assert tailwright("run", STUDY, "--json", "--scheduler", cluster.address).json == alone
    finally:
        cluster.close()
    assert sent


def test_bad_workers_are_refused_in_a_sentence(tailwright, monkeypatch):
    monkeypatch.setattr(clusters, "_ANSWER_SECONDS", 0.3)
    assert "tcp://HOST:PORT" in tailwright("run", STUDY, "--scheduler", "").refusal
    assert "from 1 to" in tailwright("run", STUDY, "--workers", 0).refusal
    with held_address() as address:
        assert f"answers at {address}" in tailwright("run", STUDY, "--scheduler", address).refusal
