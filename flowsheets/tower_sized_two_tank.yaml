extend: tower_sized.yaml
name: 100 MWe molten-salt tower with two tanks, sized from its solar multiple and hours of storage
description: The hot tank holds as much heat as the thermocline would (Flueckiger 2013, §6.3.5).
blocks:
  tank:
    type: TwoTanks
    height: 11.9 m
    sizing: {time: $storage_hours h, rated_heat: $rated_heat, margin: 0.5 h}
    hot_temperature: $hot
    cold_temperature: $cold
    usable_temperature: $usable
disconnect:
  - heel.usable_heat -> dispatch.stored
