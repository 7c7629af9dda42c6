version: 1
name: 100 MWe recompression Brayton cycle on supercritical CO2
description: >
  The first cycle of Flueckiger 2013, table B.1, on a steady supply of hot sodium, so that only its
  cooling tower feels the weather. For the other two columns, set the first five parameters to
  727 degC, 225 bar, 0.9, 0.8 and 0.85, or to 600 degC, 200 bar, 0.93, 0.88 and 0.95. The sodium is
  an assumption, and the part lists the others.
weather: daggett
parameters:
  turbine_temperature: 650 degC
  high_pressure: 200 bar
  turbine_efficiency: 0.93
  compressor_efficiency: 0.85
  effectiveness: 0.97
  recompressed: 0.38
  rating: 100 MW
blocks:
  supply: {type: Source, fluid: sodium, temperature: $turbine_temperature + 20 K}
  cycle:
    include: parts/recompression_cycle.yaml
    turbine_temperature: $turbine_temperature
    high_pressure: $high_pressure
    turbine_efficiency: $turbine_efficiency
    compressor_efficiency: $compressor_efficiency
    effectiveness: $effectiveness
    recompressed: $recompressed
    rating: $rating
  load: {type: Schedule, constant: 1}
  drain: {type: Sink}
  grid: {type: Grid, rating: $rating}
connections:
  - supply.outlet -> cycle.inlet
  - cycle.outlet -> drain.inlet
  - load.value -> cycle.load
  - cycle.power -> grid.power
  - cycle.own_use -> grid.loads
