import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.stats import ncx2

from flowsheet.materials.filler import Filler, filler_named
from flowsheet.materials.fluid import Fluid
from flowsheet.materials.named_fluids import fluid_named
from flowsheet.materials.packed_beds import interstitial_exchange, wall_film
from flowsheet.materials.properties import Polynomial, Table
from flowsheet.solvers.bed.layers import Layer
from flowsheet.solvers.bed.model import PackedBed
from flowsheet.solvers.bed.wall import Ply, Wall

COLD, HOT = 573.15, 873.15
ROCK = filler_named("quartzite")
SALT = fluid_named("solar_salt")
GRID = np.linspace(250, 1000, 40)


def constant(density, specific_heat, conductivity, viscosity):
    return Fluid(
        "constant",
        density=density,
        specific_heat=specific_heat,
        conductivity=conductivity,
        viscosity=viscosity,
        lowest=250,
        highest=1000,
    )


LIQUID, THIN = constant(1800.0, 1520.0, 0.5, 2e-3), constant(0.5, 1050.0, 0.04, 3e-5)
OIL, GAS = (
    Fluid(
        "varying",
        density=density,
        specific_heat=specific_heat,
        conductivity=conductivity,
        viscosity=viscosity,
        lowest=250,
        highest=1000,
    )
    for density, specific_heat, conductivity, viscosity in (
        (Polynomial((1080, -0.8)), Polynomial((1500, 2.8)), 0.1, 5e-4),
        (Table.of(GRID, 353 / GRID), Polynomial((1000, 0.19)), 0.04, 3e-5),
    )
)
WALL = Wall([Ply(0.1, 1.0, 2e6), Ply(0.02, 60.0, 3.44e6, True), Ply(0.05, 1.0, 1e6)], 5.0, 1.0)


def capsules(melting, melting_range=2.0, conductivity=5.0):
    return Filler("capsules", 2500.0, 830.0, conductivity, melting, melting_range, 124.5e3)


def bed_of(fluid, layers, cells, temperature=COLD, diameter=3.0, **options):
    def initial(heights):
        return np.full_like(heights, temperature)

    return PackedBed(fluid, layers, diameter, cells, initial, cold=COLD, hot=HOT, **options)


def run(bed, seconds, mass_flux, at_top=True, above=HOT, below=COLD, ambient=300.0):
    entering = bed.fluid.enthalpy(above), bed.fluid.enthalpy(below)
    return bed.advance(seconds, mass_flux * bed.area, at_top, *entering, ambient)


def schumann_error(fluid, diameter, cells, steps):
    """The RMS error in the fluid, as a share of the span, once the front is 70% down a 4 m bed."""
    flux, porosity = 0.6, 0.3
    bed = bed_of(fluid, [Layer(4.0, ROCK, diameter, porosity, bed_conductivity=0.0)], cells)
    density, specific_heat = fluid.density(COLD), fluid.specific_heat(COLD)
    properties = fluid.conductivity(COLD), fluid.viscosity(COLD), specific_heat
    still, forced = interstitial_exchange(*properties, porosity, diameter)
    exchange, solid = still + forced * flux**0.6, (1 - porosity) * 2500 * 830
    seconds = 2.8 * (solid + porosity * density * specific_heat) / (flux * specific_heat)
    for _ in range(steps):
        run(bed, seconds / steps, flux)
    depths = 4.0 - bed.heights[:, None] + 4.0 / cells * np.array([-0.3873, 0, 0.3873])
    distance = exchange * depths / (flux * specific_heat)
    time = exchange * (seconds - depths * porosity * density / flux) / solid
    exact = ncx2.sf(2 * distance, 2, 2 * time) @ np.array([5, 8, 5]) / 18
    return np.sqrt(np.mean(((bed.fluid_temperatures - COLD) / (HOT - COLD) - exact) ** 2))


@pytest.mark.parametrize("steps", [1, 200])
@pytest.mark.parametrize(("fluid", "diameter"), [(LIQUID, 0.03), (THIN, 0.01)])
def test_it_meets_schumann_at_second_order(fluid, diameter, steps):
    coarse, fine = (schumann_error(fluid, diameter, cells, steps) for cells in (50, 200))
    assert fine < 5e-4
    assert np.log(coarse / fine) / np.log(4) > 1.9


