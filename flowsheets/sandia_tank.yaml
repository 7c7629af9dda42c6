version: 1
name: Sandia's 2.3 MWh salt thermocline, discharged for two hours
description: >
  The test of Pacheco et al. 2002, with the properties and the flow of Flueckiger 2013, §5.2.3. The
  flow was not reported, and is inferred there from the speed of the front.
simulation: {duration: 2 h, output_step: 5 min}
blocks:
  hot_side: {type: Source, fluid: solar_salt, temperature: 396 degC}
  tank:
    type: PackedBedTank
    height: 6.1 m
    diameter: 3 m
    filler: quartzite
    porosity: 0.22
    particle_diameter: 15 mm
    hot_temperature: 396 degC
    cold_temperature: 290 degC
    initial_profile:  # A smooth line through the first measured profile.
      0.3 m: 331 degC
      0.8 m: 341 degC
      1.0 m: 350 degC
      1.3 m: 354 degC
      1.7 m: 380 degC
      2.0 m: 390 degC
      2.5 m: 393 degC
      4.5 m: 398 degC
      4.9 m: 389 degC
  cold_side: {type: Sink, temperature: 290 degC, flow: -5.873 kg/s}  # Upwards at 0.436 mm/s.
connections:
  - hot_side.outlet -> tank.top
  - tank.bottom -> cold_side.inlet
