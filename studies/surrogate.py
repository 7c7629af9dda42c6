"""A Gaussian process that stands in for one result of a plant, between the designs that have run.

The regression is scikit-learn's (Rasmussen and Williams 2006, algorithm 2.1). A search has too few
designs to fix the kernel by likelihood alone, so weak log-normal priors are put on it.

A plant's sizes must suit one another, so its cost has narrow valleys that run across the variables.
A length for each variable cannot describe those. So the model is fitted again, with a length for
each principal direction of its slopes too, and the more probable of the two fits is kept.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..materials.properties import Floats

# The median of each prior, the deviation of its logarithm, and the bounds. The results are
# standardised, and a length is a share of the region that the designs cover.
_VARIANCE = 4.0, 2.0, (1e-2, 1e4)
_LENGTH = 1.5, 0.8, (0.03, 100.0)
_SMOOTHNESS = 2.5  # The order of the Matérn kernel.
_NOISE = 1e-4, 3.0, (1e-8, 0.5)
_STEP = 0.01  # Over which the model's slopes are found.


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
        from sklearn.gaussian_process import GaussianProcessRegressor

        self._offset, self._scale = results.mean(), results.std() or 1.0
        self._places, self._results = places, (results - self._offset) / self._scale
        count = places.shape[1]
        self._axes = np.eye(count)
        fitted = _fit(places, self._results)
        if count > 1 and len(places) > count + 3:
            lowest = np.argsort(results, kind="stable")[: max(len(places) // 2, count + 2)]
            axes = np.hstack([self._axes, _principal_directions(fitted, places[lowest])]) / 2**0.5
            turned = _fit(places @ axes, self._results)
            if turned.log_marginal_likelihood_value_ > fitted.log_marginal_likelihood_value_:
                self._axes, fitted = axes, turned
        # The noise goes to `alpha`, so that a prediction is of the smooth part alone.
        noise = fitted.kernel_.k2.noise_level
        self.scatter = float(self._scale * np.sqrt(noise))
        self._process = GaussianProcessRegressor(fitted.kernel_.k1, alpha=noise, optimizer=None)
        self._process.fit(places @ self._axes, self._results)

    def predict(self, places: Floats) -> tuple[Floats, Floats]:
        """Return the expected result at each row of `places`, and its standard deviation."""
        mean, deviation = self._process.predict(places @ self._axes, return_std=True)
        return self._offset + self._scale * mean, self._scale * np.maximum(deviation, 1e-9)

    def assume(self, place: Floats) -> None:
        """Take the prediction at a place for a result, so that the next design goes elsewhere.

        This is the "kriging believer" of Ginsbourger, Le Riche and Carraro (2010).
        """
        self._results = np.append(self._results, self._process.predict(place[None] @ self._axes))
        self._places = np.vstack([self._places, place])
        self._process.fit(self._places @ self._axes, self._results)


def _fit(places: Floats, results: Floats) -> Any:
    """Return a Gaussian process with noise, and a length for each column of `places`."""
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    shape = kernels.Matern([_LENGTH[0]] * places.shape[1], _LENGTH[2], nu=_SMOOTHNESS)
    kernel = kernels.ConstantKernel(_VARIANCE[0], _VARIANCE[2]) * shape
    kernel += kernels.WhiteKernel(_NOISE[0], _NOISE[2])
    return GaussianProcessRegressor(kernel, optimizer=_most_probable).fit(places, results)


def _principal_directions(process: Any, places: Floats) -> Floats:
    """Return orthonormal columns, from where a model is flattest at some places to its steepest."""
    steps = _STEP * np.eye(places.shape[1])
    rises = np.array([process.predict(places + s) - process.predict(places - s) for s in steps])
    return np.asarray(np.linalg.eigh(rises @ rises.T)[1])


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