def test_a_cosine_decays_by_conduction_alone():
    def initial(heights):
        return 700 + 50 * np.cos(np.pi * heights)

    bed = PackedBed(LIQUID, [Layer(1.0, ROCK, 0.01, 0.22)], 3.0, 40, initial, cold=COLD, hot=HOT)
    run(bed, 86400.0, 0.0)
    # Gonzo's conductivity for k = 0.5 and 5 W/m/K.
    diffusivity = 4.0134 / (0.22 * 1800 * 1520 + 0.78 * 2500 * 830)
    exact = 700 + (initial(bed.heights) - 700) * np.exp(-diffusivity * np.pi**2 * 86400)
    assert bed.fluid_temperatures == pytest.approx(exact, abs=0.05)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_melting_front_moves_at_the_speed_of_its_energy_balance(sense):
    """Flueckiger 2013, eqs. 7.12 and 7.13."""
    start, entering = (COLD, HOT)[::sense]
    bed = bed_of(SALT, [Layer(11.0, capsules(723.15), 0.01, 0.22)], 100, start)
    latent = [run(bed, 100.0, 0.6 * sense, sense > 0)[2][5] for _ in range(200)]
    speed = sense * 11 * np.polyfit(np.arange(180) * 100, latent[20:], 1)[0]
    solid = 0.78 * 2500 * (830 + 124.5e3 / 151)
    assert speed == pytest.approx(0.6 * 1520 / (0.22 * SALT.density(entering) * 1520 + solid), 5e-3)


def test_shells_heat_up_as_a_sphere_does():
    """At so fast a flow the first particles are in a steady bath (Carslaw and Jaeger, §9.4)."""
    flux, diameter, poor = 3000.0, 0.05, Filler("poor", 2500.0, 830.0, 0.5)
    bed = bed_of(LIQUID, [Layer(0.3, poor, diameter, 0.4)], 3, shells=20)
    run(bed, 300.0, flux)
    still, forced = interstitial_exchange(0.5, 2e-3, 1520.0, 0.4, diameter)
    biot = (still + forced * flux**0.6) * diameter**2 / (6 * 0.6) / 2 / 0.5
    roots = np.pi * np.arange(1, 30) * (1 - 1 / biot)
    weights = 6 * biot**2 / (roots**2 * (roots**2 + biot * (biot - 1)))
    left = weights @ np.exp(-(roots**2) * 0.5 / (2500 * 830) * 300 / (diameter / 2) ** 2)
    assert (HOT - bed.filler_temperatures[0]) / (HOT - COLD) == pytest.approx(left, abs=3e-3)


def test_capsules_melt_in_the_time_of_a_shrinking_core():
    """At a small Stefan number the melt is quasi-steady: t = ρ L R² / (6 k ΔT)."""
    wax = Filler("wax", 800.0, 100.0, 0.2, COLD + 0.01, 0.0, 2e5)
    bed = bed_of(LIQUID, [Layer(0.3, wax, 0.02, 0.4)], 3, shells=20)
    expected, half = 800 * 2e5 * 0.01**2 / (6 * 0.2 * 20), 0.5 ** (1 / 3)
    reading = run(bed, expected * (1 - 3 * half**2 + 2 * half**3), 3000.0, above=COLD + 20)[2]
    assert reading[5] == pytest.approx(0.5, abs=0.02)


def test_a_bed_cools_through_its_wall_as_a_lump_would():
    wall = Wall([Ply(0.01, 50.0, 1.0, True), Ply(0.2, 0.1, 1.0)], 10.0, 0.8)
    bed = bed_of(LIQUID, [Layer(2.0, ROCK, 0.01, 0.22)], 4, HOT, wall=wall, ambient=300.0)
    run(bed, 5 * 86400.0, 0.0)
    inner = (np.log(1.51 / 1.5) / 50 + np.log(1.71 / 1.51) / 0.1) / (2 * np.pi)
    inner += wall_film(0.5, 2e-3, 1520.0, 5.0, 0.22, 0.01)[0] / (2 * np.pi * 1.5)
    surfaces = np.linspace(300, 400, 2000)
    losses = 2 * np.pi * 1.71 * (10 * (surfaces - 300) + 0.8 * 5.670e-8 * (surfaces**4 - 300.0**4))
    capacity = np.pi * 1.5**2 * (0.22 * 1800 * 1520 + 0.78 * 2500 * 830)

    def rate(_, inside):
        return -np.interp(inside, surfaces + losses * inner, losses) / capacity

    exact = solve_ivp(rate, (0, 5 * 86400), [HOT], rtol=1e-8).y[0, -1]
    assert bed.fluid_temperatures == pytest.approx(exact, abs=0.1)


