extend: solar_two_thermocline.yaml
name: 100 MWe molten-salt tower with a cascade of phase-change capsules
description: >
  Case E of Flueckiger 2013, chapter 7. The capsules are hypothetical: quartzite with a latent heat.
  The top layer melts just above the coldest salt that the turbine takes, and the bottom one just
  below the hottest that the receiver takes.
parameters:
  latent_heat: 124.5 kJ/kg
  top_melting: 525 degC
  middle_melting: 450 degC
  bottom_melting: 375 degC
blocks:
  tank:
    diameter: 36.5 m
    filler: null
    layers:
      - filler: &capsules
          name: capsules
          density: 2500 kg/m^3
          specific_heat: 830 J/kg/K
          conductivity: 5 W/m/K
          latent_heat: $latent_heat
          melting_range: 2 K
          melting_temperature: $top_melting
      - filler: {<<: *capsules, melting_temperature: $middle_melting}
      - filler: {<<: *capsules, melting_temperature: $bottom_melting}
