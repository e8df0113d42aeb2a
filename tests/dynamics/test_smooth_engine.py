"""The flow of nonlinear nodes and its derivative, against SciPy, closed forms and finite differences."""

import math

import numpy as np
import pytest
from scipy import special
from scipy.integrate import quad, solve_ivp

import dynamics
from dynamics import ClusterSystem, Node, Region, Reset, TransverseBlock, find_orbit, models, simulate
from dynamics.engines.choice import engine_for
from dynamics.engines.smooth import SmoothEngine
from dynamics.system.blocks import Bundle

# Each pairwise function as a model has it, and again for NumPy, of the receiver's and the sender's v.
PAIRWISE = {
    "v_j": lambda own, sent: sent + 0 * own,
    "v_j - v_i": lambda own, sent: sent - own,
    "(1 - v)*release_j": lambda own, sent: (1 - own) / (1 + np.exp(-3 * sent)),
    "sin(v_j - v_i - k)": lambda own, sent: np.sin(sent - own - 3),
    "cos(2*v_j + v)*v_j": lambda own, sent: np.cos(2 * sent + own) * sent,
    "tanh(k*(v_j - v)) + v_j": lambda own, sent: np.tanh(3 * (sent - own)) + sent,
    "v_j/(k + v*v + v_j**2)": lambda own, sent: sent / (3 + own**2 + sent**2),
    "(v + v_j + 9)**0.5*release_j": lambda own, sent: np.sqrt(own + sent + 9) / (1 + np.exp(-3 * sent)),
    "max(v_j - v - 0.1, 0)": lambda own, sent: np.maximum(sent - own - 0.1, 0),
    "abs(v_j)*release": lambda own, sent: abs(sent) / (1 + np.exp(-3 * own)),
}


def neuron(pairwise):
    return Node(
        ["v", "w"],
        field=["v - v**3/3 - w + atan(drive)", "0.5*(v - w*drive)"],
        define={"release": "1/(1 + exp(-k*v))"},
        inputs={"drive": pairwise},
        parameters={"k": 3},
    )


def coupled(weights, sigma, coupling, pairwise, own, sent):
    """An input at every node, as the manual defines it."""
    values = pairwise(own[:, None], sent[None, :])
    if coupling == "laplacian":
        values = values - pairwise(own, own)[:, None]
    return sigma * (weights * values).sum(axis=1)


def matrix_of(weights, coupling):
    return np.diag(weights.sum(axis=1)) - weights if coupling == "laplacian" else weights


def integrate(field, start, time):
    def flat(_, x):
        return np.column_stack(field(*x.reshape(start.shape).T)).ravel()

    return solve_ivp(flat, (0, time), start.ravel(), "DOP853", rtol=1e-11, atol=1e-12).y[:, -1].reshape(start.shape)


def tangent_flow(system, start, time, block=None):
    engine = engine_for(system)
    block = block or system.parallel
    matrix = np.eye(block.size * start.shape[1])
    growth = engine.growths(engine.flow(start, time), block, np.array([0.0, time]), matrix)[0]
    units = np.tile(system.units, block.size)
    return matrix * math.exp(growth) * units[:, None] / units


def differences(system, start, time, size=1e-6):
    engine = engine_for(system)
    nudges = size * np.eye(start.size).reshape(-1, *start.shape)
    changes = [engine.flow(start + nudge, time).end - engine.flow(start - nudge, time).end for nudge in nudges]
    return np.reshape(changes, (start.size, -1)).T / (2 * size)


