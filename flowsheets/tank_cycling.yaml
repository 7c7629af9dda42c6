version: 1
name: A HITEC thermocline tank, cycled until it repeats
description: >
  The tank of Flueckiger 2013, chapter 3: a bed 12 m wide and tall between two open distributors,
  charged for 12 h and discharged for 12 h. For chapter 4, give the tank a wall, as
  docs/models/storage.md shows.
simulation: {duration: 100 day, max_step: 2 min}
parameters:
  hot: 450 degC
  cold: 250 degC
  initial: 250 degC
  diameter: 12 m
blocks:
  rig:
    type: CyclingRig
    fluid: hitec
    hot_temperature: $hot
    cold_temperature: $cold
    charge_flow: 44.6 kg/s  # The front crosses the bed once in a charge.
    charge_time: 12 h
  upper_distributor: &distributor
    type: StratifiedTank
    cells: 1
    height: 0.6 m
    diameter: $diameter
    hot_temperature: $hot
    cold_temperature: $cold
    initial_temperature: $initial
  tank:
    type: PackedBedTank
    height: 12 m
    diameter: $diameter
    filler: quartzite
    porosity: 0.22
    particle_diameter: 1 cm
    hot_temperature: $hot
    cold_temperature: $cold
    initial_temperature: $initial
  lower_distributor: *distributor
connections:
  - rig.top -> upper_distributor.top
  - upper_distributor.bottom -> tank.top
  - tank.bottom -> lower_distributor.top
  - lower_distributor.bottom -> rig.bottom
  - upper_distributor.energy -> rig.stored
  - tank.energy -> rig.stored
  - lower_distributor.energy -> rig.stored
  - rig.cycle -> tank.cycle
