"""The network, made quick and read out as a `Sketch`."""

import math
from dataclasses import replace

import numpy as np

from ...analytic.network.model import SEGMENTS, Coefficients, Network
from ...case.drive import Conditions, Drive
from ...case.schema import Case
from ...compare.diagnosis.monitors import COVER_FLUX, INSULATION_FLUX
from ...compare.diagnosis.sketch import Sketch
from ...compare.placement.stack import BACK, stack_of
from ...physics.closures import coolant_of
from ...physics.constants import Array
from ...physics.ledger import POWERS, Readings
from ...physics.schemes import Scheme
from .tweaks import SEALED_SHELL, TweakedClosures
from .variant import TWEAK, Settings, Variants

# Factors, and last the share of backward Euler's error.
EDGES, CAPACITY_RATE = f"{TWEAK}edges", f"{TWEAK}capacity_rate"
HOTTER_FINS, COOLER_FINS = f"{TWEAK}hotter_fins", f"{TWEAK}cooler_fins"
FIRST_ORDER = f"{TWEAK}first_order"
OUTLET_ERROR = f"{TWEAK}outlet_error"  # K, of the outlet alone; no field has this
OUTSIDE_FILM, TO_COOLANT = "outside", "to_coolant"

_QUICK = {"solver.tolerance": 5e-3, "fixed.flow_split": "even"}
_STATIONS = np.concatenate([[0], (np.arange(SEGMENTS) + 0.5) / SEGMENTS, [1]])
_HAIR = 1e-7  # m, which keeps apart the two faces of an interface


def _scheme(first_order: float) -> Scheme:
    """Between Alexander's scheme and backward Euler, with that share of the latter's leading error."""
    gamma = 1 - math.sqrt((1 - first_order) / 2)
    return Scheme(np.array([[gamma, 0.0], [1 - gamma, gamma]]), order=1)


def _to_the_ends(rows: Array) -> Array:
    return np.vstack([1.5 * rows[0] - 0.5 * rows[1], rows, 1.5 * rows[-1] - 0.5 * rows[-2]])


