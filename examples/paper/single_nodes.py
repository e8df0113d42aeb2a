"""The figures of one node."""

import numpy as np
from sheet import sheet

import dynamics
from bridge import plots
from dynamics import models


def firing_patterns():
    figure, axes = sheet(2, 2, width=5, height=3.4)
    settings = [{}, {"aw": 0.08}, {"kappa": 2, "tau": 75}, {"kappa": 1.9, "tau": 75}]
    for ax, setting in zip(axes.flat, settings, strict=True):
        orbit = dynamics.find_orbit(models.integrate_and_fire_planar(**setting))
        plots.phase_plane(orbit, ax=ax).set_title(f"spikes: {orbit.spikes.sum()}, period: {orbit.period:.4f}")
        print(f"Planar integrate-and-fire {setting}: {orbit.spikes.sum()} spikes, period {orbit.period:.8f}")
    return figure


def tonic_exponent():
    """Each orbit starts the search for the next, so the tonic one is followed past its period doubling."""
    values, orbits = np.linspace(0, 0.1, 41), [dynamics.find_orbit(models.integrate_and_fire_planar())]
    for value in values[1:]:
        node = models.integrate_and_fire_planar(aw=value)
        orbits.append(dynamics.find_orbit(node, orbits[-1].state, period=orbits[-1].period))
    figure, (above, below) = sheet(2, height=2.4)
    above.plot(values, [orbit.exponent for orbit in orbits])
    above.axhline(0, color="grey", lw=0.6)
    below.plot(values, [orbit.period for orbit in orbits], "--")
    above.set(ylabel="Re r")
    below.set(xlabel="$a_w$", ylabel="period")
    return figure


def absolute():
    figure, ax = sheet()
    plots.phase_plane(models.absolute(), ax=ax)
    return figure


def morris_lecar():
    """The cycle with the three equilibria. The separatrix is the edge of the rest state's basin."""
    figure, ax = sheet()
    node = models.morris_lecar()
    v, w = np.meshgrid(np.linspace(0, 0.85, 150), np.linspace(-0.1, 0.7, 150))
    points = np.column_stack([v.ravel(), w.ravel()])
    ends = np.array([dynamics.simulate(node, point, 60, samples=0).state[0] for point in points])
    ax.contourf(v, w, (ends[:, 0] < 0.2).reshape(v.shape), [0.5, 1.5], colors=["#E8F1F8"])
    ax.set(xlim=(0, 0.85), ylim=(-0.1, 0.7))
    plots.phase_plane(node, ax=ax)
    for guess, fill in (([0.1, 0], "black"), ([0.2, 0.05], "grey"), ([0.55, 0.4], "white")):
        rest = dynamics.find_orbit(node, guess)
        assert rest.period is None
        ax.plot(*rest.state[0], "o", color="black", markerfacecolor=fill, zorder=4)
    ax.set_title("Shaded: the basin of the rest state")
    return figure