def random_weights(random, count):
    return random.uniform(0.2, 1, (count, count)) * (random.random((count, count)) < 0.6)


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@pytest.mark.parametrize("pairwise", PAIRWISE)
def test_any_pairwise_input_gives_the_flow_and_its_derivative(pairwise, coupling):
    random = np.random.default_rng(1)
    weights = random_weights(random, 5)
    start = random.normal(size=(5, 2))

    def field(v, w):
        drive = coupled(weights, 0.2, coupling, PAIRWISE[pairwise], v, v)
        return v - v**3 / 3 - w + np.arctan(drive), 0.5 * (v - w * drive)

    system = ClusterSystem(neuron(pairwise), matrix_of(weights, coupling), sigma=0.2, coupling=coupling)
    assert engine_for(system).velocity(start) == pytest.approx(np.column_stack(field(*start.T)), abs=1e-13)
    assert simulate(system, start, 3).state == pytest.approx(integrate(field, start, 3), abs=2e-8)
    assert tangent_flow(system, start, 3) == pytest.approx(differences(system, start, 3), abs=1e-6)


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@pytest.mark.parametrize("pairwise", PAIRWISE)
def test_a_transverse_block_is_part_of_the_whole_networks_tangent_flow(pairwise, coupling):
    # The path 0-1-2-3 has the clusters {0, 3} and {1, 2}.
    matrix = matrix_of(np.eye(4, k=1) + np.eye(4, k=-1), coupling)
    even = np.array([[1, 0], [0, 1], [0, 1], [1, 0]])
    odd = even * [[1], [1], [-1], [-1]]
    start = np.array([[1.0, 0.3], [-0.4, 0.5]])
    whole = ClusterSystem(neuron(pairwise), matrix, sigma=0.3, coupling=coupling)
    quotient = ClusterSystem(neuron(pairwise), even.T @ matrix @ even / 2, sigma=0.3, coupling=coupling)
    block = TransverseBlock(odd.T @ matrix @ odd / 2, [0, 1])
    basis = np.kron(odd, np.eye(2))
    expected = basis.T @ tangent_flow(whole, even @ start, 4) @ basis / 2
    assert tangent_flow(quotient, start, 4, block) == pytest.approx(expected, abs=1e-10)


def test_many_perturbations_and_single_ones_agree():
    random = np.random.default_rng(2)
    system = ClusterSystem(neuron("tanh(k*(v_j - v)) + v_j"), random_weights(random, 19), sigma=0.02)
    start = random.normal(size=(19, 2))
    engine = engine_for(system)
    matrix = tangent_flow(system, start, 2) * np.tile(system.units, 19) / np.tile(system.units, 19)[:, None]
    vector = random.dirichlet(np.ones(38)).reshape(19, 2)
    expected = matrix @ vector.ravel()
    stretch = engine.carry(start, 2, 5, Bundle((system.parallel,)), vector)
    assert vector.ravel() * math.exp(stretch.growths.sum()) == pytest.approx(expected, abs=1e-12)
    assert engine.log_determinant(engine.flow(start, 2)) == pytest.approx(np.linalg.slogdet(matrix)[1], abs=1e-8)


def test_each_type_sends_its_own_definitions_over_each_layer():
    random = np.random.default_rng(3)
    gap, synapse = random_weights(random, 4), random_weights(random, 4)
    shared = {"inputs": {"gap": "v_j", "synapse": "k*(1 - v)*release_j"}}
    first = Node(
        ["v", "w"], field=["-w + gap + synapse", "v"], define={"release": "tanh(k*v)"}, parameters={"k": 2}, **shared
    )
    second = Node(
        ["z", "v"], field=["v - z", "gap*synapse - z"], define={"release": "k*z"}, parameters={"k": 0.5}, **shared
    )
    is_first = np.array([True, False, False, True])
    system = ClusterSystem(
        {"a": first, "b": second},
        {"gap": matrix_of(gap, "laplacian"), "synapse": synapse},
        sigma={"gap": 0.3, "synapse": 0.2},
        coupling={"gap": "laplacian", "synapse": "adjacency"},
        types=["a", "b", "b", "a"],
    )

    def field(v, w, z):
        gaps = 0.3 * (gap @ v - gap.sum(axis=1) * v)
        synapses = 0.2 * np.where(is_first, 2, 0.5) * (1 - v) * (synapse @ np.where(is_first, np.tanh(2 * v), z / 2))
        return np.where(is_first, -w + gaps + synapses, gaps * synapses - z), v * is_first, (v - z) * ~is_first

    start = system.checked_state(random.normal(size=(4, 3)))
    assert simulate(system, start, 3).state == pytest.approx(integrate(field, start, 3), abs=1e-9)
    assert tangent_flow(system, start, 3) == pytest.approx(differences(system, start, 3), abs=1e-7)


