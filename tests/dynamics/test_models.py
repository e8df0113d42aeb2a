"""Defining nodes, in Python and in TOML."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from dynamics import ModelError, Node, Region, Reset, find_orbit, models
from dynamics.nodes.files import node_from
from tests.dynamics import oracle

SAMPLE = Path(__file__).parents[1] / "samples" / "model_v1.toml"


def planar(*regions, **options):
    return Node(["v", "w"], regions, **{"parameters": {"a": 2}} | options)


@pytest.mark.parametrize("name", oracle.MODELS)
def test_built_in_fields_match_their_equations(name):
    node, model = models.load(name), oracle.MODELS[name]
    points = np.random.default_rng(0).uniform(-2, 0.99 if model.reset else 2, (200, node.dimension))
    expected = np.array(model.field(points.T, np.searchsorted(model.levels, points[:, 0]))).T
    assert node.field(points) == pytest.approx(expected, abs=1e-13)
    assert np.argwhere(node.H).tolist() == [[0, model.output]]


@pytest.mark.parametrize("name", models.names())
def test_a_node_survives_pickling_and_its_own_document(name):
    node = models.load(name)
    point, change = np.full(node.dimension, 0.2), {next(iter(node.parameters)): 1.5}
    for copy in pickle.loads(pickle.dumps(node)), node_from(node.document(), "other"):
        assert copy == node != node.with_parameters(**change)
        assert (copy.with_parameters(**change).field(point) == node.with_parameters(**change).field(point)).all()


def test_the_sample_file_is_the_integrate_and_fire_neuron():
    node = models.load(SAMPLE)
    assert find_orbit(node).period == pytest.approx(3.5425361984, abs=1e-9)
    assert (node.H == models.integrate_and_fire().H).all()


def test_matrices_and_expressions_say_the_same():
    by_matrix = planar(Region(A=[["a**2", -1], [0, "sqrt(a)"]], c=["1/a", 0]), H=np.array([[0, 3], [0, 0]]))
    by_text = planar(Region(field={"w": "w*sqrt(a)", "v": "(a**3*v + 1)/a - w"}), output={"v": "3*w"})
    assert by_matrix.field([1, 2]) == pytest.approx(by_text.field([1, 2]))
    assert (by_matrix.H == by_text.H).all()


def test_a_rotated_model_has_the_same_orbit():
    v, w = "(0.6*x + 0.8*y)", "(0.6*y - 0.8*x)"
    recovery = f"({v} - 0.1 - 0.5*({w} + 0.1))"

    def region(where, voltage):
        return Region(where, [f"0.6*({voltage}) - 0.8*{recovery}", f"0.8*({voltage}) + 0.6*{recovery}"])

    orbit = find_orbit(Node(["x", "y"], [region(f"{v} < 0", f"-{v} - {w}"), region("3*x >= -4*y", f"{v} - {w}")]))
    assert (orbit.period, orbit.exponent) == pytest.approx((8.4313213897, -0.1531487732), abs=1e-9)


@pytest.mark.parametrize(
    ("conditions", "fault"),
    [
        (["v < 0", "v > 1"], "gap"),
        (["v < 0", "v > 1e-7"], "gap"),
        (["v < 1", "v > 0"], "overlap"),
        (["v < 0", "w > 0"], "gap|overlap"),
        (["v < 0", "v > 0 and w > 0", "v > 0 and w < -v"], "gap"),
        (["v < w", "v > w", "v > 50 and w > 50 and v + w < 101"], "overlap"),
        ([(), "v > 0"], "overlap"),
    ],
)
def test_regions_must_tile(conditions, fault):
    with pytest.raises(ModelError, match=fault):
        planar(*(Region(where, [0, 0]) for where in conditions))


def test_regions_need_not_cover_what_lies_beyond_a_threshold():
    node = planar(Region("v < 1", [1, 0]), resets=[Reset("v >= 1", {"v": 0})])
    assert np.isnan(node.field([[0.5, 0], [1.5, 0]])[:, 0]).tolist() == [False, True]


def test_changing_a_parameter_checks_the_regions_again():
    node = planar(Region("v < a", [0, 0]), Region("v > 2", [0, 0]))
    with pytest.raises(ModelError, match="overlap"):
        node.with_parameters(a=3)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("mod(v, 1)", "only a map"),
        ("v_j", "only in an input"),
        ("v*w/(a - 2)", "division by zero"),
        ("v + " * 600 + "v", "longer than 2000"),
        ("-" * 1900 + "v", "nested too deeply"),
        ("a^2", r"\*\*"),
        ("b*v", '"b" is not among'),
        ("v +", "well-formed"),
        ("open('x')", "only numbers"),
        ("a.real", "only numbers"),
        ("[a][0]", "only numbers"),
        ("9**9**9**9", "cannot be worked out"),
        ("v/(a - 2)", "division by zero"),
        ("sqrt(-a)", "cannot be worked out"),
        ("sqrt(a, a)", "cannot be worked out"),
        ("(" * 500 + "v" + ")" * 500, "well-formed"),
        (True, "number"),
    ],
)
def test_bad_expressions_are_refused(text, reason):
    with pytest.raises(ModelError, match=reason):
        planar(Region(field=[text, 0]))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("format_version = 1", "format_version = 3", "format version 3"),
        ("variables", "variable", 'unknown key "variable"'),
        ("[[reset]]", "[reset]", r"\[\[reset\]\]"),
        ('when = "v >= vth"', 'when = "v == vth"', "inequalities"),
        ('when = "v >= vth"', 'when = "v > vth and w > 0"', "single inequality"),
        ('v = "vr"', 'x = "vr"', 'unknown variable "x"'),
        ("vth = 1", 'vth = "one"', "vth"),
        ("vth = 1", "vth = 1\nsigma = 2", "coupling strength"),
        ("vth = 1", "vth = 1\nv = 2", "used twice"),
        ("vth = 1", "vth = ", "not valid TOML"),
        ('v = "s"', 'v = "s + 1"', "constant term"),
        (", 0.53]", "]", "shape"),
        (', "-alpha*u"]', "]", "4 entries"),
    ],
)
def test_a_faulty_file_is_refused_by_name(tmp_path, old, new, reason):
    path = tmp_path / "faulty.toml"
    path.write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(ModelError, match=f"faulty.toml.*{reason}"):
        models.load(path)


def test_unknown_models_and_parameters_list_the_known_ones():
    with pytest.raises(ModelError, match="morris-lecar"):
        models.load("hodgkin")
    with pytest.raises(ModelError, match="vbar, wbar, g"):
        models.absolute(h=1)
