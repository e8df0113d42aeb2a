"""The figures of global synchrony in integrate-and-fire networks."""

import numpy as np
from sheet import sheet

import bridge
import dynamics
import symmetry
from bridge import plots
from dynamics import models


def master_stability():
    figure, axes = sheet(2, 2, width=5, height=3.2)
    for ax, alpha, reach in zip(axes.flat, (0.1, 0.2, 0.3, 0.4), (6, 3.5, 3, 2.5), strict=True):
        real, imag = np.linspace(-3, 1.5, 300), np.linspace(-reach, reach, 300)
        result = bridge.msf(models.integrate_and_fire(alpha=alpha), real, imag, coupling="adjacency")
        plots.master_stability(result, ax=ax).set_title(rf"$\alpha$ = {alpha}")
        print(f"alpha = {alpha}: stable from beta = {result.stable_intervals[0][0]:.8f}")
    return figure


def ring_rasters():
    figure, axes = sheet(2, 3, width=4.6, height=3.2)
    ring, node = symmetry.load("balanced-ring:31", coupling="adjacency"), models.integrate_and_fire()
    region = bridge.msf(node, np.linspace(-0.35, 0.35, 200), np.linspace(-0.2, 0.2, 200), network=ring)
    start = dynamics.find_orbit(node).state + 1e-3 * np.random.default_rng(0).normal(size=(31, 4))
    for (above, below), sigma in zip(axes.T, (-0.1, -0.025, 0.1), strict=True):
        settled = bridge.simulate(ring, node, sigma=sigma, time=3000, start=start)
        run = bridge.simulate(ring, node, sigma=sigma, time=40, start=settled.state)
        plots.raster(run, ax=above).set_title(rf"$\sigma$ = {sigma}")
        plots.master_stability(region, sigma=sigma, ax=below)
    return figure
