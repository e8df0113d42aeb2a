"""Where synchrony is stable, by the master stability function."""

import networkx as nx
import numpy as np
import pytest

import bridge
import symmetry
from bridge.core import spectra
from dynamics import Node, Region, models

RING = symmetry.load("balanced-ring:31", coupling="adjacency")
RESTING = Node(["v", "w"], [Region(field=["-v - w", "v - w"])])


def synchrony(network, node, sigma):
    return bridge.stability(symmetry.cluster_state(network, "sync"), node, sigma=sigma, effort=0.3)[0]


def assert_borders_are_real(network, node, result):
    """The multipliers of the blocks agree just inside and just outside each end."""
    for low, high in result.sigma_intervals:
        for end, inward in (low, 1), (high, -1):
            assert synchrony(network, node, end + inward * 1e-6).stable
            assert end in result.sigma_range or not synchrony(network, node, end - inward * 1e-6).stable


@pytest.mark.parametrize(
    ("alpha", "border"), [(0.1, -2.7444998827), (0.2, -0.6434211437), (0.3, -0.2845699414), (0.4, -0.1669569523)]
)
def test_the_stable_interval_of_the_alpha_synapse(alpha, border):
    result = bridge.msf(models.integrate_and_fire(alpha=alpha), [-3, 0.1], coupling="adjacency")
    assert result.stable_intervals == [(pytest.approx(border, abs=1e-8), 0)]


def test_the_balanced_ring_has_the_borders_and_verdicts_of_the_paper(cli):
    arguments = ["msf", "balanced-ring:31", "--coupling=adjacency", "--model=integrate-and-fire", "--real=-0.3:0.1:5"]
    document = cli(*arguments, "--imag", "0:0.1:2", "--json").json
    assert document["sigma_intervals"] == [[pytest.approx(-0.0541439349, abs=1e-9), 0]]
    assert np.array(document["values"])[:, 2] == pytest.approx([-0.0147368149, -0.0164294428], abs=1e-9)
    assert "-0.05414393486 to 0" in cli(*arguments).out
    leading = [synchrony(RING, models.integrate_and_fire(), sigma).leading for sigma in (-0.1, -0.025, 0.1)]
    assert leading == pytest.approx([-1.33715983, 0.99507242, 1.30804455], abs=1e-8)


def test_the_five_node_network_has_two_intervals():
    result = bridge.msf(models.morris_lecar(), [-0.3, 0.9], network=symmetry.load("five-node"))
    assert np.ravel(result.sigma_intervals) == pytest.approx([-0.0230304, 0, 0.1813531017, 0.3], abs=1e-7)


def test_a_directed_ring_has_complex_eigenvalues():
    network, node = symmetry.Network(np.roll(np.eye(5), 1, axis=0)), models.morris_lecar()
    result = bridge.msf(node, [-1, 2], network=network)
    assert result.eigenvalues.imag.any()
    assert result.sigma_intervals
    assert_borders_are_real(network, node, result)


def test_under_adjacency_coupling_the_orbit_depends_on_the_row_sum():
    network, node = symmetry.load("ring:5", coupling="adjacency"), models.integrate_and_fire()
    result = bridge.msf(node, [-0.05, 0.2], network=network, sigma=0.02)
    verdict = synchrony(network, node, 0.02)
    assert result.orbit.period == pytest.approx(verdict.period) != pytest.approx(3.5425361984, abs=1e-3)
    assert result.sigma_intervals
    assert_borders_are_real(network, node, result)
    with pytest.raises(symmetry.InputError, match="cannot stay synchronised"):
        bridge.msf(node, [0, 1], network=symmetry.load("path:3", coupling="adjacency"))


def test_a_disconnected_network_never_synchronises():
    network = symmetry.Network(np.kron(np.eye(2), [[0, 1], [1, 0]]))
    assert bridge.msf(models.absolute(), [-1, 1], network=network).sigma_intervals == []


@pytest.mark.parametrize("name", ["grid:9x11", "balanced-ring:31"])
def test_the_few_eigenvalues_of_a_large_network_give_the_same_intervals(monkeypatch, name):
    network, node = symmetry.load(name), models.morris_lecar()
    everything = bridge.msf(node, [-1, 3], network=network)
    monkeypatch.setattr(spectra, "LARGEST_DENSE", 10)
    few = bridge.msf(node, [-1, 3], network=network)
    assert len(few.eigenvalues) < len(everything.eigenvalues)
    assert np.ravel(few.sigma_intervals) == pytest.approx(np.ravel(everything.sigma_intervals), rel=1e-8)


