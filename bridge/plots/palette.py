"""Colours that people with any common colour blindness can tell apart."""

from typing import Any

import numpy as np

import symmetry

# Paul Tol's "muted" scheme for states, and Okabe and Ito's for the clusters within one, so that the two never mix.
STATES = "#332288", "#CC6677", "#117733", "#DDCC77", "#AA4499", "#44AA99", "#882255", "#88CCEE", "#999933"
CLUSTERS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"
LAYERS = "#555555", "#EE7733", "#0077BB", "#CC3311", "#009988", "#EE3377", "#33BBEE"  # after Tol's "vibrant" scheme
INK, GREY, PALE = "#222222", "#888888", "#DDDDDD"
STABLE = "#CFE5F5"  # shades a region of stability
_FIRST_COLOUR = {"A": 0, "L": 3, "B": 7}  # so that the first few labels of each kind differ from the others'


def state_colour(label: str | None) -> str:
    """Return the colour that every picture gives to the state with a catalogue label.

    It depends on the label alone. L1, which is usually global synchrony, is black, and a state with no label is grey.
    """
    if not label or label[0] not in _FIRST_COLOUR or not label[1:].isdecimal():
        return GREY
    return INK if label == "L1" else STATES[(int(label[1:][-9:]) - 1 + _FIRST_COLOUR[label[0]]) % len(STATES)]


def cluster_colour(cluster: int) -> str:
    """The colour of a cluster, by its number in the state."""
    return CLUSTERS[cluster % len(CLUSTERS)]


def cluster_ranks(state: "symmetry.ClusterState") -> Any:
    """Each cluster's place among those of two or more nodes, which picks its colour; -1 for a lone node."""
    return np.where(state.sizes > 1, np.cumsum(state.sizes > 1) - 1, -1)


def layer_colour(layer: int) -> str:
    """The colour of a layer, by its place in the network."""
    return LAYERS[layer % len(LAYERS)]


def channels(colour: str) -> list[float]:
    """The red, green and blue of a colour, each from 0 to 1."""
    return [level / 255 for level in bytes.fromhex(colour[1:])]


def lettering_on(colour: str) -> str:
    """Black or white, whichever reads better on a colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 125 else "#FFFFFF"
