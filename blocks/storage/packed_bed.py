"""The thermocline tank: fluid in a bed of rock or of phase-change capsules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np

from ...common.units import DAY
from ...core import (
    ArrayState,
    Chart,
    Efficiency,
    Filler,
    Fluid,
    Fraction,
    HeatTransferCoefficient,
    InputError,
    Length,
    MassFlow,
    Outcome,
    Output,
    Parameters,
    Power,
    PressureDrop,
    Profile,
    Quantity,
    Range,
    Run,
    SignalIn,
    SimulationError,
    State,
    Step,
    Stream,
    Temperature,
)
from ...materials.phases import hottest_liquid, is_gas, most_pressure_drop
from ...materials.properties import Floats
from ...solvers.bed.gauges import Reading
from ...solvers.bed.layers import Layer
from ...solvers.bed.model import Bed, PackedBed
from .cold import HotOrColdColumn
from .wall import Slab, Wall

Porosity = Annotated[Fraction, Range(above=0, below=1)]
_BedConductivity = Annotated[float, Quantity("a thermal conductivity", "W/m/K", Range(at_least=0))]

# Here a particle's own resistance adds 15% to its film's.
_LUMPED_BIOT_NUMBER = 0.25
# As a share of the height. A thinner cell would set a tiny sub-step for the whole bed.
_THINNEST_LAYER = 1e-3
# Of the whole bed in one step. Beyond this a step would seem to hang.
_MOST_RENEWALS = 1000
# Of rock, brick and oxidised metal.
_PARTICLE_EMITTANCE = 0.9
# Of `PackedBed.unevenness`. docs/validation/papers.md shows what the error is about here.
_MOST_UNEVENNESS = 0.02
# A front is too sharp for the cells if this share of the span lies between the last two, for this
# share of a run. Of 22 generated plants with beds, this marks four of the five whose output or fuel
# moved by over 1% with twice the cells, and one other.
_SHARP_FRONT, _OFTEN = 0.2, 0.3
_LEAST_TIME_TO_JUDGE = 3 * DAY  # s
_INHERITED = "filler", "particle_diameter", "porosity"


class BedLayer(Parameters):
    """A part of a bed. What it leaves out is taken from the tank."""

    height: Length | None = None
    """The layer's height. Layers with no height share equally what the others leave."""
    filler: Filler | None = None
    """The material of its particles."""
    particle_diameter: Length | None = None
    """The diameter of its particles."""
    porosity: Porosity | None = None
    """The fluid's share of its volume."""


