"""The steam cycle and a recuperated ORC built again in TESPy (Witte and Tuschy 2020), in SI."""

import math

import numpy as np
from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network
from tespy.tools import CharLine, UserDefinedEquation
from tespy.tools.fluid_properties import isentropic

ZERO = 273.15


class Cycle:
    """`wire` has each connection under the name that a flowsheet gives its source."""

    def __init__(self, blocks, links):
        self.block = {name: kind(name) for name, kind in blocks.items()}
        self.network = Network(iterinfo=False)
        self.wire = {}
        for label, link in links.items():
            (source, out), (target, into) = (end.split(".") for end in link.split())
            self.wire[label] = Connection(
                self.block[source], out, self.block[target], into, label=label
            )
        self.network.add_conns(*self.wire.values())

    def design(self):
        self.network.solve("design")
        self.network.assert_convergence()
        self._design = self.network.save(as_dict=True)

    def off_design(self):
        self.network.solve("offdesign", design_path=self._design)
        self.network.assert_convergence()

    def work(self, *names):
        return sum(abs(self.block[name].P.val) for name in names)

    def follow_films(self, name):
        """Let an exchanger's UA follow its flows by eq. 5.16, in TESPy's own terms."""
        hot, cold = (each.m.val for each in self.block[name].inl)
        self.block[name].set_attr(
            re_exp_hot=0.8,
            re_exp_cold=0.8,
            area_ratio=1,
            alpha_ratio=(cold / hot) ** 0.8,
            offdesign=["UA_cecchinato"],
        )


class Steam(Cycle):
    """Solar Two's power block on CoolProp's nitrate salt, with TESPy's cone law."""

    def __init__(self, hot, cold):
        exchangers = dict.fromkeys(("evaporator", "preheater"), parts.HeatExchanger)
        super().__init__(
            exchangers
            | {"superheater": parts.SectionedHeatExchanger, "condenser": parts.SimpleHeatExchanger}
            | dict.fromkeys(("high_turbine", "low_turbine"), parts.Turbine)
            | dict.fromkeys(("condensate_pump", "feed_pump"), parts.Pump)
            | {"bleed": parts.Splitter, "deaerator": parts.Merge, "closer": parts.CycleCloser}
            | {"source": parts.Source, "sink": parts.Sink},
            {
                "supply": "source.out1 superheater.in1",
                "superheater.hot_outlet": "superheater.out1 evaporator.in1",
                "evaporator.hot_outlet": "evaporator.out1 preheater.in1",
                "preheater.hot_outlet": "preheater.out1 sink.in1",
                "preheater.cold_outlet": "preheater.out2 evaporator.in2",
                "evaporator.cold_outlet": "evaporator.out2 superheater.in2",
                "superheater.cold_outlet": "superheater.out2 closer.in1",
                "steam": "closer.out1 high_turbine.in1",
                "high_turbine.outlet": "high_turbine.out1 bleed.in1",
                "onward": "bleed.out1 low_turbine.in1",
                "bled": "bleed.out2 deaerator.in1",
                "low_turbine.outlet": "low_turbine.out1 condenser.in1",
                "condenser.outlet": "condenser.out1 condensate_pump.in1",
                "condensate_pump.outlet": "condensate_pump.out1 deaerator.in2",
                "deaerator.outlet": "deaerator.out1 feed_pump.in1",
                "feed_pump.outlet": "feed_pump.out1 preheater.in2",
            },
        )
        block, wire = self.block, self.wire
        for name in (*exchangers, "superheater"):
            block[name].set_attr(pr1=1, pr2=1)
        block["superheater"].set_attr(num_sections=1)
        block["condenser"].set_attr(pr=1)
        shares = np.linspace(0.05, 1.5, 291)
        falling = {"char_func": CharLine(shares, shares * (2 - shares)), "param": "m"}
        for name in ("condensate_pump", "feed_pump"):
            block[name].set_attr(eta_s=0.9, eta_s_char=falling | {"is_set": False})
            block[name].set_attr(design=["eta_s"], offdesign=["eta_s_char"])
        for name in ("high_turbine", "low_turbine"):
            block[name].set_attr(eta_s=0.9, design=["eta_s"], offdesign=["cone"])
        wire["supply"].set_attr(fluid={"INCOMP::NaK": 1}, T=hot + ZERO, p=1e5)
        wire["preheater.hot_outlet"].set_attr(T=cold + ZERO)
        wire["steam"].set_attr(fluid={"Water": 1}, T=538 + ZERO, p=125e5, m=110, design=["T", "p"])
        wire["high_turbine.outlet"].set_attr(p=27e5)
        wire["condenser.outlet"].set_attr(p=1e4, x=0)
        for name, quality in (("preheater.cold", 0), ("evaporator.cold", 1)):
            wire[f"{name}_outlet"].set_attr(x=quality)
        wire["deaerator.outlet"].set_attr(x=0)
        self.design()
        # TESPy needs that rough solution as a start for the real specifications.
        wire["high_turbine.outlet"].set_attr(p=None)
        wire["feed_pump.outlet"].set_attr(T=230 + ZERO, design=["T"])
        self.design()
        wire["steam"].set_attr(m=110 * 111.48e6 / self.gross())
        self.design()
        self._flow, self._drops = wire["steam"].m.val, None

    def gross(self):
        return self.work("high_turbine", "low_turbine")

    def heat(self):
        return sum(-self.block[name].Q.val for name in ("superheater", "evaporator", "preheater"))

    def at_load(self, load):
        self._slide()
        self.wire["steam"].set_attr(m=load * self._flow)
        self.off_design()

    def at_supply(self, degrees):
        """As much steam as the superheater's surface allows."""
        self._slide()
        self.follow_films("superheater")
        self.block["superheater"].set_attr(alpha_ratio=self._film_ratio)
        self.wire["steam"].set_attr(m=None)
        self.wire["supply"].set_attr(T=degrees + ZERO)
        self.off_design()

    def _slide(self):
        if self._drops:
            return
        wire = self.wire
        self._film_ratio = (self._flow / wire["supply"].m.val) ** 0.8
        wire["steam"].set_attr(td_dew=wire["steam"].T.val - wire["evaporator.cold_outlet"].T.val)
        turbines = [self.block[name] for name in ("high_turbine", "low_turbine")]
        self._drops = {each.label: _isentropic_drop(*each.inl, *each.outl) for each in turbines}
        for each in turbines:
            equation = UserDefinedEquation(
                each.label,
                _spelling,
                lambda ude: [value for wire in ude.conns for value in (wire.p, wire.h)],
                conns=[*each.inl, *each.outl],
                params={"drop": self._drops[each.label]},
            )
            self.network.add_ude(equation)