def test_an_arc_from_a_type_that_lacks_what_is_heard_is_refused():
    nodes = {"a": models.izhikevich_alpha(), "b": models.van_der_pol()}
    with pytest.raises(dynamics.ModelError, match=r'type "a" receive "s" from nodes of type "b"'):
        ClusterSystem(nodes, [[0, 1], [0, 0]], coupling="adjacency", types=["a", "b"])
    assert ClusterSystem(nodes, [[0, 0], [1, 0]], coupling="adjacency", types=["a", "b"]).shape == (2, 5)


EVENTFUL = {
    "curved regions": Node(
        ["x", "y"], [Region("x**2 + 2*y**2 < 1", ["1 + y*y", "x/4"]), Region("2*y*y + x*x > 1", ["2", "sin(x)"])]
    ),
    "a plane written twice": Node(
        ["x", "y"], [Region("x < 0.1", ["-y", "sin(x)"]), Region("3*x > 0.3", ["-2*y", "1 + x**2"])]
    ),
    "a curved reset": Node(
        ["x", "y"], field=["1 + y**2", "-y"], resets=[Reset("exp(x) > 2 + y", ["y*y - x", "cos(y)"])], output={"x": "0"}
    ),
    "chained resets": Node(
        ["x", "y"],
        field=["1 + x*x", "-y*x"],
        resets=[Reset("x > 1", {"x": "-y", "y": "y + 2"}), Reset("y > 1.5", {"y": "sqrt(y)/2", "x": "x*y/4"})],
        output={"x": "0"},
    ),
    "a root in one region": Node(
        ["x", "y"], [Region("x < 0", ["-y", "x"]), Region("x > 0", ["-y", "sqrt(x + 0.1) + abs(log(x + 0.3))"])]
    ),
}


@pytest.mark.parametrize("name", EVENTFUL)
def test_saltation_matrices_match_finite_differences(name):
    system = ClusterSystem(EVENTFUL[name], [[1, -1], [-2, 2]], sigma=0.02)
    start = np.array([[0.3, 0.4], [-0.5, -0.3]])
    assert len(engine_for(system).flow(start, 3).events) >= 2
    matrix = tangent_flow(system, start, 3)
    assert matrix == pytest.approx(differences(system, start, 3), abs=1e-6)
    logarithm = engine_for(system).log_determinant(engine_for(system).flow(start, 3))
    assert np.exp(logarithm) == pytest.approx(np.linalg.det(matrix), rel=1e-7)


@pytest.mark.parametrize("name", ["absolute", "morris-lecar", "mckean", "integrate-and-fire", "chua"])
def test_the_tape_follows_piecewise_linear_models_as_the_exact_engine_does(name):
    node = models.load(name)
    system = ClusterSystem(node, [[1, -1], [-2, 2]], sigma=0.03)
    start = node.start + np.array([[0.01], [-0.05]])
    exact = engine_for(system).flow(start, 12)
    taped = SmoothEngine(system).flow(start, 12)
    assert taped.events.times == pytest.approx(exact.events.times, abs=1e-9)
    assert taped.end == pytest.approx(exact.end, abs=1e-8)
    assert taped.engine.log_determinant(taped) == pytest.approx(exact.engine.log_determinant(exact), abs=1e-6)


