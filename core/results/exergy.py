"""The exergy that each block destroys over a run.

That is what enters it, less what leaves it as fluid or power and what it keeps. So the exergy of
whatever a block loses to the surroundings counts as destroyed there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common import cache
from ...common.state import Remembering
from ...common.units import MWH
from ...materials.fluid import Fluid
from ...materials.properties import ATMOSPHERE
from ...materials.working_fluid import WorkingFluid
from ..graph.wires import End, Wire
from ..model.block import Block, declared
from ..model.declarations import EnergyIn, EnergyOut, MassIn, StoredEnergy, StoredMass, Variable
from ..model.standard_names import PART_OF, electricity_drawn, fuels_burnt, sunlight_taken
from ..plant import Plant

Floats = NDArray[np.float64]

_SUN = 5777.0  # K
_PRODUCTS = {"delivered_heat": "heat", "delivered_cooling": "cooling"}
_ROUNDING = 1.0  # J
_LEAST_FINDING = 0.005  # Of the throughput. Tables and means over steps cause less than this.
_SWING = 0.1  # Carnot's factor for surroundings that are 30 K from the dead state.


class Audit(NamedTuple):
    """A run's exergy, in J. `doubts` are how far each block's figure may be out."""

    supplied: dict[str, float]
    delivered: dict[str, float]
    destroyed: dict[Block, float]
    doubts: dict[Block, float]

    @property
    def throughput(self) -> float:
        return max(sum(self.supplied.values()), sum(self.delivered.values()))

    @property
    def error(self) -> float:
        """The share of the throughput that is neither delivered nor destroyed in a block."""
        gone = sum(self.delivered.values()) + sum(self.destroyed.values())
        return abs(sum(self.supplied.values()) - gone) / self.throughput

    def findings(self) -> Iterator[str]:
        """Yield a finding for each block that breaks the second law."""
        for block, destroyed in self.destroyed.items():
            if -destroyed > _LEAST_FINDING * self.throughput + self.doubts[block] + _ROUNDING:
                yield (
                    f"{block.name}: it made {-destroyed / MWH:.4g} MWh of exergy from nothing, "
                    "which no real device can; look in its equations for heat that passes from "
                    "cold to hot, or for more work than Carnot's limit allows"
                )


class Exergy(Remembering):
    """Adds up the exergy in the fluid wires, step by step, and then makes the `audit`.

    The `dead_state` is the run's mean air temperature. Each meter supplies the gains in `loads`.
    """

    _remembered = "_brought", "_passed", "_first_entropies"

    def __init__(self, plant: Plant, loads: Mapping[str, Sequence[str]]) -> None:
        self._plant, self._loads = plant, loads
        run, usual = plant.counted, plant.parts.settings.simulation.design_weather.temperature
        has_air = run.has_weather and run.weather.has("temperature")
        self.dead_state = float(run.weather.column("temperature").mean()) if has_air else usual
        self._wires: dict[Block, list[Wire]] = defaultdict(list)
        for wire in plant.pipes:
            for end in wire.source, wire.target:
                self._wires[end.block].append(wire)
        # In a closed circuit the zero of exergy cancels.
        opened = {
            w.whole_circuit for b in self._wires if declared(b, MassIn) for w in self._wires[b]
        }
        self._zeros = {
            wire: _dead_potential(wire, self.dead_state) if wire.whole_circuit in opened else 0.0
            for wire in plant.pipes
        }
        self._brought: dict[str, float] = dict.fromkeys((b.name for b in self._wires), 0.0)
        """The exergy that its fluids have brought to each block, less what they have taken."""
        self._passed = {wire.label: (0.0, 0.0) for wire in plant.pipes}
        """The mass that has passed each wire, and that times its temperature."""
        self._first_entropies = {block.name: block.held_entropy() for block in plant.blocks}

    def add(self, columns: Mapping[str, Floats], durations: Floats) -> None:
        """Enter a run of steps."""
        for wire in self._plant.pipes:
            flow, temperature = (columns[f"{wire.label}.{n}"] for n in ("flow", "temperature"))
            for end, name, sign in (wire.source, "sent", -1), (wire.target, "received", 1):
                energy = columns.get(f"{wire.label}.{name}", columns[f"{wire.label}.energy"])
                if wire.stream.has_pressure:
                    entropy = columns[f"{wire.label}.entropy"]
                else:
                    entropy = flow * _entropies(wire.stream.fluid, energy / np.where(flow, flow, 1))
                exergy = energy - self.dead_state * entropy - self._zeros[wire] * flow
                self._brought[end.block.name] += sign * float(exergy @ durations)
            masses, (mass, moment) = np.abs(flow) * durations, self._passed[wire.label]
            self._passed[wire.label] = (
                mass + float(masses.sum()),
                moment + float(masses @ temperature),
            )

    def audit(self) -> Audit:
        """Return the balance of the run so far."""
        left = {block: self._brought.get(block.name, 0.0) for block in self._plant.blocks}
        crossing: dict[tuple[str, object], float] = defaultdict(float)  # Positive inwards.
        doubts = {}
        for block in self._plant.blocks:
            for name, kind, worth in self._exergy_inputs(block):
                gain = worth * self._integral(End(block, name))
                left[block] += gain
                crossing[kind, "in"] += gain
            kept, doubt = self._exergy_stored(block)
            left[block] -= kept
            crossing["stored", ""] -= kept
            doubts[block] = doubt + _SWING * self._ambient_heat(block)
        for wire in self._plant.parts.wires:
            if wire.carries in ("heat", "power"):
                sent = self._integral(wire.source) * self._exergy_factor(wire)
                left[wire.source.block] -= sent
                left[wire.target.block] += sent
        for block in self._plant.blocks:
            self._cross_the_boundary(block, left, crossing)
        supplied: dict[str, float] = defaultdict(float)
        delivered: dict[str, float] = defaultdict(float)
        for (kind, _), amount in crossing.items():
            if amount:
                (supplied if amount > 0 else delivered)[kind] += abs(amount)
        return Audit(dict(supplied), dict(delivered), left, doubts)

    def _ambient_heat(self, block: Block) -> float:
        """Return the heat that a block's fluid may have exchanged with the surroundings."""
        worthy = [name for name, _, _ in self._exergy_inputs(block)]
        names = [*declared(block, EnergyOut), *declared(block, EnergyIn)]
        return sum(abs(self._integral(End(block, n))) for n in names if n not in worthy)

    def _cross_the_boundary(
        self, block: Block, left: dict[Block, float], crossing: dict[tuple[str, object], float]
    ) -> None:
        """Take what leaves the plant at a meter, a load or an open end off that block's account."""
        ends = {each.total: End(block, name) for name, each in declared(block, Variable).items()}
        if "net_electricity" in ends:
            net, purchases = self._integral(ends["net_electricity"]), ends.get("bought_electricity")
            loads = sum(map(self._integral, self._loads.get(block.name, ())))
            if "own_use" in ends:  # A negative load is electricity from outside.
                loads = min(loads, self._integral(ends["own_use"]))
            bought = self._integral(purchases) if purchases else max(-net, 0.0)
            left[block] -= net + loads
            crossing["electricity", "in"] += bought - loads
            crossing["electricity", "out"] -= net + bought
        elif product := next((_PRODUCTS[tag] for tag in _PRODUCTS if tag in ends), None):
            crossing[product, "out"] -= left[block]
            left[block] = 0.0
        elif self._is_an_open_end(block):
            if vessel := self._vessel_behind_open_end(block):
                left[vessel] += left[block]
            else:
                crossing["fluids", self._wires[block][0].whole_circuit] -= left[block]
            left[block] = 0.0

    def _is_an_open_end(self, block: Block) -> bool:
        return block in self._wires and bool(declared(block, MassIn)) and not fuels_burnt(block)

    def _vessel_behind_open_end(self, end: Block) -> Block | None:
        """Return the vessel that is told by signals of what crosses an open end, if any is."""
        told = (wire.target.block for wire in self._plant.parts.wires if wire.source.block is end)
        return next((b for b in told if declared(b, MassIn) and b not in self._wires), None)

    def _exergy_inputs(self, block: Block) -> Iterator[tuple[str, str, float]]:
        """Yield each gain from outside that has exergy: its name, its kind, and its worth."""
        gains = declared(block, EnergyIn)
        fuels = fuels_burnt(block)
        electric = electricity_drawn(block)
        drawn = [name for name in gains if name in electric or PART_OF.get(name) in electric]
        yield from ((name, "fuel", 1.0) for name in fuels)
        yield from ((name, "electricity", 1.0) for name in drawn)
        yield from ((name, "sunlight", self._sunlight_worth) for name in sunlight_taken(block))
        # Beside fuel or electricity, any other gain is heat from the surroundings.
        if not (fuels or drawn or declared(block, MassIn)):
            apart = [*sunlight_taken(block), *(n for n in gains if gains[n].total in _PRODUCTS)]
            others = (name for name in gains if name not in apart)
            yield from ((name, "other", 1.0) for name in others)

    @property
    def _sunlight_worth(self) -> float:
        """The exergy of sunlight over its energy (Petela 1964)."""
        ratio = self.dead_state / _SUN
        return 1 - 4 / 3 * ratio + ratio**4 / 3

    def _exergy_factor(self, wire: Wire) -> float:
        """Return the exergy over the energy in a wire of heat or power."""
        giver = wire.source.block
        if wire.carries == "power":
            return 1.0
        if temperature := self._mean_temperature(giver):
            return 1 - self.dead_state / temperature
        return self._sunlight_worth if sunlight_taken(giver) else 1.0

    def _exergy_stored(self, block: Block) -> tuple[float, float]:
        """Return the exergy that a block has come to hold, and how far that may be out."""
        energy, mass = (
            sum(
                getattr(block, n) - self._plant.initial[f"{block.name}.{n}"]
                for n in declared(block, kind)
            )
            for kind in (StoredEnergy, StoredMass)
        )
        first, last = self._first_entropies[block.name], block.held_entropy()
        if first is not None and last is not None:
            # A vessel with no pipes of its own holds the fluid of the open ends that feed it.
            ends = (b for b in self._wires if self._is_an_open_end(b))
            piped = [block, *(b for b in ends if self._vessel_behind_open_end(b) is block)]
            zero = next((self._zeros[self._wires[b][0]] for b in piped if b in self._wires), 0.0)
            return energy - self.dead_state * (last - first) - zero * mass, 0.0
        temperature = self._mean_temperature(block)
        return energy * (1 - self.dead_state / temperature if temperature else 1.0), abs(energy)

    def _mean_temperature(self, block: Block) -> float | None:
        """Return the mean temperature of the fluid that has passed a block's ports, if any has."""
        passed = [self._passed[wire.label] for wire in self._wires.get(block, ())]
        mass = sum(each for each, _ in passed)
        return sum(moment for _, moment in passed) / mass if mass else None

    def _integral(self, end: End | str) -> float:
        return float(self._plant.recorder.intervals.integrals[str(end)])


def _entropies(fluid: Fluid, enthalpies: Floats) -> Floats:
    return fluid.entropy_array(fluid.temperature_array(enthalpies))


def _dead_potential(wire: Wire, temperature: float) -> float:
    """Return h − T s of a wire's fluid at the dead state, from which its exergy is counted."""
    stream = wire.stream
    if not (stream.has_pressure or stream.is_held):
        return stream.fluid.enthalpy(temperature) - temperature * stream.fluid.entropy(temperature)
    return _working_potential(stream.working_fluid, temperature)


def _working_potential(fluid: WorkingFluid, temperature: float) -> float:
    """Return a working fluid's h − T s (J/kg) at the dead state. It is cached, to spare a warm run
    the equation of state."""

    def solve() -> cache.Arrays:
        enthalpy = fluid.enthalpy(ATMOSPHERE, max(temperature, fluid.lowest + 1))
        return {"value": np.array(enthalpy - temperature * fluid.entropy(ATMOSPHERE, enthalpy))}

    key = cache.fingerprint(repr(fluid), temperature, cache.version_of("CoolProp"))
    return float(cache.cached("dead-state", key, solve)["value"])
