import numpy as np
import pytest
from scipy.stats import qmc

from flowsheet.studies.surrogate import Surrogate


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("across", [(1, 0, 0), (0.6, -0.8, 0), (2 / 3, -2 / 3, 1 / 3)])
def test_a_narrow_valley_is_learnt_whichever_way_it_runs(across):
    def valley(places):
        return np.hypot((places - 0.5) @ across, 0.1)

    known, unknown = np.split(qmc.Halton(3, rng=0).random(230), [30])
    expected, _ = Surrogate(known, valley(known)).predict(unknown)
    assert np.std(expected - valley(unknown)) < 0.1 * np.std(valley(unknown))
