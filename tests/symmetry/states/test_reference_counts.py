"""Groups and catalogues of published networks, against values that were computed apart from the product."""

import hashlib
import json

import numpy as np
import pytest

import symmetry

pytestmark = pytest.mark.realdata


def digest(number):
    return hashlib.sha256(symmetry.decimal(number).encode()).hexdigest()


def test_orders_orbits_and_classes_to_the_last_digit(shared):
    networks = json.loads((shared / "reference" / "networks.json").read_text())["networks"]
    assert len(networks) >= 13
    for name, expected in networks.items():
        network = symmetry.load(shared / "networks" / name, simple=True, variable=expected.get("variable"))
        group = symmetry.automorphisms(network)
        assert (digest(group.order), group.orbit_count) == (expected["order_sha256"], expected["orbits"]), name
        if "symmetry_classes" in expected:
            catalogue = symmetry.catalogue(network, kind="symmetry")
            assert catalogue.complete and digest(catalogue.class_count) == expected["symmetry_classes_sha256"], name


def test_weights_break_some_of_the_worms_symmetry(shared):
    group = symmetry.automorphisms(
        symmetry.load(shared / "networks" / "ConnOrdered_040903.mat", variable="Ag_t_ordered")
    )
    assert (group.order, group.orbit_count) == (51621307024205521354752000000, 247)


def test_every_reference_catalogue(shared):
    reference = json.loads((shared / "reference" / "catalogues.json").read_text())["networks"]
    assert len(reference) >= 14
    for name, expected in reference.items():
        weights = np.zeros((expected["nodes"],) * 2)
        for source, target, weight in expected["arcs"]:
            weights[target - 1, source - 1] = weight
        for coupling in expected.keys() & {"laplacian", "adjacency"}:
            catalogue = symmetry.catalogue(symmetry.Network(weights, coupling=coupling))
            found = {kind: [each.classes, each.partitions] for kind, each in catalogue.counts.items() if each.classes}
            assert catalogue.complete and found == expected[coupling], (name, coupling)


def test_ieee_118_has_five_states(shared, cli):
    found = cli("catalogue", shared / "networks" / "ieee118_edges.csv", "--simple", "--json").json
    assert found["complete"] and [state["conjugates"] for state in found["states"]] == ["1"] * 5
