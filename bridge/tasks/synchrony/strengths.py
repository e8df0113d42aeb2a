"""From the stable values of beta and a network's eigenvalues to the stable values of sigma."""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from dynamics import ClusterSystem
from dynamics.interface import Floats, Intervals, MasterFunction, RunOptions, StableSet, stable_strengths

from ...core.spectra import Spectrum, transverse_spectrum
from ..scans.running import scan
from .applicability import Synchrony

Range = tuple[float, float]

# An interval whose ends agree to this share is what rounding leaves of none.
SLIVER = 1e-12


@dataclass
class Search:
    """``stable_betas`` are the function's stable intervals within ``betas``. ``system`` is the synchronous one."""

    sync: Synchrony
    system: ClusterSystem
    function: MasterFunction
    betas: Range
    stable_betas: StableSet
    options: RunOptions
    notes: list[str] = field(default_factory=list)

    @functools.cached_property
    def spectrum(self) -> Spectrum:
        network = self.sync.state.network
        return transverse_spectrum(network.matrix, self.sync.row_sum, directed=network.directed)

    @functools.cached_property
    def sigma_range(self) -> Range:
        """Sigma runs as far as keeps the smaller of the two extreme eigenvalues, times sigma, within ``betas``."""
        known = self.spectrum.known
        largest = float(abs(known).max(initial=0)) or 1.0
        divisor = largest
        if len(known) and not self.sync.row_sum:
            divisor = min(known[0], known[-1], key=abs).real or largest
        wanted = np.sort(np.divide(self.betas, divisor))
        largest_beta = max(self.function.largest_beta_sought, *map(abs, self.betas))
        first, last = np.clip(wanted, -largest_beta / largest, largest_beta / largest).tolist()
        if not np.allclose(wanted, [first, last], rtol=SLIVER, atol=0):
            self.notes.append(
                f"The search for sigma was cut short where beta reaches {largest_beta:.3g} for the largest eigenvalue, "
                "since the eigenvalues span so wide a range."
            )
        return first + 0.0, last + 0.0

    def stable_sigmas(self) -> StableSet:
        first, last = self.sigma_range
        known = self.spectrum.known
        if first == last:
            return StableSet.exact([])
        if self.sync.row_sum:
            return self._by_following_the_motion()
        if not known.all() and not self._is_stable_uncoupled:
            self.notes.append(
                "A transverse eigenvalue is zero, as in a disconnected network, so synchrony is at best marginal."
            )
            return StableSet.exact([])
        if not known.any():
            return StableSet.exact([(first, last)])
        if known.imag.any():
            return self.function.stable_set(first, last, self.spectrum.distinct)
        return self._by_real_eigenvalues()

    @functools.cached_property
    def _is_stable_uncoupled(self) -> bool:
        """Whether lone nodes come together, as they do at rest. On a cycle they keep their difference of phase."""
        return self.function.is_negative_at_zero()

    def _by_following_the_motion(self) -> StableSet:
        self.notes.append(
            f"The rows sum to {self.sync.row_sum:.6g}, so the synchronous motion changes with sigma. The values are "
            f"for sigma = {self.system.sigma:g}, and the intervals of sigma come from following that motion."
        )
        orbit = self.function.orbit
        found: Intervals = []
        if orbit is None or orbit.period is None:
            self.spectrum.learn_all(self.sync.row_sum)
            afresh = stable_strengths(
                self.function, self.system, self.spectrum.distinct, self.sigma_range, self.options
            )
            if orbit is None:
                return afresh
            found += afresh.intervals
        diagram = scan(self.sync.state, self.system.node, vary={"sigma": self.sigma_range}, jobs=1)
        found += itertools.chain(*diagram.stable_intervals.values())
        return StableSet.exact(_union(found))

    def _by_real_eigenvalues(self) -> StableSet:
        """Each eigenvalue rules out the sigmas that put it in a gap between stable intervals of beta.

        Only eigenvalues that could fall in a gap for a sigma that is still allowed are sought.
        """
        spectrum = self.spectrum
        corners = np.outer(self.sigma_range, spectrum.known.real[[0, -1]])
        stable = self._stable_betas_over(float(corners.min()), float(corners.max()))
        gaps = np.array([-math.inf, *itertools.chain(*stable.intervals), math.inf]).reshape(-1, 2)
        while True:
            eigenvalues = spectrum.known.real[spectrum.known != 0]
            barred = np.sort(gaps[:, None, :] / eigenvalues[:, None], axis=2).reshape(-1, 2)
            allowed = _without(self.sigma_range, barred)
            windows = (window for sigmas in allowed for gap in gaps[1:-1] for window in _windows(gap, sigmas))
            if not any(spectrum.learn_within(*window) for window in windows):
                break
        errors = [(_error(low, stable, eigenvalues), _error(high, stable, eigenvalues)) for low, high in allowed]
        return StableSet(allowed, errors, stable.is_doubtful)

    def _stable_betas_over(self, least: float, most: float) -> StableSet:
        """Extend what is known within ``betas`` to a wider range."""
        low, high = self.betas
        stable = self.stable_betas
        if least < low and not math.isclose(least, low, rel_tol=SLIVER):
            stable = self._joined(self.function.stable_set(least, low), stable, low)
        if most > high and not math.isclose(most, high, rel_tol=SLIVER):
            stable = self._joined(stable, self.function.stable_set(high, most), high)
        return stable

    def _joined(self, left: StableSet, right: StableSet, joint: float) -> StableSet:
        """Two intervals that meet where their searches did are one, unless that is the neutral point of a cycle."""
        ends = [*itertools.chain(*left.intervals, *right.intervals)]
        errors = [*itertools.chain(*left.errors, *right.errors)]
        place = 2 * len(left.intervals)
        meet = 0 < place < len(ends) and ends[place - 1] == ends[place] == joint
        if meet and (joint or self._is_stable_uncoupled):
            del ends[place - 1 : place + 1]
            del errors[place - 1 : place + 1]
        return StableSet(_paired(ends), _paired(errors), left.is_doubtful or right.is_doubtful)