def test_an_eigenvalue_between_the_extremes_can_decide(monkeypatch):
    """Negative weights put the extremes in different stable intervals, and the middle one in the gap between."""
    basis = np.linalg.qr(np.column_stack([np.ones(12), np.random.default_rng(0).normal(size=(12, 11))]))[0]
    laplacian = basis @ np.diag([0, -0.1, -0.09, -0.08, -0.07, -0.06, 0.6, 2.6, 2.7, 2.8, 2.9, 3]) @ basis.T
    monkeypatch.setattr(spectra, "LARGEST_DENSE", 10)
    result = bridge.msf(models.morris_lecar(), [-1, 1], network=symmetry.Network(-laplacian, entries="weights"))
    assert result.sigma_intervals == [pytest.approx((0.5440593052 / 0.6, 0.1151517778 / 0.1))]


@pytest.mark.realdata
def test_the_power_grid_needs_two_eigenvalues(shared):
    result = bridge.msf(models.morris_lecar(), [-0.5, 2], network=symmetry.load(shared / "networks" / "power.gml"))
    assert result.eigenvalues == pytest.approx([7.592122e-4, 20.109616], rel=1e-6)
    assert result.sigma_intervals[1][0] == pytest.approx(0.5440593052 / 7.592122e-4, rel=1e-6)


def test_eigenvalues_of_very_different_sizes_are_all_resolved():
    """The stable interval of Morris-Lecar nodes begins at beta = 0.5440593052."""
    ring = bridge.msf(models.morris_lecar(), [0, 1], network=symmetry.load("ring:10000"))
    assert ring.sigma_intervals == [(pytest.approx(1_378_118, rel=1e-6), ring.sigma_range[1])]
    weights = np.diag([1, 1e-7, 1], 1)
    weak = bridge.msf(models.morris_lecar(), [0, 1], network=symmetry.Network(weights + weights.T))
    assert weak.sigma_intervals == [(pytest.approx(0.5440593052e7, rel=1e-6), weak.sigma_range[1])]


def test_a_search_that_the_range_of_eigenvalues_cuts_short_says_so():
    weights = np.diag([1, 1e-10, 1], 1)
    result = bridge.msf(models.morris_lecar(), [0, 1], network=symmetry.Network(weights + weights.T))
    assert result.sigma_intervals == [] and "cut short" in result.notes[0]


def test_nodes_at_rest_need_no_links_but_can_be_driven_apart():
    pairs = symmetry.Network(np.kron(np.eye(2), [[0, 1], [1, 0]]))
    assert bridge.msf(RESTING, [-5, 5], network=pairs).sigma_intervals == [pytest.approx((-1, 2.5))]
    assert bridge.msf(RESTING, [-5, 5], network=symmetry.Network(np.zeros((3, 3)))).sigma_intervals == [(-5, 5)]


def test_an_equilibrium_that_depends_on_the_row_sum():
    """The trace of the Jacobian is -2 + sigma lambda, and lambda is 2 along synchrony and -1 across."""
    result = bridge.msf(RESTING, [-5, 5], network=symmetry.load("ring:3", coupling="adjacency"))
    assert result.sigma_intervals == [pytest.approx((-2, 1), abs=1e-6)]


def random_weights(random, kind):
    weights = random.uniform(0.5, 2, (5, 5)) * (random.random((5, 5)) < 0.6) * (1 - np.eye(5))
    if kind == "directed":
        return weights
    if kind == "feed-forward":
        return np.tril(weights) + np.eye(5, k=-1)
    weights = weights + weights.T + np.eye(5, k=1) + np.eye(5, k=-1)
    weights[:2, 2:] *= {"disconnected": 0, "weak links": 1e-3}[kind]
    weights[2:, :2] = weights[:2, 2:].T
    return weights


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["directed", "feed-forward", "disconnected", "weak links"])
@pytest.mark.parametrize("node", [models.morris_lecar(), RESTING], ids=["cycle", "rest"])
def test_msf_and_stability_agree_on_synchrony(node, kind, seed):
    random = np.random.default_rng(seed)
    network = symmetry.Network(random_weights(random, kind) * (1e-14, 1, 1e12)[seed], entries="weights")
    result = bridge.msf(node, [-3, 3], network=network)
    state = symmetry.cluster_state(network, "sync")
    start = np.tile(result.orbit.state, (5, 1))
    ends = np.unique([*result.sigma_range, *np.ravel(result.sigma_intervals)])
    near_ends = np.outer(ends[1:-1], [1 - 1e-3, 1 + 1e-3]).ravel()
    for sigma in (*near_ends[near_ends != 0], *random.uniform(ends[:-1], ends[1:])):
        verdicts = bridge.stability(state, node, sigma=sigma, start=start, period=result.orbit.period)
        verdict = (*verdicts, *verdicts.equilibria)[0]
        assert verdict.stable == any(low < sigma < high for low, high in result.sigma_intervals), sigma


