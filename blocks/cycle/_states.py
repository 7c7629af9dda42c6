"""Where a stream of working fluid stands against its saturation curve."""

from __future__ import annotations

from ...core import Stream
from ...materials.properties import celsius


def saturated(stream: Stream, quality: float) -> float:
    """The residual (J/kg) of the stream being saturated."""
    return stream.enthalpy - stream.working_fluid.saturated_enthalpy(stream.pressure, quality)


def superheated(stream: Stream, superheat: float) -> float:
    """The residual (J/kg) of the stream being this many K above its dew point."""
    if not superheat:
        return saturated(stream, 1)
    return stream.enthalpy - stream.enthalpy_at(_dew_point(stream) + superheat)


def superheat_of(stream: Stream) -> float:
    return stream.temperature - _dew_point(stream)


def _dew_point(stream: Stream) -> float:
    return stream.temperature_at(stream.working_fluid.saturated_enthalpy(stream.pressure, 1))


def quality_of(stream: Stream) -> float | None:
    """Below 0 if subcooled, above 1 if superheated; None at a pressure where nothing boils."""
    fluid = stream.working_fluid
    if not fluid.boils_at(stream.pressure):
        return None
    return round(fluid.quality(stream.pressure, stream.enthalpy), 6)


def boiling(stream: Stream) -> str:
    """Such as "Water boils at 100 °C at 1.01 bar"."""
    fluid = stream.working_fluid
    temperature = celsius(fluid.saturation_temperature(stream.pressure))
    return f"{fluid.name} boils at {temperature} at {stream.pressure / 1e5:.4g} bar"
