"""The adapter: roles for the blocks and parts that declare none, and use the standard port names.

Nothing else in the engine knows what a device calls its ports.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ...materials.fluid import Fluid
from ...materials.isobar import in_its_phase
from .block import Block, declarations_of, declared, model_of
from .declarations import Declaration, EnergyIn, FluidPort, Output, Variable
from .roles import ConverterRole, DemandRole, MeterRole, Role, SourceRole, StoreRole

AnyRole = TypeVar("AnyRole", bound=Role)

# A term goes by its own name, unless others are listed here.
_NAMES: dict[type[Role], dict[str, tuple[str, ...]]] = {
    StoreRole: {
        "stored": ("usable_heat",),
        "supply_temperature": ("temperature", "top_temperature"),
        "return_temperature": ("bottom_temperature",),
        "loss_rate": (),
        "holds_cold": (),
    },
    SourceRole: {"flow": ("delivered_flow",)},
    ConverterRole: {
        "flow": ("flow", "hot_flow"),
        "rated_flow": ("rated_flow", "rated_hot_flow"),
        "fuel_price": (),
    },
    DemandRole: {"heat": ("demand",)},
    MeterRole: {"demand_charges": (), "peak": ()},
}
# These names are common, and count only if the device also has one of the ports beside them.
_BESIDE: dict[type[Role], dict[str, tuple[str, ...]]] = {
    StoreRole: {"temperature": ("usable_heat",)},
    SourceRole: {"demand": ("defocus",)},
    ConverterRole: {"flow": ("load",), "hot_flow": ("load",), "rating": ("set_flow", "inlet")},
    DemandRole: {"demand": ("unmet",)},
    MeterRole: dict.fromkeys(set(MeterRole.fields()) - {"net", "connected"}, ("net",)),
}
ROLES = tuple(_NAMES)
# The electricity at each of these ports is a part of the named output, if the block has that.
PART_OF = {"loads": "own_use", "trace_heat": "power"}
# The equations of nozzles, of a commanded flow and of a held pressure, which may compete.
FLOW_EQUATIONS = "flow_law", "load", "held pressure"


def standard_names(kind: type[Role], term: str) -> tuple[str, ...]:
    """Return the names that stand for a term of a role, the preferred one first."""
    return _NAMES[kind].get(term, (term,))


def adapted(
    kind: type[Role],
    ports: Mapping[str, Declaration[Any] | None],
    has: Callable[[str], bool] = lambda name: False,
) -> dict[str, str]:
    """Return the name for each term that these ports, and the attributes that it `has`, fill."""
    return {
        term: name
        for term, field in kind.fields().items()
        for name in reversed(standard_names(kind, term))
        if (field.fits(ports.get(name)) if field.kind else has(name))
        if any(each in ports for each in _BESIDE[kind].get(name, ())) or name not in _BESIDE[kind]
    }


def role_of(block: Block | type[Block], kind: type[AnyRole]) -> AnyRole | None:
    """Return a block's role of one kind, if it has that.

    The names of a class that declares a role of its own have no hidden meaning.
    """
    cls = block if isinstance(block, type) else type(block)
    own = getattr(block, "role", None)  # A block may replace its class's in `configure`.
    role = own if isinstance(own, kind) and own.block is None else cls._roles.get(kind)
    names = role.names() if role else {}
    if not cls._declares_roles:
        spoken_for = {
            n for k, role in cls._roles.items() if k != kind for n in role.names().values()
        }
        ports = {n: each for n, each in declarations_of(block).items() if n not in spoken_for}
        names = adapted(kind, ports, lambda n: hasattr(cls, n) or n in vars(block)) | names
    return kind(**names) if names else None


def electricity_drawn(block: Block) -> list[str]:
    """Return the names of a block's outputs that are electricity which it draws."""
    kinds = {"power": (EnergyIn, Output), "own_use": (EnergyIn,)}
    return [name for name in kinds if type(declarations_of(block).get(name)) in kinds[name]]


def pressure_keys(block: Block, port: str) -> list[str]:
    """Return the parameters that can state the pressure at one of a block's fluid ports."""
    ports = declared(block, FluidPort)
    has_a_side = any(ports[name].side for name in (port, *ports[port].flow_of))
    keys = [f"{port}_pressure", *(() if has_a_side else ["pressure"])]
    return [key for key in keys if key in model_of(type(block)).model_fields]


def design_flow(block: Block) -> float | None:
    """Return the flow that a block of a cycle is to be designed for, if it states one."""
    return _first_numeric_parameter(block, "flow")


def usual_enthalpy(block: Block, port: str, fluid: Fluid) -> float | None:
    """Return the enthalpy that a block is meant to give at a port, if its parameters say."""
    keys = ["outlet_temperature", "temperature"]
    if (store := role_of(block, StoreRole)) and store.stored:
        is_top = declarations_of(block)[port].takes
        keys = [(store.hot_temperature if is_top else store.cold_temperature).name]
    quality = {"liquid": 0.0, "vapour": 1.0}.get(
        port, _first_numeric_parameter(block, "outlet_quality", "quality")
    )
    if quality is not None and fluid.boiling:
        return fluid.boiling[0] + quality * (fluid.boiling[1] - fluid.boiling[0])
    temperature = _first_numeric_parameter(block, *keys)
    return temperature and fluid.enthalpy(in_its_phase(fluid, temperature))


def _first_numeric_parameter(block: Block, *keys: str) -> float | None:
    """Return the first of these parameters that a block has, and that is a number."""
    values = (getattr(block, key) for key in keys if key in model_of(type(block)).model_fields)
    return next((each for each in values if isinstance(each, float)), None)


def fuels_burnt(block: Block) -> list[str]:
    """Return the names of a block's gains that are the heat of a fuel."""
    return [name for name, each in declared(block, EnergyIn).items() if each.total == "fuel"]


def sunlight_taken(block: Block) -> list[str]:
    """Return the names of a block's gains that are sunlight.

    A collector that has none of the standard name is taken to gain nothing else but electricity.
    """
    gains = declared(block, EnergyIn)
    if "sunlight" in gains:
        return ["sunlight"]
    totals = {each.total for each in declared(block, Variable).values()}
    others = {*electricity_drawn(block), *fuels_burnt(block)}
    return [n for n in gains if n not in others] if totals & {"solar_heat", "mirror_area"} else []
