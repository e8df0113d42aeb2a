"""Following branches, and locating their bifurcations."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from dynamics import ClusterSystem, Node, Region, Reset, TransverseBlock, find_orbit, models
from dynamics.continuation.branch_switching import branch_off
from dynamics.continuation.cubics import shares_at
from dynamics.continuation.curve import Guess, RegularPoint, SpecialPoint
from dynamics.continuation.hysteresis import orbits_beyond
from dynamics.continuation.points import ParametrisedSystem
from dynamics.continuation.tracing import trace
from tests.dynamics import toy_nodes

L3 = [[2, -2], [-3, 3]]
L3_BLOCKS = TransverseBlock([[3]], [0]), TransverseBlock([[5]], [0]), TransverseBlock([[3]], [1])


def follow(orbit, name, low, high, blocks=()):
    value = orbit.system.sigma if name == "sigma" else orbit.system.node.parameters[name]
    systems = ParametrisedSystem(orbit.system, blocks, name, low, high)
    return systems, trace(systems, Guess(value, orbit.period, orbit.state))


def marks(curve, **wanted):
    return [
        m for m in curve.items if isinstance(m, SpecialPoint) and all(getattr(m, key) == x for key, x in wanted.items())
    ]


def test_period_doubling_and_the_doublet_that_leaves_it():
    systems, tonic = follow(find_orbit(models.integrate_and_fire_planar()), "aw", 0, 0.1)
    (doubling,) = marks(tonic, kind="period-doubling")
    assert tonic.stable_intervals() == [(0, pytest.approx(0.0742414447, abs=1e-9))]
    at = doubling.orbit
    (guess,) = branch_off(systems, Guess(at.parameter, 2 * at.period, at.state), doubling.vectors[0])
    doublet = trace(systems, guess)
    assert sorted(doublet.endings) == ["junction", "range"]
    assert doublet.stable_intervals() == [(pytest.approx(0.0742414447, abs=1e-8), 0.1)]
    assert doublet.guesses(0.08)[0].period == pytest.approx(9.9832462035, rel=1e-4)


@pytest.mark.parametrize("centre", [0.31, 0.52, 0.77])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_growth_rate_that_crosses_zero_and_comes_back_is_seen(centre, sign):
    """The focus grows at a rate that is a parabola in a, with roots 0.01 apart."""
    rate = f"{sign}*((a - {centre})**2 - 0.005**2)"
    regions = [Region("x < 1", [f"{rate}*x - y", f"x + {rate}*y"]), Region("x > 1", ["-x", "-y"])]
    focus = Node(["x", "y"], regions, parameters={"a": 0.1}, start=[0.5, 0])
    curve = trace(ParametrisedSystem(ClusterSystem(focus), (), "a", 0, 1), Guess(0.1, None, np.zeros((1, 2))))
    roots = [mark.orbit.parameter for mark in marks(curve, kind="hopf")]
    assert roots == pytest.approx([centre - 0.005, centre + 0.005], abs=1e-8)


def test_a_branch_runs_from_no_coupling_to_infinity():
    start = [[3.0022247854, 2.1349901408], [-1.8136857312, 0.0937876750]]
    _, curve = follow(
        find_orbit(ClusterSystem(models.absolute(), L3, sigma=-0.03), start), "sigma", -0.06, 0.02, L3_BLOCKS
    )
    assert curve.endings == ("unbounded", "uncoupled")
    assert [mark.blocks for mark in marks(curve, role="crossing")] == [(1,), (1,)]
    assert curve.stable_intervals() == [(pytest.approx(-0.0477268872, abs=1e-9), pytest.approx(-0.0027919, abs=1e-7))]


def test_each_bifurcation_on_a_folded_branch_is_where_its_multiplier_crosses():
    system = ClusterSystem(models.morris_lecar(), L3, sigma=0.01)
    seed = find_orbit(system, find_orbit(system.node)([0, 0])[:, 0] * [[1], [0]] + [[0, 0], [0.1, 0]])
    systems, curve = follow(seed, "sigma", 0.001, 0.3, L3_BLOCKS)
    crossings = [mark for mark in marks(curve) if mark.role in ("fold", "crossing") and mark.kind != "grazing"]
    assert "fold" in {mark.role for mark in crossings}
    for mark in crossings:
        point = mark.orbit.posed(systems)
        assert abs(point.problem.residual).max() < 1e-7
        assert abs(np.exp(point.spectrum(mark.blocks[0]).logarithms) - mark.multiplier).min() < 1e-5


def test_a_torus_is_located_where_the_determinant_is_one():
    """In the plane, a complex pair is on the circle when the trace of the block integrates to zero."""
    orbit = find_orbit(ClusterSystem(node := models.absolute(), sigma=-0.01), node.start)
    _, curve = follow(orbit, "sigma", -0.06, 0.02, (TransverseBlock([[5]], [0], copies=2),))
    (torus,) = marks(curve, kind="torus")
    assert torus.orbit.parameter == pytest.approx(-0.1531487732 / 5, abs=1e-9)
    assert marks(curve, kind="tangent")[-1].orbit.parameter == 0


def test_a_fold_is_where_the_closed_form_has_it():
    """A clock kicks x by an amount that depends on the time x takes to reach 1, which makes a quadratic map."""
    node = Node(
        ["t", "x", "y"],
        [Region("x > 0", [1, -1, "x"]), Region("x < 0", [1, -1, 0])],
        resets=[Reset("t >= 3", {"t": 0, "x": "y + c", "y": 0})],
        parameters={"c": 0.3},
        start=[0, 0.4, 0],
    )
    _, curve = follow(find_orbit(node), "c", 0.1, 1)
    (fold,) = marks(curve)
    assert (fold.kind, fold.role, fold.orbit.parameter) == ("tangent", "fold", pytest.approx(0.5, abs=1e-10))
    for item in curve.items:
        if isinstance(item, RegularPoint):  # x -> x^2 / 2 + c has the multiplier x at its fixed point.
            assert item.leading == pytest.approx(item.leading**2 / 2 + item.orbit.parameter)


def test_a_branch_ends_where_it_grazes_a_threshold():
    _, curve = follow(find_orbit(toy_nodes.resonator()), "kick", 1, 6)
    assert curve.endings == ("range", "grazing")
    assert curve.stable_intervals() == [(1, pytest.approx(4, abs=1e-8))]


def test_grazing_a_continuous_field_is_marked_and_passed():
    _, curve = follow(find_orbit(toy_nodes.arch(-0.1, push=0)), "height", -0.3, 0.3)
    (grazing,) = marks(curve)
    assert (grazing.kind, grazing.orbit.parameter) == ("grazing", pytest.approx(0, abs=1e-9))
    assert curve.stable_intervals() == [(-0.3, 0.3)]


def test_a_branch_ends_where_the_period_grows_without_bound():
    _, curve = follow(find_orbit(toy_nodes.leaky()), "I", 0.5, 3)
    assert curve.endings == ("period", "range")
    assert curve.stable_intervals() == [(pytest.approx(1, abs=1e-6), 3)]
    assert curve.guesses(2.5)[0].period == pytest.approx(np.log(2.5 / 1.5), rel=1e-6)


def test_a_transverse_border_agrees_with_a_plain_root_finder():
    node, block = models.morris_lecar(), TransverseBlock([[1]], [0])

    def excess(sigma):
        return find_orbit(ClusterSystem(node, sigma=sigma), node.start).transverse(block).radius - 1

    _, curve = follow(find_orbit(ClusterSystem(node, sigma=1), node.start), "sigma", -2, 4, (block,))
    ends = [end for interval in curve.stable_intervals() for end in interval if end not in (0, -2, 4)]
    assert ends
    assert ends == pytest.approx([brentq(excess, end - 0.01, end + 0.01, xtol=1e-13) for end in ends], abs=1e-9)


def rest_branch(node, state, name, low, high):
    systems = ParametrisedSystem(ClusterSystem(node), (), name, low, high)
    return trace(systems, Guess(node.parameters[name], None, np.array([state], dtype=float)))


def test_equilibria_turn_back_at_border_collisions():
    """x' = I - x + 2 clip(x, -1, 1) has three equilibria for |I| < 1, which meet in pairs on the planes."""
    regions = [Region("x < -1", ["I - x - 2"]), Region("-1 < x < 1", ["I + x"]), Region("x > 1", ["I - x + 2"])]
    curve = rest_branch(Node(["x"], regions, parameters={"I": -2}), [-4], "I", -3, 3)
    assert [(m.kind, m.role) for m in marks(curve)] == [("grazing", "fold")] * 2
    assert [m.orbit.parameter for m in marks(curve)] == pytest.approx([1, -1], abs=1e-10)
    assert np.array(curve.stable_intervals()) == pytest.approx(np.array([(-3, 1), (-1, 3)]))


