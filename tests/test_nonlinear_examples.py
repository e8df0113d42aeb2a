"""The examples of chaotic nodes and of a map run, and say what the theory says."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
pytestmark = pytest.mark.slow


@pytest.fixture
def printed(capsys, monkeypatch, tmp_path):
    def run(name):
        monkeypatch.chdir(tmp_path)
        runpy.run_path(str(EXAMPLES / name))
        return capsys.readouterr().out.splitlines()

    return run


def test_clusters_synchronise_in_the_predicted_order(printed):
    threshold, _, *rows = printed("cluster_sequence.py")
    clusters, _, found = zip(*(row.split() for row in rows), strict=True)
    assert "beta = 0.16" in threshold
    assert set(clusters[:2]) == {"5,11", "6,7"}
    assert max(map(float, found[:2])) < min(map(float, found[2:]))


def test_the_maps_synchrony_is_stable_where_its_master_stability_function_says(printed):
    lines = printed("optoelectronic_map.py")
    assert "from 0.46 to 1.54" in lines[0]
    assert "L1 is stable at sigma = 0.6, 0.8, 1.0, 1.2, 1.4" in lines
