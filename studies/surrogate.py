"""A Gaussian process that stands in for one result of a plant, between the designs that have run.

The regression is scikit-learn's (Rasmussen and Williams 2006, algorithm 2.1). A search has too few
designs to fix the kernel by likelihood alone, so weak log-normal priors are put on it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..materials.properties import Floats

# The median of each prior, the deviation of its logarithm, and the bounds. The results are
# standardised, and a length is a share of the region that the designs cover.
_VARIANCE = 4.0, 2.0, (1e-2, 1e4)
_LENGTH = 1.5, 0.5, (0.03, 100.0)
_SMOOTHNESS = 2.5  # The order of the Matérn kernel.
_NOISE = 1e-4, 3.0, (1e-8, 0.5)


class Surrogate:
    """A smooth model of a result, which knows its own error and how noisy the result is.

    Parameters
    ----------
    places : ndarray
        A row of coordinates for each design, scaled so that the designs span about 1.
    results : ndarray
        The result of each design, in any unit.

    Attributes
    ----------
    scatter : float
        The standard deviation of the results about the smooth model, in their unit.

    Examples
    --------
    >>> import numpy as np
    >>> from flowsheet.studies.surrogate import Surrogate
    >>> places = np.linspace(0, 1, 7)[:, None]
    >>> mean, deviation = Surrogate(places, places[:, 0] ** 2).predict(np.array([[0.4]]))
    >>> round(mean.item(), 2)
    0.16
    """

    def __init__(self, places: Floats, results: Floats) -> None:
        from sklearn.gaussian_process import GaussianProcessRegressor, kernels

        self._offset, self._scale = results.mean(), results.std() or 1.0
        self._places, self._results = places, (results - self._offset) / self._scale
        count = places.shape[1]
        shape = kernels.Matern([_LENGTH[0]] * count, _LENGTH[2], nu=_SMOOTHNESS)
        kernel = kernels.ConstantKernel(_VARIANCE[0], _VARIANCE[2]) * shape
        kernel += kernels.WhiteKernel(_NOISE[0], _NOISE[2])
        fitted = GaussianProcessRegressor(kernel, optimizer=_most_probable)
        found = fitted.fit(places, self._results).kernel_
        # The noise goes to `alpha`, so that a prediction is of the smooth part alone.
        noise = found.k2.noise_level
        self.scatter = float(self._scale * np.sqrt(noise))
        self._process = GaussianProcessRegressor(found.k1, alpha=noise, optimizer=None)
        self._process.fit(places, self._results)

    def predict(self, places: Floats) -> tuple[Floats, Floats]:
        """Return the expected result at each row of `places`, and its standard deviation."""
        mean, deviation = self._process.predict(places, return_std=True)
        return self._offset + self._scale * mean, self._scale * np.maximum(deviation, 1e-9)

    def assume(self, place: Floats) -> None:
        """Take the prediction at a place for a result, so that the next design goes elsewhere.

        This is the "kriging believer" of Ginsbourger, Le Riche and Carraro (2010).
        """
        self._results = np.append(self._results, self._process.predict(place[None]))
        self._places = np.vstack([self._places, place])
        self._process.fit(self._places, self._results)


def _most_probable(misfit: Callable[[Floats], Any], start: Floats, bounds: Floats) -> Any:
    """Return the logarithms of the kernel's parameters that best suit the data and the priors."""
    from scipy.optimize import minimize

    widths = np.array([_VARIANCE[1], *[_LENGTH[1]] * (len(start) - 2), _NOISE[1]])

    def with_priors(logarithms: Floats) -> tuple[float, Floats]:
        value, gradient = misfit(logarithms)
        departures = (logarithms - start) / widths
        return value + departures @ departures / 2, gradient + departures / widths

    found = minimize(with_priors, start, jac=True, bounds=bounds, options={"ftol": 1e-5})
    return found.x, found.fun