def _paired(ends: list[float]) -> Intervals:
    return list(zip(ends[::2], ends[1::2], strict=True))


def _error(sigma: float, betas: StableSet, eigenvalues: Floats) -> float:
    """The error of an end of sigma is that of the end of beta which gave it, over that eigenvalue."""
    causes = np.isclose(np.ravel(betas.intervals)[:, None] / eigenvalues, sigma, rtol=SLIVER, atol=0)
    errors = np.ravel(betas.errors)[:, None] / abs(eigenvalues)
    return float(errors[causes].max(initial=0))


def _windows(gap: Floats, sigmas: Range) -> Iterator[Range]:
    """The eigenvalues that some sigma of an interval would put in a gap, for each sign of sigma."""
    low, high = sigmas
    tiny = 1e-300  # stands for a sigma of zero, at which the window has no end
    for piece in ((low, min(high, -tiny)), (max(low, tiny), high)):
        if piece[0] < piece[1]:
            ratios = [beta / sigma for beta in gap.tolist() for sigma in piece]
            yield min(ratios), max(ratios)


def _without(whole: Range, barred: Floats) -> Intervals:
    """What is left of a range once closed intervals are taken out."""
    barred = barred[np.argsort(barred[:, 0])]
    lows = np.maximum(whole[0], np.append(-math.inf, np.maximum.accumulate(barred[:, 1])))
    highs = np.minimum(whole[1], np.append(barred[:, 0], math.inf))
    pairs = zip(lows.tolist(), highs.tolist(), strict=True)
    return [
        (low + 0.0, high + 0.0) for low, high in pairs if low < high and not math.isclose(low, high, rel_tol=SLIVER)
    ]


def _union(intervals: Intervals) -> Intervals:
    """Join the intervals that overlap."""
    joined: Intervals = []
    for low, high in sorted(intervals):
        if joined and low < joined[-1][1]:
            joined[-1] = (joined[-1][0], max(high, joined[-1][1]))
        else:
            joined.append((low, high))
    return joined
