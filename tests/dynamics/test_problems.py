"""The contract of a problem, and Newton's method on each kind."""

import numpy as np
import pytest

from dynamics import ClusterSystem, Node, NoOrbitError, Region, Reset, find_orbit, models
from dynamics.kernels.measures import largest
from dynamics.solvers.equilibria import Equilibrium
from dynamics.solvers.newton import newton
from dynamics.solvers.polishing import polish
from dynamics.solvers.search import search
from dynamics.solvers.shooting import Shooting, Twist

PAIR = [[1, -1], [-1, 1]]
SWAP = Twist(np.array([1, 0]), 2)


def anti_phase_guess():
    cycle = find_orbit(models.absolute())
    return ClusterSystem(models.absolute(), PAIR, sigma=-0.01), cycle([1, 1 + cycle.period / 2])[:, 0], cycle.period


def problems():
    system, state, period = anti_phase_guess()
    whole = Shooting.of(system, state, period)
    return {
        "single": whole,
        "twisted": Shooting.of(system, state, period, SWAP),
        "segments": whole.cut_at(np.array([0.0, 0.3, 0.55])),
        "rest": Equilibrium.of(system, state),
    }


@pytest.mark.parametrize("kind", ["single", "twisted", "segments", "rest"])
def test_the_jacobian_is_the_derivative_of_the_residual(kind):
    problem = problems()[kind]
    columns = []
    for change in 1e-6 * np.eye(len(problem.unknowns)):
        above, below = (problem.at(problem.unknowns + sign * change, problem.system) for sign in (1, -1))
        columns.append((above.residual - below.residual) / 2e-6)
    equations = len(columns) - (problem.phase_direction is not None)
    assert problem.jacobian[:equations] == pytest.approx(np.transpose(columns)[:equations], abs=1e-6)


def test_every_way_of_shooting_gives_one_orbit():
    single, twisted = (newton(problems()[kind], setbacks=3) for kind in ("single", "twisted"))
    cut = single.cut_at(np.array([0.0, 0.3, 0.55]))
    segments = newton(cut.at(cut.unknowns + 1e-4, cut.system))
    assert [twisted.period, segments.period] == pytest.approx([single.period] * 2, rel=1e-12)
    assert twisted.orbit(twisted.period / 2)[::-1] == pytest.approx(twisted.state, abs=1e-12)
    assert segments.orbit.multipliers == pytest.approx(single.orbit.multipliers, abs=1e-9)


def test_segments_resolve_a_huge_multiplier_and_a_small_one():
    """A clock of period 1 carries x' = 20 x - 1 and y' = 1 - y, whose multipliers are e^20 and 1/e."""
    node = Node(["t", "x", "y"], [Region(field=[1, "20*x - 1", "1 - y"])], resets=[Reset("t >= 1", {"t": 0})])
    orbit = polish(ClusterSystem(node), np.array([[0.5, 0.05 + 1e-13, 1.001]]), 1.0)
    assert np.log(orbit.multipliers.real) == pytest.approx([0, 20, -1], abs=1e-8)
    assert orbit.nontrivial.outcome == "unstable"


def test_equations_with_no_solution_are_refused():
    system = ClusterSystem(Node(["x"], [Region("x < 0", ["1 - x"]), Region("x > 0", ["1 + x"])]))
    with pytest.raises(NoOrbitError):
        newton(Equilibrium.of(system, np.array([[0.3]])), setbacks=3)


@pytest.mark.parametrize("place", range(3))
def test_a_residual_that_is_not_a_number_never_looks_small(place):
    assert largest(np.insert([-3.0, 2.0], place, np.nan)) == np.inf
    assert largest(np.insert([-3.0, 2.0], place, 1.0)) == 3


@pytest.mark.parametrize(("name", "sigma"), [("absolute", -0.03), ("morris-lecar", 0.02)])
def test_a_search_that_stops_early_has_the_attractors_of_a_whole_one(name, sigma):
    system = ClusterSystem(models.load(name), [[1, -1, 0], [-1, 2, -1], [0, -1, 1]], sigma=sigma)
    brief, whole = (search(system, np.random.default_rng(0), 1, may_stop_early=may) for may in (True, False))
    assert brief.tried == brief.planned <= whole.tried
    if name == "absolute":
        assert brief.tried < whole.tried / 2
    periods = [{round(orbit.period or 0, 6) for orbit in each.orbits if orbit.stable} for each in (brief, whole)]
    assert periods[0] == periods[1]