class PackedBedTank(HotOrColdColumn):
    """A packed bed with separate fluid and filler temperatures (Flueckiger 2013, ch. 3 to 7)."""

    filler: Filler | None = None
    """The material of the particles. It may melt."""
    particle_diameter: Length | None = None
    """The diameter of the rocks or capsules."""
    porosity: Porosity | None = None
    """The fluid's share of the bed's volume."""
    layers: tuple[BedLayer, ...] = ()
    """The layers of the bed from the top down, if the bed is not uniform."""
    wall: Wall | None = None
    """The tank's side. Without one the side loses no heat."""
    roof: Slab | None = None
    """The tank's roof. Without one the top loses no heat."""
    floor: Slab | None = None
    """The tank's floor. Without one the bottom loses no heat."""
    cells: Annotated[int, Range(at_least=3, at_most=5000)] = 64
    """The number of cells along the height."""
    shells: Annotated[int, Range(at_least=1, at_most=100)] = 1
    """The number of shells within a particle. With one, each particle has a single temperature."""
    film_coefficient: Annotated[HeatTransferCoefficient, Range(above=0)] | None = None
    """The film coefficient between fluid and particles, in the place of Wakao and Kaguei's
    correlation."""
    bed_conductivity: _BedConductivity | None = None
    """The bed's conductivity, in the place of Gonzo's correlation, radiation and dispersion. It may
    be zero."""
    particle_emittance: Fraction | None = None
    """The emittance for radiation between the particles: by default 0.9 in a gas, and 0 in a
    liquid."""
    dispersion: bool | None = None
    """Whether the flow's mixing adds to the conductivity: by default, in a gas alone."""
    pump_efficiency: Efficiency = 0.75
    """The efficiency that is taken for the pumping power."""

    cycle = SignalIn(default=0.0)
    """Whenever this number changes, the steel's range of temperature is counted afresh."""

    flow = Output(MassFlow)
    """The flow downwards, at the end where the plant sets it."""
    pressure_drop = Output(PressureDrop)
    """The pressure lost by friction in the bed."""
    pumping_power = Output(Power)
    """The power that overcomes the friction. Wire it to the plant's loads to have it counted."""
    sensible_utilisation = State(Fraction)
    """The sensible heat in the bed, over that of the hot bed (eq. 7.9)."""
    latent_utilisation = State(Fraction)
    """The latent heat in the bed, over that of the molten bed (eq. 7.10)."""
    filler_temperature = Profile(Temperature, along="heights")
    """The mean temperature within the particles, from the top down."""
    state = ArrayState()
    """The solver's table of the bed and its walls."""

    def start(self, run: Run) -> None:
        fluid, layers = self._held_fluid(), self._layers()
        cold, hot = self.cold_temperature, self.hot_temperature
        in_plenums = self._plenum_depth() * self._hot_fluid_heat(fluid)
        self._find_size(fluid, in_plenums + sum(each.capacity(fluid, cold, hot) for each in layers))
        self._check_particles(run, max(layer.particle_diameter for layer in layers))
        self._loses_heat = bool(self.wall or self.roof or self.floor)
        in_the_air = self.wall or any(
            end and not end.temperature for end in (self.roof, self.floor)
        )
        self._steel = self.wall.steel if self.wall else None
        self._bed = self._build(
            layers,
            cold=cold,
            hot=hot,
            usable=self.usable_temperature,
            holds_cold=self._holds_cold,
            tanks=int(self.tank_count),
            shells=self.shells,
            wall=self.wall.model() if self.wall else None,
            roof=self.roof.model("roof") if self.roof else None,
            floor=self.floor.model("floor") if self.floor else None,
            ambient=self._find_air(run, loses_heat=bool(in_the_air)),
        )
        self.state, self.heights = self._bed.state, self._bed.heights
        self.fluid_temperature = self._bed.fluid_temperatures
        self.filler_temperature = self._bed.filler_temperatures
        self._given_at_top = not self.decides(self.top)
        self._most_mass = (
            _MOST_RENEWALS * self.capacity / (fluid.enthalpy(hot) - fluid.enthalpy(cold))
        )
        self._sound: tuple[float, ...] = ()
        self._take(self._bed.initial_reading)
        self.bottom.temperature = self.bottom_temperature

    @property
    def _swells(self) -> bool:
        """Whatever holds a working fluid's pressure takes up its expansion, which is left out."""
        return not self.top.is_held

    def flow_balances(self) -> list[dict[Stream, float]]:
        return [] if self._swells else [{self.bottom: 1.0, self.top: -1.0}]

    def finer_parameters(self) -> Mapping[str, object]:
        return {"cells": max(self.cells, min(2 * self.cells, 400))}

    def _plenum_depth(self) -> float:
        return 0.0

    def _free_depth(self) -> float:
        return self.heel_depth + self._plenum_depth()

    def _resistances(self) -> list[float | None]:
        wall = (*self.wall.lining, *self.wall.insulation) if self.wall else None
        sides = wall, *(end.layers if end else None for end in (self.roof, self.floor))
        return [
            None if plies is None else sum(each.thickness / each.conductivity for each in plies)
            for plies in sides
        ]

    def _build(self, layers: Sequence[Layer], **common: Any) -> Bed:
        initial = self._initial_temperatures
        fluid, diameter = self._held_fluid(), self.tank_diameter
        return PackedBed(
            fluid, layers, diameter, self.cells, initial, swells=self._swells, **common
        )

    def step(self, now: Step) -> None:
        top, bottom, seconds, at_top = self.top, self.bottom, now.duration, self._given_at_top
        flow = self.flow = float(top.flow if at_top else bottom.flow)
        if abs(flow) * seconds > self._most_mass:
            raise SimulationError(f"a flow of {flow:.3g} kg/s is far too large for this bed")
        air = self._air_now(now)
        if self._loses_heat:
            self._bed.count_steel_range(self.cycle)
        before = self.bottom_temperature if flow > 0 else self.top_temperature
        (top_mass, top_heat, bottom_mass, bottom_heat), lost, reading = self._bed.advance(
            seconds, flow, at_top, top.enthalpy, bottom.enthalpy, air
        )
        self.heat_loss = lost / seconds
        lowest, highest = self._take(reading)
        after = self.bottom_temperature if flow > 0 else self.top_temperature
        self.drift = self._drift_of(after - before) if flow else 0.0

        # Near zero flow the fluid may leave by both ends, or by neither.
        if at_top:
            bottom.flow = bottom_mass / seconds
        else:
            top.flow = top_mass / seconds
        if top_mass < 0:
            top.enthalpy = top_heat / top_mass
        elif not top_mass:
            top.temperature = self.top_temperature  # What it would give.
        if bottom_mass > 0:
            bottom.enthalpy = bottom_heat / bottom_mass
        elif not bottom_mass:
            bottom.temperature = self.bottom_temperature
        if (lowest, highest) != self._sound:
            self._check_range(now, lowest, highest)

    def _take(self, reading: Reading) -> tuple[float, float]:
        """Set the outputs, and return the lowest and the highest temperature so far."""
        (
            self.mass,
            self.energy,
            self.usable_heat,
            self.room,
            self.sensible_utilisation,
            self.latent_utilisation,
            self.pressure_drop,
            friction,
            self.top_temperature,
            self.bottom_temperature,
            lowest,
            highest,
        ) = reading
        self.pumping_power = friction / self.pump_efficiency
        self._read_probes(self.heights)
        return lowest, highest

    def held_entropy(self) -> float:
        return self._bed.held_entropy()

    def usable_parts(self) -> tuple[Floats, Floats]:
        return self._bed.usable_parts

    def _check_range(self, now: Step, *extremes: float) -> None:
        """Warn of materials out of their ranges, or else remember that these extremes are sound."""
        materials: list[Fluid | Filler] = [self._bed.fluid]
        materials += [layer.filler for layer in self._bed.layers]
        violations = [
            f"{violation}, {height:.3g} m above the floor"
            for temperature, height in zip(extremes, self._bed.extreme_heights(), strict=True)
            for material in materials
            if (violation := material.violation(temperature))
        ]
        for violation in violations:
            now.warn(self, violation)
        if not violations:
            self._sound = extremes

    def _layers(self) -> list[Layer]:
        """Return the layers, completed from the tank's own parameters."""
        given = self.layers or (BedLayer(),)
        if len(given) > self.cells:
            raise InputError(f"cells: {self.cells} cannot hold {len(given)} layers; give more")
        for key in _INHERITED:
            lacking = any(getattr(layer, key) is None for layer in given)
            if lacking and getattr(self, key) is None:
                raise InputError(f"{key}: this is required, for the tank or for each of its layers")
            if not lacking and getattr(self, key) is not None:
                raise InputError(
                    f"{key}: every layer has its own, so this has no effect; remove it"
                )
        for key in "particle_emittance", "dispersion":
            if self.bed_conductivity is not None and getattr(self, key):
                raise InputError(f"{key}: the bed_conductivity takes its place; remove one of them")
        by_default = self.bed_conductivity is None and is_gas(self._held_fluid())
        emittance = self.particle_emittance
        return [
            Layer(
                height,
                film_coefficient=self.film_coefficient,
                bed_conductivity=self.bed_conductivity,
                emittance=by_default * _PARTICLE_EMITTANCE if emittance is None else emittance,
                disperses=by_default if self.dispersion is None else self.dispersion,
                **{key: getattr(layer, key) or getattr(self, key) for key in _INHERITED},
            )
            for layer, height in zip(given, self._layer_heights(given), strict=True)
        ]

    def _layer_heights(self, layers: Sequence[BedLayer]) -> list[float]:
        fixed = sum(layer.height or 0.0 for layer in layers)
        free = sum(layer.height is None for layer in layers)
        rest, least = self.height - fixed, self.height * _THINNEST_LAYER
        if rest < least * free if free else abs(rest) > least:
            raise InputError(
                f"layers: their heights add up to {fixed:g} m, but the bed's height is "
                f"{self.height:g} m; correct them, or leave one out to have it take the rest"
            )
        heights = [layer.height or rest / free for layer in layers]
        if min(heights) < least:
            raise InputError(
                f"layers: {min(heights):g} m is too thin for a bed of {self.height:g} m; "
                "merge it with its neighbour"
            )
        return [height * self.height / sum(heights) for height in heights]

    def _steel_range(self) -> tuple[Floats, Floats]:
        return self._bed.steel_temperatures("lowest"), self._bed.steel_temperatures("highest")

    def summarise(self, outcome: Outcome) -> Mapping[str, object]:
        flow = max(map(abs, outcome.extremes(self, "flow")))
        biot = max(
            self._bed.biot_number(flow, each)
            for each in np.linspace(self.cold_temperature, self.hot_temperature, 5)
        )
        if biot > _LUMPED_BIOT_NUMBER and self.shells == 1:
            outcome.warn(
                self,
                f"the particles' Biot number reaches {biot:.2g}, so conduction inside them "
                'matters; resolve it with "shells: 10"',
            )
        self._warn_of_a_sharp_front(outcome)
        drop = outcome.extremes(self, "pressure_drop")[1]
        fluid, hot = self._held_fluid(), self.hot_temperature
        if hot > hottest_liquid(fluid) and drop > most_pressure_drop(fluid, hot):
            outcome.warn(
                self,
                f"it takes up to {drop / 1e5:.3g} bar from a gas, whose expansion is left out, so "
                "that figure and its pumping are wrong; widen it, or use larger particles",
            )
        totals: dict[str, object] = {
            **super().summarise(outcome),
            "biot_number": biot,
            "entropy_generated_MJ_K": self._bed.entropy_generated / 1e6,
            "peak_pressure_drop_bar": drop / 1e5,
            "peak_sensible_utilisation": outcome.extremes(self, "sensible_utilisation")[1],
        }
        if any(layer.filler.latent_heat for layer in self._bed.layers):
            totals["peak_latent_utilisation"] = outcome.extremes(self, "latent_utilisation")[1]
        if self._steel:
            totals |= self._steel.verdict(self, outcome, self.heights, *self._steel_range())
        if isinstance(self._bed, PackedBed):
            unevenness = self._bed.unevenness(outcome.duration)
            if unevenness > _MOST_UNEVENNESS:
                outcome.warn(
                    self,
                    f"its side loses at least {unevenness:.1%} of the heat that it cycles, too "
                    "much to trust one temperature across its width: this model cools the core, "
                    "where a real tank cools a layer at the wall. Make its type "
                    '"PackedBedTank2D", or insulate the wall',
                )
        return totals

    def _warn_of_a_sharp_front(self, outcome: Outcome) -> None:
        """Warn if the front often stands within the cells at an end, which controllers read."""
        profiles = outcome.series(self, "fluid_temperature")
        jumps = np.abs(profiles[:, [0, -1]] - profiles[:, [1, -2]]).max(axis=1)
        span = max(np.ptp(profiles), self.hot_temperature - self.cold_temperature)
        share = np.mean(jumps > _SHARP_FRONT * span)
        finer = self.finer_parameters()["cells"]
        if share > _OFTEN and outcome.duration >= _LEAST_TIME_TO_JUDGE and finer != self.cells:
            outcome.warn(
                self,
                f"for {share:.0%} of the run its front stood within a cell or two of an end, so "
                f'the results may depend on the cells; give "cells: {finer}", or run '
                '"flowsheet check --accuracy"',
            )

    def charts(self) -> Sequence[Chart]:
        return self._steel.charts(self.heights, *self._steel_range()) if self._steel else ()