def test_stuart_landau_has_its_closed_form_at_real_and_complex_beta():
    field = ["x - 3*y - (x**2 + y**2)*(x - 2*y)", "3*x + y - (x**2 + y**2)*(y + 2*x)"]
    node = Node(["x", "y"], field=field, H=[[1, 1], [-1, 1]], start=[1, 0])
    result = bridge.msf(node, [-0.2, 0.3, 0.5, 2, 5, 150], [0, 0.7, -2])
    beta = result.real + 1j * result.imag[:, None]
    assert result.values == pytest.approx((-1 - beta + np.sqrt(1 + beta * (4 - beta))).real, abs=1e-8)
    assert result.stable_intervals == [pytest.approx((-0.2, 0), abs=1e-8), pytest.approx((1, 150), abs=1e-8)]


def test_a_nonlinear_input_acts_through_its_derivative_by_the_sender():
    """The exponent of phases with sine coupling is -beta cos(alpha)."""
    result = bridge.msf(models.kuramoto(alpha=1), [-1, 0.5, 2], [0, 1])
    assert result.values == pytest.approx(np.tile(-np.cos(1) * result.real, (2, 1)), abs=1e-9)


def test_a_synapse_under_adjacency_coupling_agrees_with_the_multipliers():
    field = ["v - v**3/3 - w + 0.5 + (-2 - v)*synapse", "0.08*(v + 0.7 - 0.8*w)"]
    node = Node(["v", "w"], field=field, inputs={"synapse": "1/(1 + exp(-5*v_j))"}, start=[-1, 1])
    pair = symmetry.load("path:2", coupling="adjacency")
    result = bridge.msf(node, [-0.05], network=pair, sigma=0.05)
    start = np.tile(result.orbit.state, (2, 1))
    verdict = bridge.stability(symmetry.cluster_state(pair, "sync"), node, sigma=0.05, start=start)[0]
    assert result.values[0, 0] == pytest.approx(verdict.transverse[0].exponents[0].real, abs=1e-8)
    with pytest.raises(bridge.UsageError, match=r"does not apply.*different inputs"):
        two = Node(["v"], field=["1 + gap + synapse"], inputs={"gap": "v_j", "synapse": "sin(v_j)"})
        bridge.msf(two, [0, 1], network=symmetry.Network({"gap": pair.weights, "synapse": pair.weights}))


def test_an_expander_needs_no_factorising(monkeypatch):
    network = symmetry.Network(nx.random_regular_graph(6, 700, seed=0))
    monkeypatch.delattr(spectra.linalg, "splu")
    found = spectra.transverse_spectrum(network.matrix, 0, directed=False).known
    assert found == pytest.approx(np.linalg.eigvalsh(network.matrix.toarray())[[1, -1]], rel=1e-10)


def test_where_plain_lanczos_fails_the_matrix_is_factorised(monkeypatch):
    monkeypatch.setattr(spectra, "NARROW", 0)
    monkeypatch.setattr(spectra, "LANCZOS_RESTARTS", 1)
    found = spectra.transverse_spectrum(symmetry.load("ring:1000").matrix, 0, directed=False).known
    assert found == pytest.approx([2 - 2 * np.cos(2 * np.pi / 1000), 4], rel=1e-9)


def test_an_interval_says_that_it_ends_where_the_search_did(cli):
    printed = cli("msf", "five-node", "--model", "morris-lecar", "--real", "-0.3:3:2").out
    assert "sigma: -0.02303035556 to 0, 0.1813531017 to 1 (where the search ended)\n" in printed


def test_types_with_one_model_and_layers_with_one_output_are_added_up():
    ring = np.roll(np.eye(4), 1, axis=0)
    layers = {"near": ring + ring.T, "far": 0.5 * ring @ ring}
    node = models.morris_lecar()
    expected = bridge.msf(node, [-1, 3], network=symmetry.Network(sum(layers.values()))).sigma_intervals
    network = symmetry.Network(layers, types=["E", "E", "E", "I"])
    assert bridge.msf({"E": node, "I": node}, [-1, 3], network=network).sigma_intervals == expected != []
    with pytest.raises(bridge.UsageError, match=r"does not apply.*models differ"):
        bridge.msf({"E": node, "I": models.absolute()}, [0, 1], network=network)
    with pytest.raises(bridge.UsageError, match=r"does not apply.*adjacency"):
        bridge.msf(node, [0, 1], network=network.with_coupling({"far": "adjacency", "near": "laplacian"}))
    with pytest.raises(bridge.UsageError, match="one sigma"):
        bridge.msf(node, [0, 1], network=network, sigma={"near": 1, "far": 2})


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"real": np.zeros(100_000), "imag": np.zeros(100_000)}, "at most 25,000,000"),
        ({"network": symmetry.cluster_state(RING, "sync")}, "got a ClusterState"),
        ({"network": "five-node"}, "got a str"),
        ({"node": "absolute"}, "Expected a node"),
        ({"time": -1}, "positive"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        bridge.msf(**{"node": models.absolute(), "real": [0, 1], **arguments})


@pytest.mark.parametrize("axis", ["1", "a:b:3", "0:1:0", "0:inf:3", "0:1:2:3"])
def test_a_faulty_range_is_bad_input(cli, axis):
    assert cli("msf", "--model", "absolute", "--real", axis).status == 2
