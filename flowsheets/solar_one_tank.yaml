version: 1
name: Solar One's tank of oil, rock and sand
description: >
  The 182 MWh tank of Flueckiger 2013, §4.4, cycled over two days until it repeats, for the stress in
  its wall. The oil enters at the ends of the bed; in the real tank it entered within the rock layers.
simulation: {duration: 200 day, output_step: 1 h}
parameters:
  hot: 304 degC
  cold: 204 degC
blocks:
  rig:
    type: CyclingRig
    fluid: caloria
    hot_temperature: $hot
    cold_temperature: $cold
    charge_flow: 56.3 kg/s  # 1.804 kg/m³/s in a distributor 0.12 m deep.
    charge_time: 9 h
    standby_time: 15 h
  tank:
    type: PackedBedTank
    height: 12.4 m
    diameter: 18.2 m
    filler: granite
    layers:
      - {height: 0.5 m, particle_diameter: 5 cm, porosity: 0.4}  # Rock.
      - {particle_diameter: 0.46 cm, porosity: 0.22}  # Rock and sand, 10.5 m.
      - {height: 1.1 m, particle_diameter: 5 cm, porosity: 0.4}  # Rock.
      - {height: 0.3 m, particle_diameter: 0.2 cm, porosity: 0.4}  # Sand.
    hot_temperature: $hot
    cold_temperature: $cold
    ambient_temperature: 21 degC
    wall:
      steel:
        thickness: 2 cm
        conductivity: 47 W/m/K
        density: 7850 kg/m^3
        specific_heat: 475 J/kg/K
        yield_strength: 414 MPa
      insulation:  # Fibreglass.
        - {thickness: 0.3 m, conductivity: 0.038 W/m/K, density: 32 kg/m^3, specific_heat: 835 J/kg/K}
      convection: 2.2 W/m^2/K
      emittance: 0.9
connections:
  - rig.top -> tank.top
  - tank.bottom -> rig.bottom
  - tank.energy -> rig.stored
  - rig.cycle -> tank.cycle