def _isentropic_drop(inlet, outlet):
    state = inlet.p.val_SI, inlet.h.val_SI, outlet.p.val_SI, inlet.fluid_data, inlet.mixing_rule
    return inlet.h.val_SI - isentropic(*state)


def _spelling(ude):
    """Eq. 5.14."""
    inlet, outlet = ude.conns
    drop = _isentropic_drop(inlet, outlet)
    efficiency = 0.9 - 2 * (math.sqrt(ude.params["drop"] / drop) - 1) ** 2
    return inlet.h.val_SI - outlet.h.val_SI - efficiency * drop


class Orc(Cycle):
    """R245fa from 160 °C at a pressure ratio of 6, between oil at 175 °C and water at 20 °C."""

    def __init__(self, flow):
        exchangers = ("evaporator", "recuperator", "condenser")
        super().__init__(
            dict.fromkeys(exchangers, parts.SectionedHeatExchanger)
            | {"expander": parts.Turbine, "pump": parts.Pump, "closer": parts.CycleCloser}
            | dict.fromkeys(("source", "well"), parts.Source)
            | dict.fromkeys(("sink", "river"), parts.Sink),
            {
                "supply": "source.out1 evaporator.in1",
                "evaporator.hot_outlet": "evaporator.out1 sink.in1",
                "evaporator.cold_outlet": "evaporator.out2 closer.in1",
                "vapour": "closer.out1 expander.in1",
                "expander.outlet": "expander.out1 recuperator.in1",
                "recuperator.hot_outlet": "recuperator.out1 condenser.in1",
                "condenser.outlet": "condenser.out1 pump.in1",
                "pump.outlet": "pump.out1 recuperator.in2",
                "recuperator.cold_outlet": "recuperator.out2 evaporator.in2",
                "coolant": "well.out1 condenser.in2",
                "warmed": "condenser.out2 river.in1",
            },
        )
        block, wire = self.block, self.wire
        block["expander"].set_attr(eta_s=0.65, pr=1 / 6, design=["pr"], offdesign=["cone"])
        block["pump"].set_attr(eta_s=0.9)
        wire["vapour"].set_attr(fluid={"R245fa": 1}, T=160 + ZERO, m=flow, design=["T", "m"])
        wire["condenser.outlet"].set_attr(x=0, T=45 + ZERO, design=["T"])
        wire["supply"].set_attr(fluid={"INCOMP::TVP1": 1}, T=175 + ZERO, p=1e5)
        wire["coolant"].set_attr(fluid={"Water": 1}, T=20 + ZERO, p=1e5, offdesign=["m"])
        rough = {"evaporator.hot_outlet": 125, "recuperator.hot_outlet": 60, "warmed": 30}
        for name in exchangers:
            block[name].set_attr(pr1=1, pr2=1)
        for name, degrees in rough.items():
            wire[name].set_attr(T=degrees + ZERO)
        self.design()
        for name, end in zip(exchangers, rough, strict=True):
            wire[end].set_attr(T=None)
            block[name].set_attr(td_pinch=10, design=["td_pinch"])
        self.design()
        self._flow = wire["supply"].m.val
        self.follow_films("evaporator")
        self.follow_films("recuperator")
        block["condenser"].set_attr(offdesign=["UA"])

    def at(self, degrees, load):
        self.wire["supply"].set_attr(T=degrees + ZERO, m=load * self._flow)
        self.block["evaporator"].set_attr(ttd_u=15)
        self.off_design()
