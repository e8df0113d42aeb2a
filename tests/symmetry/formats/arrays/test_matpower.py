"""MATPOWER cases."""

import numpy as np
import pytest
from scipy.io import savemat

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs, layer_arcs, remarks, saved

CASE = """function mpc = case4
% mpc.branch = [ 1 2 ];
%{
mpc.bus = [ 9 ];
%}
mpc.version = '2';
mpc.bus = [  %% in kW
    10  3  0  0  0  0  1  1  0  135/sqrt(3)  1  1.1  0.9;
    30  1  0  0  0  0  1  1  0  135/sqrt(3)  1  1.1  0.9
    20, 2, 0, 0, 0, 0, 1, 1, 0, 135/sqrt(3), ... and so on
        1, 1.1, 0.9;
    40  1  0  0  0  0  1  1  0  135/sqrt(3)  1  1.1  0.9;
];
mpc.gen = [ 10 0 0 0 0 1 100 1 0 0; 20 0 0 0 0 1 100 0 0 0 ];
mpc.branch = [
    10  20  0  0.5   0  0  0  0  0  0  1  -360  360;
    20  10  0  0.25  0  0  0  0  0  0  1  -360  360;
%   10  30  0  0.5   0  0  0  0  0  0  1  -360  360;
    30  20  0  0.1   0  0  0  0  0  0  1  -360  360;
    30  40  0  0.1   0  0  0  0  0  0  0  -360  360;
];
mpc.bus_name = { 'North'; 'South'; 'East'; 'West' };
"""
IN_SERVICE = {(10, 20): 2, (30, 20): 1}


def test_branches_in_service_add_up(read):
    network = read(CASE)
    assert (network.nodes, arcs(network)) == ((10, 30, 20, 40), IN_SERVICE)
    assert all(option in remarks(network) for option in ("--layers status", "--weight", "--types"))


def test_what_the_notes_name_can_be_used(read):
    assert arcs(read(CASE, weight="susceptance")) == {(10, 20): 6, (30, 20): 10}
    assert layer_arcs(read(CASE, layers="status")) == {"on": IN_SERVICE, "off": {(30, 40): 1}}
    assert read(CASE, types="type").types == ("reference", "PQ", "PV", "PQ")
    assert read(CASE, types="role").types == ("generator", "load", "load", "load")


def test_a_change_of_units_is_passed_over(read):
    text = CASE + "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;\nmpc.bus(:, [PD, QD]) = 0;\n"
    assert arcs(read(text)) == IN_SERVICE
    assert "Line 23 changes the values" in remarks(read(text, weight="x"))


def test_the_first_version_has_no_struct(read):
    assert arcs(read(CASE.replace("mpc.", "").replace("mpc =", "[baseMVA, bus, gen, branch] ="))) == IN_SERVICE


@pytest.mark.parametrize("nest", [lambda case: {"mpc": case}, dict])
def test_a_saved_case(read, nest):
    case = {"bus": np.array([[5, 1], [6, 1], [7, 4]]), "branch": np.array([[5, 6, 0, 0.1], [6, 7, 0, 0.1]])}
    network = read(saved(savemat, nest(case)))
    assert (network.nodes, arcs(network)) == ((5, 6, 7), {(5, 6): 1})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASE + "mpc.branch(4, BR_STATUS) = 1;", "Line 23 computes or changes the table branch"),
        (CASE + "mpc.branch(:, 11) = 1;", "Line 23 computes"),
        (CASE + "mpc.branch(2, :) = [];", "Line 23 computes"),
        (CASE + "mpc.branch = [mpc.branch; 10 40];", "Line 23 computes"),
        (CASE.replace("360;\n];", "360;\n]';"), "Line 15 computes"),
        ("function mpc = mine\nmpc = loadcase('case9');\n", "needs the tables"),
        (CASE.replace("30  40", "30  50"), "Line 20 names the bus 50"),
        (CASE.replace("    40  1", "    30  1"), "distinct"),
        (CASE.replace("0.25  0", "0.25"), "ragged: line 17"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
