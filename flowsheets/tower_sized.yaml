extend: solar_two_thermocline.yaml
name: 100 MWe molten-salt tower, sized from its solar multiple and hours of storage
description: >
  The plant of Flueckiger 2013, chapter 6. The field, tower and receiver are designed for the
  weather's latitude, and the tank is split in two where one would be wider than 48.8 m.
parameters:
  solar_multiple: 3
  storage_hours: 16
  rated_heat: 270.9 MW
  absorptance: 0.948
  loss_flux: 35.9 kW/m^2  # 42.6 MW from the receiver of chapter 5.
blocks:
  field:
    mirror_area: null
    land_area: null
    tower: null
    efficiency: null
    sizing:
      solar_multiple: $solar_multiple
      rated_heat: $rated_heat
      absorptance: $absorptance
      loss_flux: $loss_flux
  receiver:
    rating: $solar_multiple * $rated_heat
    absorptance: $absorptance
    heat_loss: null
    loss_flux: $loss_flux
  tank:
    diameter: null
    sizing: {time: $storage_hours h, rated_heat: $rated_heat, margin: 0.5 h}