def test_wilson_cowan_nodes_are_coupled_inside_their_firing_rate():
    weights = np.array([[0, 1, 1], [1, 0, 0], [0, 2, 0]])
    start = np.array([[0.3, 0.05], [0.2, 0.1], [0.36, 0.2]])

    def field(u, v):
        excitation = -0.05 + u - 2 * v + 0.05 * weights @ u
        return np.clip(excitation / 0.04, 0, 1) - u, (np.clip((u - 0.3 - v / 4) / 0.04, 0, 1) - v) / 0.6

    system = ClusterSystem(models.wilson_cowan(), weights, sigma=0.05, coupling="adjacency")
    assert simulate(system, start, 2).state == pytest.approx(integrate(field, start, 2), abs=1e-7)
    assert tangent_flow(system, start, 2) == pytest.approx(differences(system, start, 2, 1e-7), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("exprel(x)", special.exprel),
        ("exprel(9*x)", lambda x: special.exprel(9 * x)),
        ("2*x/(exp(x/3) - 1)", lambda x: 6 / special.exprel(x / 3)),
        ("(x + 0.1)/(1 - exp(-(x + 0.1)/a))", lambda x: 2 / special.exprel(-(x + 0.1) / 2)),
        ("(0.3*x - 0.06)/(a*(1 - exp(0.1 - x/2)))", lambda x: 0.3 / special.exprel(0.1 - x / 2)),
        ("(a - 4*x)/(1 - exp((4*x - a)/3))", lambda x: 3 / special.exprel((4 * x - 2) / 3)),
        ("tan(x) + sinh(x)*cosh(x) + log(x + 2)", lambda x: np.tan(x) + np.sinh(2 * x) / 2 + np.log(x + 2)),
        ("x**a + (x + 2)**-2 + (x + 2)**0.3 + a**x", lambda x: x**2 + (x + 2) ** -2 + (x + 2) ** 0.3 + 2**x),
        ("1/(1 + exp(-4000*(x - 0.3)))", lambda x: special.expit(4000 * (x - 0.3))),
        ("tanh(500*x)*x", lambda x: np.tanh(500 * x) * x),
        ("100*exp(-(200*x)**2)", lambda x: 100 * np.exp(-((200 * x) ** 2))),
        ("(x + 1)**2.5", lambda x: (x + 1) ** 2.5),
        ("max(x, 0, -x*x + 0.2)**2", lambda x: max(x, 0, 0.2 - x * x) ** 2),
    ],
)
def test_functions_are_integrated_to_rounding(text, function):
    node = Node(["x", "area"], field=[1, text], parameters={"a": 2})
    corners = [-math.sqrt(0.2), -0.03, 0, 0.03, 0.29, 0.3, 0.31]
    expected = quad(function, -1, 1, points=corners, epsabs=1e-13, epsrel=1e-13, limit=500)[0]
    assert simulate(node, [-1, 0], 2).state[0, 1] == pytest.approx(expected, rel=1e-11)


def test_an_exponential_spike_is_followed_beyond_the_resolution_of_time():
    node = Node(["v"], field=["exp(v)"], resets=[Reset("v > 45", {"v": 0})])
    run = simulate(node, [0], 3.5)
    assert run.event_times == pytest.approx([1, 2, 3], abs=1e-12)


