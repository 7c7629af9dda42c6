version: 1
description: >
  A recompression Brayton cycle on supercritical CO2, with the figures of the first column of
  Flueckiger 2013, table B.1. The table gives no more, so the low pressure, the compressor's inlet,
  the share recompressed, the pressure drops, the cooling, the rating and the costs are assumptions.
parameters:
  turbine_temperature: 650 degC
  high_pressure: 200 bar
  turbine_efficiency: 0.93
  compressor_efficiency: 0.85
  effectiveness: 0.97
  low_pressure: 77 bar
  compressor_temperature: 32 degC
  recompressed: 0.38
  pressure_loss: 1 %  # In each passage of each exchanger.
  rating: 100 MW  # Net of the cooling.
blocks:
  heater:
    type: VapourGenerator
    approach: 20 K
    pinch: 20 K
    sections: 4
    cold_pressure_drop: $pressure_loss * $high_pressure
    cost_per_conductance: 3500 USD*K/kW
  turbine:
    type: Turbine
    efficiency: $turbine_efficiency
    inlet_temperature: $turbine_temperature
    inlet_pressure: $high_pressure
    cost_per_power: 100 USD/kW
  hot_recuperator:
    type: Recuperator
    effectiveness: $effectiveness
    hot_pressure_drop: $pressure_loss * $low_pressure
    cold_pressure_drop: $pressure_loss * $high_pressure
    cost_per_conductance: 1000 USD*K/kW
  cold_recuperator:
    type: Recuperator
    effectiveness: $effectiveness
    hot_pressure_drop: $pressure_loss * $low_pressure
    cold_pressure_drop: $pressure_loss * $high_pressure
    cost_per_conductance: 1000 USD*K/kW
  split: {type: Splitter, shares: [1 - $recompressed, $recompressed]}
  cooler:
    type: GasCooler
    fluid: CO2
    pressure: $low_pressure
    temperature: $compressor_temperature
    pressure_drop: $pressure_loss * $low_pressure
    cooling: {coolant: water, min_temperature: 20 degC}
    cost_per_conductance: 600 USD*K/kW
  compressor:
    type: Compressor
    efficiency: $compressor_efficiency
    constant_efficiency: true
    cost_per_power: 250 USD/kW
  recompressor:
    type: Compressor
    efficiency: $compressor_efficiency
    constant_efficiency: true
    cost_per_power: 250 USD/kW
  merge: {type: Mixer}
  generator: {type: Generator, net_rating: $rating, cost_per_power: 400 USD/kW}
connections:
  - heater.cold_outlet -> turbine.inlet
  - turbine.outlet -> hot_recuperator.hot_inlet
  - hot_recuperator.hot_outlet -> cold_recuperator.hot_inlet
  - cold_recuperator.hot_outlet -> split.inlet
  - split.outlet -> cooler.inlet
  - split.outlet -> recompressor.inlet
  - cooler.outlet -> compressor.inlet
  - compressor.outlet -> cold_recuperator.cold_inlet
  - cold_recuperator.cold_outlet -> merge.inlet
  - recompressor.outlet -> merge.inlet
  - merge.outlet -> hot_recuperator.cold_inlet
  - hot_recuperator.cold_outlet -> heater.cold_inlet
  - turbine.shaft -> generator.shaft
  - compressor.shaft -> generator.shaft
  - recompressor.shaft -> generator.shaft
  - cooler.power -> generator.loads
ports:
  inlet: heater.hot_inlet
  outlet: heater.hot_outlet
  load: heater.load
  flow: heater.hot_flow
  heat: heater.heat
  power: generator.power
  own_use: generator.own_use
  rated_flow: heater.rated_hot_flow
  rated_heat: heater.rated_heat
  rated_supply_temperature: heater.rated_supply_temperature
  rated_return_temperature: heater.rated_return_temperature
