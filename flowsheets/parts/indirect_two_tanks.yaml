version: 1
description: >
  Two tanks of salt behind an exchanger, with the ports of any other store. `hot` and `cold` are the
  temperatures of the plant's own fluid; the salt's lie one approach inside them.
parameters:
  hot: 391 degC
  cold: 293 degC
  approach: 5 K
  rated_heat: 312 MW
  time: 6 h
  height: 12 m
  salt: solar_salt
  initial_charge: 0
  loss_coefficient: 0 W/m^2/K
blocks:
  exchanger: {type: HeatExchanger, rating: $rated_heat, approach: $approach, matched: true}
  tanks:
    type: TwoTanks
    fluid: $salt
    height: $height
    sizing: {time: $time, rated_heat: $rated_heat}
    hot_temperature: $hot - $approach
    cold_temperature: $cold + $approach
    initial_charge: $initial_charge
    loss_coefficient: $loss_coefficient
connections:
  - tanks.bottom -> exchanger.secondary_inlet
  - exchanger.secondary_outlet -> tanks.top
ports:
  top: exchanger.primary_inlet
  bottom: exchanger.primary_outlet
  usable_heat: tanks.usable_heat
  room: tanks.room
  top_temperature: tanks.top_temperature
  bottom_temperature: tanks.bottom_temperature
  capacity: tanks.capacity
  area: tanks.area