def test_entropy_is_generated_as_mixing_requires():
    """Two halves at different temperatures even out: ΔS = C ln(mean² / (hot cold)) / 2."""
    layers = [Layer(0.2, ROCK, 0.01, 0.22)]
    bed = PackedBed(
        LIQUID, layers, 3.0, 10, lambda z: np.where(z > 0.1, HOT, COLD), cold=COLD, hot=HOT
    )
    run(bed, 86400.0, 0.0)
    capacity = bed.area * 0.2 * (0.22 * 1800 * 1520 + 0.78 * 2500 * 830)
    expected = capacity * np.log(((HOT + COLD) / 2) ** 2 / (HOT * COLD)) / 2
    assert bed.entropy_generated == pytest.approx(expected, rel=1e-6)


fillers = st.one_of(
    st.just(ROCK),
    st.just(Filler("varying", 2600.0, Polynomial((700, 0.8)), 2.0)),
    st.builds(capsules, st.floats(COLD, HOT), st.sampled_from([0.0, 2.0, 40.0]), st.floats(0.2, 5)),
)
layers = st.builds(Layer, st.floats(1, 4), fillers, st.floats(0.002, 0.1), st.floats(0.2, 0.6))
temperatures = st.one_of(st.sampled_from([COLD, HOT]), st.floats(COLD, HOT))
fluxes = st.one_of(st.floats(-2, 2), st.floats(-2e-3, 2e-3), st.just(0.0))
moves = st.one_of(
    st.tuples(st.floats(0.01, 7200), fluxes, st.booleans(), temperatures, temperatures),
    st.tuples(st.floats(1e4, 1e6), st.just(0.0), st.booleans(), temperatures, temperatures),
)
fluids = st.sampled_from([SALT, OIL, GAS])
options = st.sampled_from([{}, {"shells": 4}, {"wall": WALL, "ambient": COLD}])


@settings(max_examples=80)
@given(fluids, st.lists(layers, min_size=1, max_size=3), options, st.lists(moves, max_size=12))
def test_any_history_conserves_and_stays_in_range(fluid, stack, extras, history):
    bed = bed_of(fluid, stack, 20, (COLD + HOT) / 2, **extras)
    mass, energy = bed.initial_reading[:2]
    for seconds, flux, at_top, above, below in history:
        crossing, lost, reading = run(bed, seconds, flux, at_top, above, below, ambient=COLD)
        top, top_heat, bottom, bottom_heat = crossing
        mass, energy = mass + top - bottom, energy + top_heat - bottom_heat - lost
        assert reading[:2] == pytest.approx((mass, energy), rel=1e-9)
        assert (top if at_top else bottom) == pytest.approx(flux * bed.area * seconds, 1e-9, 1e-12)
        # Only in total: a front within a cell counts as mixed until it has moved on.
        assert bed.entropy_generated > -1e-5 * energy / HOT

        seen = [*reading[8:], *bed.fluid_temperatures, *bed.filler_temperatures]
        for inflow, heat, entering in (top, top_heat, above), (-bottom, -bottom_heat, below):
            if inflow > 1e-200:
                assert heat / inflow == pytest.approx(fluid.enthalpy(entering), rel=1e-12)
            elif inflow < -1e-200:
                seen.append(fluid.temperature(heat / inflow))
        assert COLD - 1e-6 <= min(seen) <= max(seen) <= HOT + 1e-6


@settings(max_examples=15)
@given(fluids, st.lists(layers, min_size=1, max_size=2), st.sampled_from([-1, 1]), st.booleans())
def test_results_have_no_jump_as_the_flow_changes(fluid, stack, sense, at_top):
    """Halving the interval with the largest change would leave a jump whole."""
    bed = bed_of(fluid, stack, 20)
    energy = run(bed, 3000.0, 1.0)[2][1]
    saved = bed.state.copy()

    def outcome(flux):
        bed.state[:] = saved
        crossing, _, reading = run(bed, 3000.0, flux, at_top)
        return np.array([*crossing[1::2], reading[1]])

    for points in np.linspace(0, sense, 30), np.linspace(-3e-3, 3e-3, 30):
        roughest = np.argmax(np.abs(np.diff([outcome(each)[2] for each in points], 2)))
        low, high = points[roughest], points[roughest + 2]
        for _ in range(36):
            middle = (low + high) / 2
            ends = outcome(low), outcome(middle), outcome(high)
            lower = np.abs(ends[1] - ends[0]).max() > np.abs(ends[2] - ends[1]).max()
            low, high = (low, middle) if lower else (middle, high)
        assert np.abs(outcome(high) - outcome(low)).max() < 1e-8 * energy
