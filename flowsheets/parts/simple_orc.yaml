version: 1
description: >
  A 10 kW organic Rankine cycle on R245fa (Soysal 2017, §4.3 and table 5.1). The design finds the
  coolest oil that keeps the pinch, which is Soysal's set temperature. Hotter oil adds superheat,
  and cooler oil lowers the pressure and the flow.
parameters:
  fluid: R245fa
  pressure: 12.95 bar  # R245fa boils at 101 degC.
  condensing: 25 degC
  flow: 0.3 kg/s
  hot_flow: 1 kg/s
blocks:
  evaporator:
    type: VapourGenerator
    hot_inlet_flow: $hot_flow
    approach: 5 K
    pinch: 5 K
    max_feed: 1
  expander:
    type: Turbine
    efficiency: 0.75
    constant_efficiency: true
    inlet_pressure: $pressure
    flow: $flow
  condenser: {type: Condenser, fluid: $fluid, temperature: $condensing}
  pump: {type: Pump, efficiency: 0.65, motor_efficiency: 0.9, constant_efficiency: true}
  generator: {type: Generator, efficiency: 0.9, cost_per_power: 4000 USD/kW}  # An assumed cost.
connections:
  - pump.outlet -> evaporator.cold_inlet
  - evaporator.cold_outlet -> expander.inlet
  - expander.outlet -> condenser.inlet
  - condenser.outlet -> pump.inlet
  - expander.shaft -> generator.shaft
  - pump.power -> generator.loads
  - condenser.power -> generator.loads
ports:
  inlet: evaporator.hot_inlet
  outlet: evaporator.hot_outlet
  load: evaporator.load
  flow: evaporator.hot_flow
  heat: evaporator.heat
  power: generator.power
  own_use: generator.own_use
  rated_flow: evaporator.rated_hot_flow
  rated_heat: evaporator.rated_heat
  rated_supply_temperature: evaporator.rated_supply_temperature
  rated_return_temperature: evaporator.rated_return_temperature
