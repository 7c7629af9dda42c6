"""The outlet of a device that heats a fluid until some of it has boiled."""

from __future__ import annotations

from ..core import Block, Fluid, Fraction, InputError, Temperature
from ..materials.isobar import in_its_phase


class BoilingOutlet(Block):
    """A device whose outlet is set by its temperature, or by its quality."""

    outlet_temperature: Temperature | None = None
    outlet_quality: Fraction | None = None
    """The vapour's share of the mass that leaves, in the place of `outlet_temperature`."""

    def _find_outlet_temperature(self, fluid: Fluid) -> None:
        """Set `outlet_temperature` from the quality, or keep a stated one in its true phase."""
        if self.outlet_quality is None:
            if self.outlet_temperature:
                self.outlet_temperature = in_its_phase(fluid, self.outlet_temperature)
            return
        if self.outlet_temperature:
            raise InputError("outlet_quality: give this or an outlet_temperature, not both")
        if not fluid.boiling:
            raise InputError(f"outlet_quality: {fluid.name} does not boil; give a temperature")
        liquid, vapour = fluid.boiling
        self.outlet_temperature = fluid.temperature(
            liquid + self.outlet_quality * (vapour - liquid)
        )
