"""A small collector, solved with a mistake planted in it, and handed over as another solver would."""

import functools
import json

import heliocheck
import numpy as np

SMALL = {"collector.length": 0.9, "collector.width": 0.48, "collector.tubes.count": 4, "fluid.mass_flow": 0.003}
# A harp with one cover and a rim, and with every coefficient from its correlation.
HARP = SMALL | {"fixed": {}, "collector.edges": "insulated", "mesh.cells": 3000}
WARMING = {"time": {"duration": 900}, "collector.edges": "adiabatic", "mesh.cells": 1500}


def case_with(changes=None):
    return heliocheck.load_case("harp-linear", HARP).changed(changes or {})


@functools.cache
def _solved(changes):
    return heliocheck.run(case_with({"mesh.cells": 4500} | json.loads(changes)), models="field").models["field"]


def solved(changes=None):
    """On another mesh than the case's."""
    return _solved(json.dumps(changes or {}))


def cloud(changes=None, alter=lambda points, temperature: temperature):
    field = solved(changes).field
    return heliocheck.Result(
        "theirs", field=heliocheck.Field(alter(field.points, field.temperature), None, field.points)
    )


def written(result, name="theirs.csv"):
    """In millimetres and kelvin, with y up and another origin, and with no word of any of that."""
    x, y, z = result.field.points.T * 1000
    rows = np.column_stack([x - 240, z + 80, 500 - y, result.field.temperature + 273.15])
    np.savetxt(name, rows, "%.7g", ",", header="x,y,z,T", comments="")
    return name


def fitted(report):
    return {cause["cause"]: cause["fitted"] for cause in report.data["causes"]}