@pytest.mark.parametrize(
    ("field", "start", "error", "reason"),
    [
        (["-1", "sqrt(x)"], [1, 0], dynamics.DomainError, "time 1, .* sqrt"),
        (["-sqrt(x)", "1"], [1, 0], dynamics.DomainError, "time 2, .* sqrt"),
        (["-1", "log(x)"], [1, 0], dynamics.DomainError, "time 1, .* log"),
        (["1", "log(x)"], [-1, 0], dynamics.DomainError, "time 0, where x = -1.* log"),
        (["-1", "x**1.5"], [1, 0], dynamics.DomainError, "time 1, .* power"),
        (["-1/x", "1"], [1, 0], dynamics.DomainError, "time 0.5, .* divisor"),
        (["1", "1/(x - 3)"], [1, 0], dynamics.DomainError, "time 2, .* divisor"),
        (["x*x", "1"], [1, 0], dynamics.DivergenceError, "finite time.* time 1,"),
        (["exp(x)", "1"], [0, 0], dynamics.DivergenceError, "finite time.* time 1,"),
        (["1", "tan(x)"], [0, 0], dynamics.DivergenceError, "finite time.* time 1.5708,"),
        (["x + sin(y)", "1"], [1, 0], dynamics.DivergenceError, "without bound"),
        (["1e9*(sin(y) - x)", "1"], [0, 0], dynamics.SizeError, "too stiff"),
        (["y", "1e6*(1 - x*x)*y - x"], [2, 0], dynamics.SizeError, "too stiff"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(field, start, error, reason):
    with pytest.raises(error, match=reason):
        simulate(Node(["x", "y"], field=field), start, 100)


def test_sliding_and_ever_faster_resets_are_refused():
    relay = Node(["x"], [Region("x < 0", ["1 + x*x"]), Region("x > 0", ["-1"])])
    with pytest.raises(dynamics.SlidingError, match="time 1,"):
        simulate(relay, [1], 5)
    ball = Node(["x", "v"], field=["v", "-1 - v**3"], resets=[Reset("x < 0", {"v": "-v/2"})])
    with pytest.raises(dynamics.AccumulationError):
        simulate(ball, [1, 0], 50)


@pytest.mark.parametrize(("size", "speed"), [(1e-12, 1), (1e9, 1e-10), (1, 1e12)])
def test_units_change_nothing(size, speed):
    def scaled(size, speed):
        v = f"(v/{size})"
        field = [f"{size}*{speed}*({v} - {v}**3/3 - w + 0.5)", f"{speed}*0.08*({v} + 0.7 - 0.8*w)"]
        return Node(["v", "w"], field=field)

    plain, other = scaled(1, 1), scaled(size, speed)
    assert abs(np.log2(other.scales.units / plain.scales.units / [size, 1])).max() <= 1
    orbit = find_orbit(other)
    assert orbit.period * speed == pytest.approx(39.474414980241754, rel=1e-10)
    assert orbit.exponent / speed == pytest.approx(-0.9705340539167014, rel=1e-8)


def test_a_looser_accuracy_takes_less_work_and_keeps_its_promise():
    system = ClusterSystem(models.van_der_pol())
    start = np.array([[2.0, 0.0]])
    exact = engine_for(system).flow(start, 50)
    rough = engine_for(system, 1e-5).flow(start, 50)
    assert rough.work < exact.work / 2
    assert rough.end == pytest.approx(exact.end, abs=1e-4)


def test_a_tangent_flow_stays_on_its_chaotic_path():
    system = ClusterSystem(models.lorenz())
    engine = engine_for(system)
    start = simulate(system, [1, 1, 20], 20).state
    path = engine.flow(start, 300)
    vector = engine.velocity(start).reshape(-1, 1) / system.units[:, None]
    engine.growths(path, system.parallel, np.array([0.0, 10.0]), vector)
    later = engine.velocity(engine.flow(start, 10).end).ravel() / system.units
    assert vector.ravel() == pytest.approx(later / abs(later).sum(), abs=1e-8)
    # Any vector turns to the most unstable direction, which only the last stretch of the path decides.
    ends = [np.ones((3, 1)), np.ones((3, 1))]
    for first, end in zip((0.0, 260.0), ends, strict=True):
        engine.growths(path, system.parallel, np.array([first, 300.0]), end)
    assert abs(ends[0]) == pytest.approx(abs(ends[1]), abs=1e-6)


def test_phases_that_are_carried_without_their_wraps_end_where_they_would():
    random = np.random.default_rng(4)
    weights = random_weights(random, 6)
    system = ClusterSystem(models.kuramoto(alpha=1.2), weights, sigma=-0.8, coupling="adjacency")
    start = random.uniform(-3, 3, (6, 1))
    stretch = engine_for(system).carry(start, 20, 4, Bundle(()), np.empty((0, 1)))
    path = engine_for(system).flow(start, 20, times=np.linspace(5, 20, 4))
    assert stretch.event_count == 0 < len(path.events)
    assert stretch.samples == pytest.approx(path.samples, abs=1e-10)


def test_a_reset_that_changes_the_motion_is_no_wrap():
    def phase(field, pairwise):
        return Node(["x"], field=[field], inputs={"u": pairwise}, resets=[Reset("x > pi", ["x - 2*pi"])])

    assert phase("2 + cos(x) + u", "sin(x_j - x)").wraps is not None
    assert phase("2 + cos(x/2) + u", "sin(x_j - x)").wraps is None
    assert phase("2 + u", "x*sin(x_j)").wraps is None
    assert not phase("2 + u", "x*sin(x_j)").output_jumps
    assert phase("2 + u", "sin((x_j - x)/2)").output_jumps
