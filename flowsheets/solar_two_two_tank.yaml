extend: solar_two_thermocline.yaml
name: 100 MWe molten-salt tower with two tanks
description: >
  The thermocline plant with a hot and a cold tank in the bed's place, which hold the same 2,280 MWh
  (Flueckiger 2013, §6.3.5). The heel remains, as the pumps' sump.
blocks:
  tank:
    type: TwoTanks
    height: 11.9 m
    diameter: 35.1 m
    hot_temperature: $hot
    cold_temperature: $cold
    usable_temperature: $usable
disconnect:
  - heel.usable_heat -> dispatch.stored  # Only the tanks' heat can be drawn.
