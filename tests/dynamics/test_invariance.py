"""A verdict depends on the motion, and not on the units or on how the model is written."""

import re

import numpy as np
import pytest

import dynamics
from dynamics import ClusterSystem, Node, Region, Reset, TransverseBlock, find_orbit, models
from tests.dynamics import oracle

# Each model with a quotient, a sigma and a start near one of its orbits, and the eigenvalue of a transverse block.
CASES = {
    "absolute": ([[2, -2], [-3, 3]], -0.03, [[3, 2.13], [-1.81, 0.09]], 4),
    "morris-lecar": ([[0]], 0.1, [[0.5, 0.165]], 3),
    "integrate-and-fire": ([[-1]], 0.02, [[0.2, 0.36, 0.24, 0.53]], 1),
    "mckean": ([[0]], 0.05, [[1, 0]], 2),
}


def rescaled(node, sizes, speed, *, with_start=True):
    """The model in the variables `sizes * x`, running `speed` times as fast."""
    factors = dict(zip(node.variables, sizes.tolist(), strict=True))
    pattern = re.compile(rf"\b({'|'.join(node.variables)})\b")

    def old(text):
        return pattern.sub(lambda match: f"({match[1]}/{factors[match[1]]!r})", text)

    def rows(entries, factor=1.0):
        named = entries if isinstance(entries, dict) else dict(zip(node.variables, entries, strict=True))
        return {name: f"{factor * factors[name]!r}*({old(entry)})" for name, entry in named.items()}

    def conditions(where):
        return old(where) if isinstance(where, str) else [old(each) for each in where]

    document = node.document()
    return Node(
        node.variables,
        [Region(conditions(region["where"]), rows(region["field"], speed)) for region in document["region"]],
        resets=[Reset(old(reset["when"]), rows(reset["to"])) for reset in document["reset"]],
        parameters=node.parameters,
        H=node.H * sizes[:, None] / sizes,
        start=node.start * sizes if with_start else None,
    )


def random_units(node, seed):
    *sizes, speed = 10 ** np.random.default_rng(seed).uniform(-12, 12, node.dimension + 1)
    return np.array(sizes), float(speed)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("seed", range(6))
def test_multipliers_and_verdicts_are_the_same_in_any_units(name, seed):
    quotient, sigma, start, eigenvalue = CASES[name]
    node = models.load(name)
    sizes, speed = random_units(node, seed)
    block = TransverseBlock([[eigenvalue]], [0])
    plain = find_orbit(ClusterSystem(node, quotient, sigma=sigma), start)
    scaled = find_orbit(ClusterSystem(rescaled(node, sizes, speed), quotient, sigma=sigma * speed), start * sizes)
    assert scaled.period * speed == pytest.approx(plain.period, rel=1e-10)
    assert oracle.mismatch(scaled.multipliers, plain.multipliers) < 1e-7
    assert oracle.mismatch(scaled.transverse(block).multipliers, plain.transverse(block).multipliers) < 1e-7
    assert (scaled.stable, scaled.transverse(block).outcome) == (plain.stable, plain.transverse(block).outcome)


@pytest.mark.parametrize("name", ["absolute", "integrate-and-fire-planar", "mckean"])
@pytest.mark.parametrize("seed", range(6))
def test_a_node_with_no_start_finds_its_cycle_in_any_units(name, seed):
    node = models.load(name)
    sizes, speed = random_units(node, seed)
    orbit = find_orbit(rescaled(node, sizes, speed, with_start=False))
    assert orbit.period * speed == pytest.approx(find_orbit(node).period, rel=1e-10)
    assert orbit.stable


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("start", "outcome"), [([0.1, 0], "stable"), ([0.2, 0.05], "unstable")])
def test_an_equilibrium_has_the_same_verdict_in_any_units(seed, start, outcome):
    node = models.morris_lecar()
    sizes, speed = random_units(node, seed)
    rest = find_orbit(rescaled(node, sizes, speed), start * sizes)
    assert (rest.period, rest.nontrivial.outcome) == (None, outcome)
    assert rest.exponent / speed == pytest.approx(find_orbit(node, start).exponent)


