version: 1
description: >
  A 100 MW transcritical cycle on toluene, with shell-and-tube exchangers of least yearly cost
  (Mabrouk, Kheiri and Feidt, §4 and fig. 6). The machines' efficiencies, the control and all costs
  are assumptions.
extend: simple_orc.yaml
parameters:
  fluid: Toluene
  hot: 350 degC
  expander_temperature: 320 degC
  condensing: 60 degC
  rating: 100 MW  # Net of the pumps.
  pressure: null
  flow: null
  hot_flow: null
blocks:
  evaporator:
    hot_inlet_temperature: $hot
    pinch: 10 K
    sections: 20
    shell_and_tube: {}
    hot_inlet_flow: null
    approach: null
    max_feed: null
  expander:
    efficiency: 0.85
    inlet_temperature: $expander_temperature
    reduced_pressure: 1.2
    cost_per_power: 450 USD/kW
    inlet_pressure: null
    flow: null
  condenser:
    cooling: {coolant: water, temperature: 30 degC, pinch: 10 K}
    shell_and_tube: {}
  pump: {efficiency: 0.8, motor_efficiency: 0.95, cost_per_power: 500 USD/kW}
  generator: {efficiency: 0.97, net_rating: $rating, cost_per_power: 400 USD/kW}
