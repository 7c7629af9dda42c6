"""`flowsheet sensitivity` on the function of Ishigami and Homma (1990), sin x (1 + 0.1 z⁴) +
7 sin² y, with each input uniform from -π to π. Its indices have a closed form, and z acts only
together with x. The study has the default seed. Its target is that each 95% interval covers the
closed form. The last rows repeat its design and its estimates with seeds 0 to 99, on the formula
itself.
"""

import numpy as np

import flowsheet
from flowsheet.studies.sensitivities import radial_design, sobol_indices

from .table import Row, rms

TITLE = "Sensitivity indices"
OF_X, OF_Y, OF_XZ = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 7**2 / 8, 8 * 0.1**2 * np.pi**8 / 225
EXACT = {
    "total": np.array([OF_X + OF_XZ, OF_Y, OF_XZ]) / (OF_X + OF_Y + OF_XZ),
    "first_order": np.array([OF_X, OF_Y, 0]) / (OF_X + OF_Y + OF_XZ),
}
LAWS = {f"f.{name}": f"uniform({-np.pi}, {np.pi})" for name in "xyz"}


def ishigami(x, y, z):
    return np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2


class Ishigami(flowsheet.Block):
    x: flowsheet.Number = 0.0
    y: flowsheet.Number = 0.0
    z: flowsheet.Number = 0.0

    def summarise(self, outcome):
        return {"value": ishigami(self.x, self.y, self.z)}


def estimates(samples, seed):
    """Return the indices that a study would find, without running a flowsheet."""
    angles = np.pi * (2 * radial_design(3, samples, seed, screen=False) - 1)
    found = sobol_indices(ishigami(*np.moveaxis(angles, -1, 0))[..., None])
    return {name: found[name][0] for name in EXACT}


def rows():
    plant = flowsheet.Flowsheet(simulation={"duration": "1 min"}).add("f", Ishigami())
    indices = flowsheet.sensitivity(plant, LAWS, samples=1024).findings["indices"]["blocks.f.value"]
    for name, values in EXACT.items():
        for key, exact in zip(LAWS, values, strict=True):
            value, low, high = (indices[key][name][k] for k in ("value", "low", "high"))
            yield Row(
                f"The {name.replace('_', '-')} index of {key[-1]}, from 1,024 samples",
                f"{exact:.3f}",
                f"{value:.3f}, within {low:.3f} to {high:.3f}",
                f"{value - exact:+.3f}",
                "covered",
                low <= exact <= high,
            )
    for samples in 128, 1024, 8192:
        found = [estimates(samples, seed) for seed in range(100)]
        errors = [each[name] - EXACT[name] for each in found for name in EXACT]
        label = f"RMS error of the six indices, from {samples:,} samples"
        yield Row(label + (", the default" if samples == 128 else ""), "", f"{rms(errors):.4f}")
