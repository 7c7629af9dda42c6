version: 1
name: Solar heat for a factory
description: >
  Troughs, a tank of hot oil and a gas-fired heater meet a factory's load in every hour.
  Assumptions: the factory is an example, with two shifts of 4 MW on weekdays, 1.5 MW at night and
  1 MW at weekends; it takes oil at 250 °C and returns it at 170 °C; costs are the blocks' own.
weather: daggett
parameters:
  hot: 250 degC
  cold: 170 degC
blocks:
  field:
    type: TroughField
    fluid: therminol_66
    loops: 12
    loop_length: 188 m
    receiver: {preset: PTR70}
    outlet_temperature: $hot
    piping_heat_capacity: 2 kJ/m^2/K
  heater: {type: FiredHeater, rating: 5 MW, outlet_temperature: $hot}
  hot_header: {type: Mixer}
  heel: {type: LiquidHeel, depth: 0.2 m, cold_temperature: $cold, initial_temperature: $hot}
  tank:
    type: StratifiedTank
    height: 10 m
    diameter: 9 m
    cells: 20
    loss_coefficient: 0.3 W/m^2/K
    hot_temperature: $hot
    cold_temperature: $cold
    usable_temperature: $hot - 15 K
  demand:
    type: Schedule
    daily: [["00:00", 1.5 MW], ["06:00", 4 MW], ["22:00", 1.5 MW]]
    weekend: [["00:00", 1 MW]]
  factory: {type: HeatLoad, return_temperature: $cold}
  cold_header: {type: Mixer}
  feed: {type: Splitter}
  dispatch:
    type: DemandFollowing
    reserve: 1 MWh
    min_supply_temperature: $hot - 15 K
    max_return_temperature: $cold + 30 K
  economics: {type: Economics}
connections:
  - field.outlet -> hot_header.inlet
  - heater.outlet -> hot_header.inlet
  - hot_header.outlet -> heel.inlet
  - heel.outlet -> factory.inlet
  - heel.bed -> tank.top
  - tank.bottom -> cold_header.inlet
  - factory.outlet -> cold_header.inlet
  - cold_header.outlet -> feed.inlet
  - feed.outlet -> field.inlet
  - feed.outlet -> heater.inlet
  - tank.area -> heel.area
  - demand.value -> factory.demand
  - factory.wanted_flow -> dispatch.demand
  - factory.wanted_flow -> field.demand
  - field.delivered_flow -> dispatch.solar
  - tank.usable_heat -> dispatch.stored
  - tank.room -> dispatch.room
  - heel.temperature -> dispatch.supply_temperature
  - tank.bottom_temperature -> dispatch.return_temperature
  - heater.min_flow -> dispatch.min_backup
  - heater.max_flow -> dispatch.max_backup
  - dispatch.backup -> heater.set_flow
  - dispatch.load -> factory.load
  - dispatch.defocus -> field.defocus