@pytest.mark.parametrize("seed", range(8))
def test_a_jumping_output_is_refused_in_any_units(seed):
    node = Node(
        ["v", "s"],
        [Region("v < 5", ["2 - v", "-4*s"]), Region("v > 5", ["2 - v", "-4*s"])],
        resets=[Reset("v >= 1", {"v": "0", "s": "s + 1"})],
        output={"v": "s"},
        start=[0.5, 0.1],
    )
    sizes, speed = random_units(node, seed)
    with pytest.raises(dynamics.JumpingOutputError):
        dynamics.master_stability(rescaled(node, sizes, speed), 0.1)


@pytest.mark.parametrize("seed", range(8))
def test_two_resets_in_a_row_are_their_composition(seed):
    kick, keep, leak = np.random.default_rng(seed).uniform([1.0, 0.1, 0.1], [1.3, 0.4, 0.3]).tolist()
    field = [Region(field=["1 - 0.5*v - 0.3*w", f"-{leak}*w"])]
    chain = [Reset("v >= 1", {"v": 0, "w": f"w + {kick}"}), Reset("w >= 1", {"w": f"{keep}*w"})]
    single = [Reset("v >= 1", {"v": 0, "w": f"{keep}*(w + {kick})"})]
    block = TransverseBlock([[1]], [0])
    orbits = [
        find_orbit(ClusterSystem(Node(["v", "w"], field, resets=resets, H=np.zeros((2, 2))), sigma=1), [0.2, 0.5])
        for resets in (chain, single)
    ]
    assert orbits[0].period == pytest.approx(orbits[1].period, rel=1e-12)
    assert orbits[0].multipliers == pytest.approx(orbits[1].multipliers, abs=1e-11)
    assert orbits[0].transverse(block).multipliers == pytest.approx(orbits[1].multipliers, abs=1e-11)
    assert orbits[0].spikes.tolist() == [2]


def test_a_kept_orbit_cannot_be_changed_from_outside():
    orbit = find_orbit(models.absolute())
    for array in orbit.state, orbit.nontrivial.multipliers, orbit.system.node.start:
        with pytest.raises(ValueError, match="read-only"):
            array += 0.3
    again = find_orbit(models.absolute())
    assert again(again.period * (1 - 1e-12)) == pytest.approx(again.state, abs=1e-9)


@pytest.mark.parametrize("g", [1e9, 1e13, 1e15])
def test_a_fast_variable_at_rest_does_not_pass_for_an_equilibrium(g):
    """With w held at -0.1, v' = |v| + 0.1 is never zero."""
    with pytest.raises(dynamics.DynamicsError, match="No stable periodic orbit or equilibrium"):
        find_orbit(models.absolute(g=g))


def test_a_rotated_jordan_block_gets_no_verdict_but_its_triangular_form_does():
    orbit = find_orbit(ClusterSystem(node := models.morris_lecar(), sigma=0.6), node.start)
    chain = np.eye(19) - np.eye(19, k=-1)
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(19, 19)))[0]
    rotated = orbit.transverse(TransverseBlock(rotation @ chain @ rotation.T, np.zeros(19)))
    assert rotated.outcome == "undecided"
    assert "ill-conditioned" in rotated.doubt
    triangular = orbit.transverse(TransverseBlock(chain, np.zeros(19)))
    assert (triangular.outcome, triangular.radius) == ("stable", pytest.approx(0.8397, abs=1e-4))


def test_a_path_that_does_not_close_gets_no_verdict():
    orbit = find_orbit(models.absolute())
    open_path = orbit.path.engine.flow(orbit.state, 0.9 * orbit.period)
    floquet = dynamics.Orbit(open_path.duration, open_path).nontrivial
    assert floquet.outcome == "undecided"
    assert "trivial multiplier" in floquet.doubt
