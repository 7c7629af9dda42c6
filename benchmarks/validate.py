"""Write the validation pages: `python -m benchmarks.validate [TOPIC ...]`."""

import sys

from . import pages, validation
from .validation.table import REFERENCE_DATA

HEADER = "| Quantity | Reference | Ours | Error | Target | Result |\n|---|---|---|---|---|---|"
PAGES = {
    "validation.md": ["measured_cases", "real_plants"],
    "validation/measured.md": [
        "measured_tanks",
        "solar_one",
        "troughs",
        "flat_plates",
        "flat_plate_causes",
        "dexpand",
        "liege",
        "heat_pumps",
    ],
    "validation/papers.md": [
        "storage",
        "storage_2d",
        "tower_year",
        "tower_months",
        "storage_plants",
        "tower_costs",
        "cycles",
        "bowing",
        "trough_on_co2",
        "small_trough_months",
        "small_trough",
        "pebble_bed",
        "hybrid_plant",
    ],
    "validation/peers.md": [
        "towers",
        "tower_receiver",
        "trough_plants",
        "fresnel",
        "direct_steam",
        "photovoltaics",
        "water_heater",
        "peer_cycles",
        "gas_turbine",
        "fluids",
        "project_finance",
        "bills",
    ],
    "validation/numerics.md": [
        "exact_beds",
        "water_parts",
        "circuits",
        "stepping",
        "working_fluids",
        "pumped_heat",
        "fitting",
        "few_points",
        "ishigami",
        "dispatch",
        "price_patterns",
        "representative_days",
        "weather",
    ],
}
NEED_DATA = {"measured_cases", "measured_tanks", "troughs", "flat_plates", "dexpand"}
NEED_DATA |= {"tower_months", "towers", "photovoltaics", "weather", "liege", "heat_pumps"}

if __name__ == "__main__":
    if homeless := set(pages.topics_of(validation)).difference(*PAGES.values()):
        sys.exit(f"give {', '.join(homeless)} a place in PAGES, in {__file__}")
    chosen = sys.argv[1:] or [topic for topics in PAGES.values() for topic in topics]
    if not REFERENCE_DATA.is_dir() and (lacking := NEED_DATA.intersection(chosen)):
        print(f"Skipped, for want of {REFERENCE_DATA}: {', '.join(sorted(lacking))}.")
        print("docs/validation/data.md says how to get the data.")
        chosen = [topic for topic in chosen if topic not in lacking]
    if chosen:
        pages.write(PAGES, validation, HEADER, chosen)