class _Sketcher(Network):
    def __init__(self, case: Case, drive: Drive, settings: Settings) -> None:
        super().__init__(case, drive)
        self.closures = TweakedClosures(case, settings)
        edges = 0.0 if settings.get(SEALED_SHELL) else settings.get(EDGES, 1.0)
        self.layers = replace(self.layers, edge_conductance=self.layers.edge_conductance * edges)
        self._fin_factor = settings.get(HOTTER_FINS, 1.0) / settings.get(COOLER_FINS, 1.0)
        if settings.get(FIRST_ORDER) and not drive.steady:
            self.scheme = _scheme(settings[FIRST_ORDER])

    def coupling(self, loss: Array, coolant: Array, conditions: Conditions) -> tuple[Array, Array]:
        to_coolant, factor = super().coupling(loss, coolant, conditions)
        fins = (1 / self.sheet.efficiency(loss) - 1) / loss
        self._fins = fins * self._fin_factor
        self._ends = np.zeros_like(loss)
        if self.sheet.loose_length:
            tube = self.closures.tube_resistance(coolant, conditions.mass_flow / len(self.closures.paths))
            self._ends = 1 / to_coolant - fins - tube * self.sheet.area_per_metre
        added = self._fins - fins
        return 1 / (1 / to_coolant + added), 1 / (1 / factor + loss * added)

    def _readings(self, solved: Array, frozen: Coefficients, conditions: Conditions, absorbed: Array) -> Readings:
        readings = super()._readings(solved, frozen, conditions, absorbed)
        self._state = solved[:, -1, -1]
        self._frozen = frozen
        self._now = conditions[-1, -1]
        self._powers = {key: float(readings[key][-1, -1]) for key in POWERS}
        return readings

    def _upward_fluxes(self) -> Array:
        """Through the aperture, from each node to the one above it, and through the back: (segment, face)."""
        frozen = self._frozen
        nodes = self._state[:, :-2]
        top = frozen.top[:, -1, -1] * (nodes[:, 0] - frozen.surroundings[:, -1, -1])
        back = frozen.back[:, -1, -1] * (self._now.ambient_temperature - nodes[:, -1])
        between = np.array([conductance[:, -1, -1] for conductance in frozen.between]).T * np.diff(nodes, axis=1)
        return np.column_stack([top, between, back])

    def _heights(self) -> Array:
        """Of each node's lower face, centre and upper face, from the back up."""
        collector = self.case.collector
        halves = self.layers.half_resistance[self.layers.slices][::-1] * collector.insulation.conductivity
        spans = []
        for layer in stack_of(collector).values():
            if layer.is_sheet:
                spans.append((layer.low, layer.high))
            elif layer.name == BACK:
                tops = layer.low + 2 * np.cumsum(halves)
                spans += zip(tops - 2 * halves, tops, strict=True)
        return np.array([(low + _HAIR, (low + high) / 2, high - _HAIR) for low, high in spans]).ravel()

    def _layers(self, fluxes: Array, upper: Array, lower: Array, taken: Array) -> dict[str, tuple[float, float]]:
        plate = self.layers.plate
        slices = self.layers.slices
        both = {OUTSIDE_FILM: (fluxes[:, 0], upper[:, 0] - self._frozen.surroundings[:, -1, -1])}
        both |= {f"gap_{i + 1}": (fluxes[:, i + 1], upper[:, i + 1] - lower[:, i]) for i in range(plate)}
        both[TO_COOLANT] = (taken, self._state[:, plate] - self._state[:, -2])
        both[BACK] = (-fluxes[:, slices.stop - 1], upper[:, slices.start] - lower[:, slices.stop - 1])
        return {name: (float(flux.mean()), float(fall.mean())) for name, (flux, fall) in both.items()}

    def _conducted(self, fluxes: Array) -> dict[str, float]:
        """The mean of the fluxes on the faces of each part, and how far those lie apart."""
        slices = self.layers.slices
        outer_half = slice((slices.start + slices.stop) // 2, slices.stop + 1)
        faces = {COVER_FLUX: fluxes[:, :2].mean(axis=0), INSULATION_FLUX: -fluxes[:, outer_half].mean(axis=0)}
        if not self.case.collector.covers:
            del faces[COVER_FLUX]
        means = {key: float(own.mean()) for key, own in faces.items()}
        return means | {f"{key}_range": float(np.ptp(own)) for key, own in faces.items()}

    def sketch(self, flow_factor: float) -> Sketch:
        result = self.solve()
        nodes = self._state[:, :-2]
        coolant = self._state[:, -2]
        plate = nodes[:, self.layers.plate]
        fluxes = self._upward_fluxes()
        upper = nodes - fluxes[:, :-1] * self.layers.half_resistance
        lower = nodes + fluxes[:, 1:] * self.layers.half_resistance
        through = np.stack([lower, nodes, upper], axis=2)[:, ::-1].reshape(SEGMENTS, -1)
        taken = self._frozen.to_coolant[:, -1, -1] * (plate - coolant)
        fins = taken * self._fins[:, -1, -1]
        ends = taken * self._ends[:, -1, -1]
        profile = _to_the_ends(np.column_stack([through, coolant, fins, ends]))
        air = float(self._now.ambient_temperature)
        scalars = {"mean_temperature_rise": result.scalars["temperature_rise"]} | result.scalars | self._powers
        scalars |= self._conducted(fluxes)
        scalars |= {
            "storing": 0.0 if self.drive.steady else 2 * scalars["absorbed_power"] - sum(self._powers.values()),
            "absorber_max_temperature": float(_to_the_ends((plate + np.abs(fins + ends))[:, None]).max()),
            "inlet_temperature": float(self._now.inlet_temperature),
            "mass_flow": float(self._now.mass_flow) / flow_factor,
            "ambient_temperature": air,
            "plate_over_coolant": float(np.mean(plate - coolant)),
            "fin_excess": float(fins.mean()),
            "edge_drive": float(plate.mean() - air) if self.case.collector.has_rim else 0.0,
        }
        layers = self._layers(fluxes, upper, lower, taken)
        return Sketch(_STATIONS, self._heights(), profile, scalars, result.series, layers)


def _with_outlet_error(sketch: Sketch, error: float, variants: Variants) -> Sketch:
    specific_heat = float(coolant_of(variants.case).specific_heat(sketch.scalars["outlet_temperature"]))
    watts = error * sketch.scalars["mass_flow"] * specific_heat
    changes = dict.fromkeys(("outlet_temperature", "temperature_rise", "mean_temperature_rise"), error)
    changes |= {"useful_heat": watts, "useful_energy": watts * variants.drive.duration}
    scalars = {key: value + changes.get(key, 0.0) for key, value in sketch.scalars.items()}
    series = {key: values + changes.get(key, 0.0) for key, values in sketch.series.items()}
    return replace(sketch, scalars=scalars, series=series)


def sketch_of(variants: Variants, settings: Settings) -> Sketch:
    drive = variants.drive_with(settings)
    factor = settings.get(CAPACITY_RATE, 1.0)

    def at(times: Array) -> Conditions:
        conditions = drive.at(times)
        return replace(conditions, mass_flow=conditions.mass_flow * factor)

    with np.errstate(all="ignore"):  # a wild mistake may leave a correlation without an answer
        sketch = _Sketcher(variants.case_with({**_QUICK, **settings}), replace(drive, at=at), settings).sketch(factor)
    return _with_outlet_error(sketch, settings[OUTLET_ERROR], variants) if OUTLET_ERROR in settings else sketch
