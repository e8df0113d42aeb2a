"""Results show themselves briefly, and a user's text stays text."""

import numpy as np

import bridge
import dynamics
import symmetry


def test_every_main_object_has_a_short_repr_and_safe_html():
    network = symmetry.Network(1 - np.eye(3), nodes=["<script>", "=1+1", "a&b"], name="<b>net</b>")
    node = dynamics.models.absolute()
    node.description = "<img src=x>"
    states = symmetry.catalogue(network)
    verdicts = bridge.stability(states["A1"], node, sigma=0.1)
    diagram = bridge.scan(states["A1"], node, vary={"sigma": (0.1, 0.2)}, jobs=1)
    naming = [network, symmetry.automorphisms(network), states, states["A2"], verdicts, verdicts[0], diagram]
    naming.append(bridge.analyse(network))
    for result in (*naming, symmetry.block_diagonalise(states["A2"]), node, verdicts[0].orbit):
        html = result._repr_html_()
        assert (
            len(repr(result)) < 160 and "<table" in html and not any(tag in html for tag in ("<script", "<b>", "<img"))
        )
        assert "&lt;script&gt;" in html or all(result is not each for each in naming)


def test_a_vast_catalogue_shows_its_first_rows():
    html = symmetry.catalogue(symmetry.load("star:300"), kind="symmetry")._repr_html_()
    assert html.count("<tr>") == 14 and len(html) < 5000
