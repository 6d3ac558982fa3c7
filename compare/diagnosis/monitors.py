"""The quantities that a monitor may hold, and how closely each must be met."""

from ...case.quantities import QUANTITIES, Quantity
from ...results.result import Result
from ...tables.units import CELSIUS
from .sketch import Solved

POWERS = {
    "absorbed_power": Quantity("Absorbed", "W"),
    "useful_heat": QUANTITIES["useful_heat"],
    "top_loss": Quantity("Top loss", "W"),
    "back_loss": Quantity("Back loss", "W"),
    "edge_loss": Quantity("Edge loss", "W"),
    "storing": Quantity("Storing", "W"),
}
# Outwards, in the outer half of the outermost cover and of the insulation.
COVER_FLUX, INSULATION_FLUX = "cover_flux", "insulation_flux"
MONITORS = {
    COVER_FLUX: Quantity("Heat flux in the outer cover", "W/m²"),
    INSULATION_FLUX: Quantity("Heat flux in the insulation", "W/m²"),
    "inlet_temperature": Quantity("Inlet", CELSIUS),
    "mass_flow": Quantity("Mass flow", "kg/s"),
    **POWERS,
    **{
        key: own._replace(label=f"{own.label} over the run") if own.unit == "J" else own
        for key, own in QUANTITIES.items()
    },
}


def tolerance_of(key: str, solved: Solved) -> float:
    scalars = solved.scalars
    unit = MONITORS[key].unit
    if key == "inlet_temperature":
        return 0.25  # the coldest coolant, which may stand for it, is already a little warmer
    if key == "mass_flow":
        return 0.01 * scalars[key] + 1e-9
    if key in (COVER_FLUX, INSULATION_FLUX):
        # A layer that takes up light or stores heat has another flux at each depth, and models spread that differently.
        return 0.5 + 0.04 * abs(scalars[key]) + scalars[f"{key}_range"] / 2
    if key == "absorber_max_temperature":
        # It lies at a corner or a bend, where shapes differ most.
        return 0.5 + 0.3 * abs(scalars["plate_over_coolant"])
    if unit in (CELSIUS, "K"):
        return 0.25 if key.startswith("absorber") else 0.1 + 0.002 * abs(scalars["temperature_rise"])
    terms = [abs(scalars[other]) for other, quantity in MONITORS.items() if quantity.unit == unit]
    # Where the back ends and the edge begins is a matter of definition.
    shared = {"W": "edge_loss", "J": "edge_loss_energy"}[unit]
    boundary = abs(scalars[shared]) if key.startswith(("back", "edge")) else 0.0
    share = 0.03 if "loss" in key or key.startswith("stor") else 0.0
    return 0.003 * max(terms) + share * abs(scalars[key]) + boundary + 1e-6


def is_repeated(key: str, theirs: Result) -> bool:
    """A rise that only restates the outlet and the inlet is no further evidence."""
    values = theirs.scalars
    if key != "temperature_rise" or not {key, "outlet_temperature", "inlet_temperature"} <= values.keys():
        return False
    return abs(values["outlet_temperature"] - values["inlet_temperature"] - values[key]) < 0.01
