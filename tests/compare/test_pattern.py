"""The checks of every point, on a plate whose difference from ours is given."""

import heliocheck
import numpy as np
import pytest
from heliocheck.compare.checks import failures
from heliocheck.compare.diagnosis.pattern import field_checks
from heliocheck.compare.placement.frame import Frame
from heliocheck.compare.placement.parts import Placed

COLLECTOR = heliocheck.load_case("khabarovsk").collector
SCALARS = {"ambient_temperature": 20, "inlet_temperature": 20, "absorber_max_temperature": 60, "temperature_rise": 20}
SCALARS |= {"unevenness": 0, "plate_over_coolant": 8, "fin_excess": 3}


@pytest.mark.parametrize(("stations", "failing"), [(2, []), (60, ["Plate, RMS of the difference"])])
def test_a_mesh_with_points_only_at_the_bends_may_differ_as_bends_do(stations, failing):
    along, across = np.meshgrid(np.linspace(0, 1, stations), np.linspace(0, 1, 40))
    plan = (along, across) if COLLECTOR.passes_across else (across, along)
    size = [COLLECTOR.width, COLLECTOR.length, 0]
    points = np.column_stack([plan[0].ravel(), plan[1].ravel(), np.zeros(along.size)]) * size
    frame = Frame("m", np.eye(3), np.zeros(3))
    placed = Placed(COLLECTOR, frame, points, np.full(len(points), 48.0), np.ones(len(points), dtype=bool))
    checks = field_checks(placed, np.full(len(points), 50.0), SCALARS)
    assert [check.quantity for check in failures(checks)] == failing
