version: 1
description: >
  An air-cooled steam cycle for an oil trough plant, with reheat and two open feedwater heaters, on
  sliding pressure. Its rating, oil temperatures and condenser approach are those of SAM's default
  trough; the layout, pressures and efficiencies are assumptions.
parameters:
  hot: 391 degC
  cold: 293 degC
  rating: 111 MW  # Gross.
  pressure: 90 bar
blocks:
  reheater: {type: Reheater, hot_inlet_temperature: $hot, approach: 20 K}
  boiler: {type: VapourGenerator, hot_outlet_temperature: $cold, approach: 10 K, sections: 4}
  high_turbine:
    type: Turbine
    efficiency: 0.84
    constant_efficiency: true
    inlet_pressure: $pressure
    pressure_ratio: 5
  high_bleed: {type: Splitter}
  middle_turbine: {type: Turbine, efficiency: 0.86, constant_efficiency: true, pressure_ratio: 8}
  low_bleed: {type: Splitter}
  low_turbine: {type: Turbine, efficiency: 0.8, constant_efficiency: true}
  condenser:
    type: Condenser
    fluid: Water
    approach: 16 K
    sections: 1
    cooling: {coolant: air, pressure_drop: 120 Pa, min_temperature: 15 degC}
  condensate_pump: {type: Pump, efficiency: 0.75, constant_efficiency: true}
  low_heater: {type: Deaerator}
  booster_pump: {type: Pump, efficiency: 0.75, constant_efficiency: true}
  high_heater: {type: Deaerator}
  feed_pump: {type: Pump, efficiency: 0.75, constant_efficiency: true}
  generator: {type: Generator, rating: $rating, efficiency: 0.98}
connections:
  - reheater.hot_outlet -> boiler.hot_inlet
  - boiler.cold_outlet -> high_turbine.inlet
  - high_turbine.outlet -> high_bleed.inlet
  - high_bleed.outlet -> reheater.cold_inlet
  - high_bleed.outlet -> high_heater.inlet
  - reheater.cold_outlet -> middle_turbine.inlet
  - middle_turbine.outlet -> low_bleed.inlet
  - low_bleed.outlet -> low_turbine.inlet
  - low_bleed.outlet -> low_heater.inlet
  - low_turbine.outlet -> condenser.inlet
  - condenser.outlet -> condensate_pump.inlet
  - condensate_pump.outlet -> low_heater.inlet
  - low_heater.outlet -> booster_pump.inlet
  - booster_pump.outlet -> high_heater.inlet
  - high_heater.outlet -> feed_pump.inlet
  - feed_pump.outlet -> boiler.cold_inlet
  - high_turbine.shaft -> generator.shaft
  - middle_turbine.shaft -> generator.shaft
  - low_turbine.shaft -> generator.shaft
  - condensate_pump.power -> generator.loads
  - booster_pump.power -> generator.loads
  - feed_pump.power -> generator.loads
  - condenser.power -> generator.loads
ports:
  inlet: reheater.hot_inlet
  outlet: boiler.hot_outlet
  load: boiler.load
  flow: boiler.hot_flow
  heat: [reheater.heat, boiler.heat]
  power: generator.power
  own_use: generator.own_use
  rated_flow: boiler.rated_hot_flow
  rated_heat: [reheater.rated_heat, boiler.rated_heat]
  rated_supply_temperature: reheater.rated_supply_temperature
  rated_return_temperature: boiler.rated_return_temperature
