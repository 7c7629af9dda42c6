"""Run in OpenTerrace's own environment: a charge as JSON in, its profile and time as JSON out."""

import json
import math
import sys
import time

import numpy as np
import openterrace


def charge(case):
    simulation = openterrace.Simulate(t_end=case["duration"] - case["step"], dt=case["step"])
    fluid = simulation.create_phase(n=case["nodes"], type="fluid")
    fluid.select_substance_on_the_fly(cp=case["specific_heat"], rho=case["density"], k=0)
    fluid.select_domain_shape(domain="cylinder_1d", D=case["diameter"], H=case["height"])
    fluid.select_porosity(phi=case["porosity"])
    fluid.select_schemes(conv="upwind_1d")
    fluid.select_initial_conditions(T=case["cold"])
    fluid.select_massflow(mdot=case["mass_flux"] * math.pi * case["diameter"] ** 2 / 4)
    fluid.select_bc("fixed_value", "T", np.s_[:, 0], case["hot"])
    fluid.select_bc("zero_gradient", "T", np.s_[:, -1])

    size = case["particle_diameter"]
    rock = simulation.create_phase(n=1, n_other=case["nodes"], type="bed")
    rock.select_substance_on_the_fly(cp=case["rock_specific_heat"], rho=case["rock_density"], k=0)
    rock.select_domain_shape(domain="lumped", V=math.pi * size**3 / 6, A=math.pi * size**2)
    rock.select_initial_conditions(T=case["cold"])
    simulation.select_coupling(0, 1, "constant", case["film_coefficient"])

    fluid.conv(fluid.T, fluid.F)  # Compiles its kernel.
    start = time.perf_counter()
    simulation.run_simulation()
    seconds = time.perf_counter() - start
    temperatures = fluid.fcns.T(fluid.h)[0].tolist()
    return {"seconds": seconds, "depths": fluid.node_pos.tolist(), "temperatures": temperatures}


if __name__ == "__main__":
    print(json.dumps(charge(json.loads(sys.argv[1]))))
