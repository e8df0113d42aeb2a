"""Numbers that are huge, many, or of NumPy's types."""

from pathlib import Path

import numpy as np
import pytest

import bridge
import symmetry
from dynamics import models

MODELS = Path(__file__).parents[1] / "samples" / "models"
PAIR = symmetry.load("path:2")
RESET = '[[region]]\nfield = ["1"]\n[[reset]]\n'


@pytest.mark.parametrize(
    "text",
    [
        'field = ["-a*v"]\nparameters = { a = HUGE }',
        'field = ["-HUGE*v"]',
        'field = ["-v**HUGE"]',
        "field = [HUGE]",
        'field = ["-v"]\nstart = [HUGE]',
        'field = ["-v"]\nH = [[HUGE]]',
        'field = ["a - v"]\ndefine = { a = HUGE }',
        'field = ["a - v"]\ninput = { a = "HUGE*v_j" }',
        'map = ["mod(v, HUGE)"]',
        "[[region]]\nA = [[HUGE]]",
        RESET + 'when = "v > HUGE"\nto = { v = 0 }',
        RESET + 'when = "v > 1"\nto = { v = HUGE }',
    ],
)
def test_an_integer_of_400_digits_in_a_model_is_bad_input(cli, tmp_path, text):
    path = tmp_path / "huge.toml"
    path.write_text('variables = ["v"]\n' + text.replace("HUGE", "9" * 400))
    outcome = cli("node", "--model", path)
    assert outcome.status == 2 and "huge.toml" in outcome.err
    assert "too large" in outcome.err or "start must hold real numbers" in outcome.err


def test_a_node_with_twenty_thresholds_fires_at_the_nearest(cli):
    """Every variable is 2 - 2 exp(-t), so the threshold with the largest sum of coefficients, 5.874, is met first."""
    found = cli("node", "--model", MODELS / "twenty_planes.toml", "--json").json
    assert found["period"] == pytest.approx(-np.log(1 - 0.5 / 5.874), rel=1e-10)


def test_msf_refuses_a_synapse_that_jumps_by_picoamps(cli):
    outcome = cli("msf", "--model", MODELS / "si_synapse.toml", "--coupling", "adjacency", "--real", "-0.5:0.5:3")
    assert outcome.status == 2 and "jumps at a reset" in outcome.err


def test_numpy_numbers_serve_as_limits_efforts_and_jobs(tmp_path):
    node = models.absolute()
    one = np.int64(1)
    assert bridge.stability(PAIR, node, sigma=0.1, limit=one, effort=one)[0].clusters == ((1, 2),)
    assert len(bridge.analyse(PAIR, limit=one, effort=one).states) == 1
    options = {"limit": one, "effort": np.float32(0.1), "jobs": one, "seed": one, "folder": tmp_path}
    diagram = bridge.scan(PAIR, node, vary={"sigma": (0.1, 0.11)}, **options)
    assert bridge.load_scan(tmp_path).stable_intervals == diagram.stable_intervals


@pytest.mark.parametrize("limit", [1.5, 0, "3"])
def test_a_limit_on_states_must_be_a_whole_number_from_one_up(limit):
    with pytest.raises(bridge.UsageError, match="whole number"):
        bridge.analyse(PAIR, limit=limit)
    with pytest.raises(bridge.UsageError, match="whole number"):
        bridge.stability(PAIR, models.absolute(), sigma=0.1, limit=limit)