def test_equilibria_end_at_a_threshold():
    curve = rest_branch(toy_nodes.leaky(I=0.5), [0.5], "I", 0, 2)
    assert curve.endings == ("range", "collision")
    assert curve.stable_intervals() == [(0, pytest.approx(1, abs=1e-10))]


def test_a_branch_goes_on_long_after_its_multiplier_passes_ten_thousand():
    """A clock of period 1 carries x' = a x - 1, whose multiplier is e^a."""
    node = Node(["t", "x"], [Region(field=[1, "a*x - 1"])], resets=[Reset("t >= 1", {"t": 0})], parameters={"a": 2})
    _, curve = follow(find_orbit(node, [0.5, 0.5], period=1), "a", 1, 20)
    assert curve.endings == ("range", "range")
    for point in curve.items:
        at = point.orbit
        assert np.log(point.leading.real) == pytest.approx(at.parameter, abs=1e-7)
        again = find_orbit(node.with_parameters(a=at.parameter), at.state, period=at.period)
        assert again.exponent == pytest.approx(at.parameter, abs=1e-7)


def test_a_multiplier_cannot_pass_through_the_circle_within_a_step():
    """Between sigma = 0.03 and 0.06 the leading multiplier goes from above 1 to below -1."""
    node = models.load(Path(__file__).parents[1] / "samples" / "models" / "homoclinic.toml")
    cycle = find_orbit(node)
    orbit = find_orbit(ClusterSystem(node, sigma=20), cycle.state, period=cycle.period)
    _, curve = follow(orbit, "sigma", 0.01, 40, (TransverseBlock([[2]], [0]),))
    assert curve.stable_intervals()[0] == pytest.approx((0.039500, 0.043904), abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_a_cubic_takes_a_value_at_its_polynomials_roots(seed):
    generator = np.random.default_rng(seed)
    roots = np.sort(generator.uniform(-0.3, 1.3, size=1 + seed % 3))
    coefficients = np.pad(generator.normal() * np.poly(roots)[::-1], (0, 3 - len(roots)))
    cubic = (coefficients + np.array([0.7, 0, 0, 0]))[:, None]
    assert shares_at(cubic, 0.7) == pytest.approx([root for root in roots if 0 < root < 1], abs=1e-9)


def test_past_a_fold_the_motion_falls_to_the_other_branch():
    """The lower equilibria of x' = a + x - x^3 end at a = 2 / sqrt(27)."""
    node = Node(["x"], field=["a + x - x**3"], parameters={"a": 0}, start=[-1])
    systems = ParametrisedSystem(ClusterSystem(node), (), "a", -1, 1)
    fold = Guess(2 / np.sqrt(27), None, np.array([[-1 / np.sqrt(3)]]))
    ((parameter, rest),) = orbits_beyond(systems, fold, 1, np.random.default_rng(0))
    assert parameter > fold.parameter
    assert rest.state.item() == pytest.approx(np.roots([1, 0, -1, -parameter]).real.max())
