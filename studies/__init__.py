"""Many runs of one flowsheet: sweeps, optimisation and uncertainty."""

from .folder import open_study
from .optimization import optimize
from .sampling import uncertainty
from .study import Study
from .sweeps import sweep

__all__ = ["Study", "open_study", "optimize", "sweep", "uncertainty"]
