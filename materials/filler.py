"""The solids and phase-change materials that fill a packed bed."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import InputError, suggest
from .properties import ZERO_CELSIUS, Property


@dataclass(frozen=True)
class Filler:
    """A bed's filler, in SI. It melts over `melting_range`, centred on `melting_temperature`.

    A liquid property that is left out is the same as the solid's.
    """

    name: str
    density: Property
    specific_heat: Property
    conductivity: Property
    melting_temperature: float | None = None
    melting_range: float = 0.0
    latent_heat: float = 0.0
    liquid_density: Property | None = None
    liquid_specific_heat: Property | None = None
    liquid_conductivity: Property | None = None

    def __post_init__(self) -> None:
        if self.latent_heat < 0 or self.melting_range < 0:
            raise InputError(f"the latent heat and melting range of {self.name} cannot be negative")
        if self.latent_heat and self.melting_temperature is None:
            raise InputError(f"{self.name} has a latent heat, so it needs a melting_temperature")


_FILLERS = {
    filler.name: filler
    for filler in (
        # Flueckiger 2013, §5.2.
        Filler("quartzite", 2500.0, 830.0, 5.0),
        # Solar One's rock and sand (Flueckiger 2013, app. F).
        Filler("granite", 2700.0, 790.0, 2.2),
        # Kshirsagar et al., §3.2; conductivity from Incropera and DeWitt, table A.2.
        Filler("fused_silica", 2200.0, 740.0, 1.38),
        # Nallusamy et al. 2007.
        Filler(
            "paraffin",
            861.0,
            1850.0,
            0.4,
            melting_temperature=ZERO_CELSIUS + 60,
            latent_heat=213e3,
            liquid_density=778.0,
            liquid_specific_heat=2384.0,
            liquid_conductivity=0.15,
        ),
    )
}


def filler_names() -> list[str]:
    """The names that `filler_named` knows."""
    return sorted(_FILLERS)


def filler_named(name: str) -> Filler:
    """A filler of `filler_names`."""
    if name not in _FILLERS:
        raise InputError(f'there is no filler "{name}"; {suggest(name, _FILLERS)}')
    return _FILLERS[name]
