"""Small files of the kinds that are easily misread, each with its right reading.

The orders in inputs/readings.json come from bliss and from trying every permutation.
"""

import json
from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(__file__).parent / "inputs"
CASES = json.loads((FOLDER / "readings.json").read_text("utf-8"))


def summary(document, keys):
    if "eigenvalues" in keys:
        values = np.concatenate([np.linalg.eigvals(block["matrix"]) for block in document["blocks"]])
        return {"eigenvalues": np.unique(values.real.round(9)).tolist()}
    if "period" in keys:
        return {"period": round(document["period"], 10)}
    return {key: document[key] for key in keys}


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_rightly_or_the_option_that_does_so_is_named(cli, monkeypatch, name):
    monkeypatch.chdir(FOLDER)
    case = CASES[name]
    right = case["right"]
    options = case.get("options", [])
    advised = cli(*case["command"], *options, "--json")
    if "refusal_may_name" in case:
        assert advised.status == 2 and case["refusal_may_name"] in advised.err
        return
    assert summary(advised.json, right) == right
    if options:
        plain = cli(*case["command"], "--json")
        assert options[0] in plain.err or summary(plain.json, right) == right
