version: 1
description: >
  A 100 kW recuperated, air-cooled cycle at its best pressure ratio (Kshirsagar et al., §2.1 and
  §3). The fans, which the paper leaves out, and the cost are assumptions.
extend: simple_orc.yaml
parameters:
  expander_temperature: 160 degC  # The heat-transfer fluid is 10 K hotter.
  condensing: 45 degC
  rating: 100 kW  # Net of the pump and the fans.
  pressure: null
  flow: null
  hot_flow: null
blocks:
  evaporator: {approach: 10 K, pinch: 10 K, hot_inlet_flow: null, max_feed: null}
  expander:
    efficiency: 0.65
    inlet_temperature: $expander_temperature
    best_ratio: {max_pressure: 60 bar, min_gain: 0.005}
    inlet_pressure: null
    flow: null
  recuperator: {type: Recuperator, pinch: 10 K}
  condenser:
    cooling: {coolant: air, pressure_drop: 60 Pa}
  pump: {efficiency: 0.9, motor_efficiency: 1}
  generator: {efficiency: 1, net_rating: $rating, cost_per_power: 2500 USD/kW}
disconnect:
  - pump.outlet -> evaporator.cold_inlet
  - expander.outlet -> condenser.inlet
connections:
  - pump.outlet -> recuperator.cold_inlet
  - recuperator.cold_outlet -> evaporator.cold_inlet
  - expander.outlet -> recuperator.hot_inlet
  - recuperator.hot_outlet -> condenser.inlet
