"""Placing clouds whose temperatures are a closed form, so that no solver is needed."""

import math

import heliocheck
import numpy as np
import pytest
from heliocheck.compare.placement.frame import rotation_of
from heliocheck.compare.placement.height import lifts
from heliocheck.compare.placement.outline import cloud_of, poses
from heliocheck.compare.placement.search import DoesNotFit, place
from heliocheck.compare.placement.stack import stack_of
from heliocheck.compare.placement.weights import area_weights
from heliocheck.mesh.plan import plan_of
from heliocheck.tables.reading import Reading
from hypothesis import given, settings
from hypothesis import strategies as st

SMALL = {"collector.length": 0.8, "collector.width": 0.5, "collector.tubes.count": 4, "mesh.cells": 3000}
CASES = {
    "serpentine in a casing": heliocheck.load_case("khabarovsk", SMALL),
    "harp without a rim": heliocheck.load_case("harp-linear", SMALL),
    "bare harp": heliocheck.load_case("harp-linear", SMALL | {"collector.covers": []}),
    "slot": heliocheck.load_case("ozarkiv", {"mesh.cells": 3000}),
}
HARP = CASES["harp without a rim"]


def pattern(points):
    """No mirror leaves it as it is. On the plate its mean is 50 + 10 L/2 + 4 W/2."""
    x, y, z = points.T
    return 50 + 10 * y + 4 * x - np.where(z > 0, 900 * np.maximum(z - 0.001, 0), -600 * z)


def mesh_points(case, kind):
    plan = plan_of(case)
    widths = [np.concatenate([block.widths() for block in blocks]) for blocks in plan.axes]
    lines = [start + np.append(0, np.cumsum(own)) for start, own in zip(plan.origin, widths, strict=True)]
    if kind == "centres":
        lines = [(line[1:] + line[:-1]) / 2 for line in lines]
    return np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 3)


def placed(case, written, temperature, **options):
    cloud = cloud_of(heliocheck.Field(temperature, scattered=written), Reading(**options))
    return place(cloud, case.collector, pattern, "theirs.csv")


@pytest.mark.parametrize("name", CASES)
def test_the_stack_has_the_layers_of_the_mesh(name):
    plan = plan_of(CASES[name])
    tops = plan.origin[2] + np.cumsum([block.widths().sum() for block in plan.axes[2]])
    expected = {block.name: pytest.approx(top, abs=1e-12) for block, top in zip(plan.axes[2], tops, strict=True)}
    assert {name: layer.high for name, layer in stack_of(CASES[name].collector).items()} == expected


@settings(max_examples=40)
@given(
    st.sampled_from(list(CASES)),
    st.sampled_from(["nodes", "centres"]),
    st.permutations([0, 1, 2]),
    st.tuples(*[st.sampled_from([-1, 1])] * 3),
    st.tuples(*[st.integers(-5000, 5000)] * 3),
    st.sampled_from([1, 100, 1000, 1 / 0.0254]),
)
def test_any_unit_axes_and_origin_are_found(name, kind, order, signs, shift, scale):
    points = mesh_points(CASES[name], kind)
    written = (points[:, order] * signs + np.array(shift) / 1000) * scale
    assert np.abs(placed(CASES[name], written, pattern(points)).points - points).max() < 1e-6


def test_the_frame_that_is_found_serves_as_reading_options():
    points = mesh_points(HARP, "centres")
    written = (points[:, [2, 0, 1]] * [-1, 1, -1] + [0.3, -2, 1]) * 1000
    found = placed(HARP, written, pattern(points)).frame.to_json()
    assert found["length_unit"] == "mm"
    assert (written / 1000 - found["origin"]) @ rotation_of(found["axes"]).T == pytest.approx(points, abs=1e-6)


def test_a_cell_just_under_a_bare_plate_is_not_taken_for_it():
    flat = mesh_points(CASES["bare harp"], "centres")[:, :2]
    heights = (-0.041, -0.025, -0.013, -0.005, -0.001, 0.00025)
    points = np.vstack([np.column_stack([flat, np.full(len(flat), height)]) for height in heights])
    assert placed(CASES["bare harp"], points + 1, pattern(points)).points[:, 2].max() == pytest.approx(0.00025)


def test_a_fine_rims_first_cells_are_not_taken_for_the_plate():
    case = CASES["serpentine in a casing"]
    points = mesh_points(case, "centres")
    beside = points[np.abs(points[:, 2] - 0.0002) < 1e-9] * [0, 1, 1] - [9e-5, 0, 0]
    points = np.vstack([points, beside])
    found = placed(case, points, pattern(points))
    assert found.points[found.members["absorber"], 0].min() > 0


@pytest.mark.parametrize("cells", [100_000, 300_000, 1_000_000, 2_300_000])
def test_the_levels_of_a_fine_mesh_leave_one_height(cells):
    case = heliocheck.load_case("khabarovsk", {"mesh.cells": cells})
    plan = plan_of(case)
    widths = np.concatenate([block.widths() for block in plan.axes[2]])
    heights = np.repeat(plan.origin[2] + np.cumsum(widths) - widths / 2, 5) + 1
    assert {round(lift.shift, 6) for lift in lifts(heights, stack_of(case.collector), is_upright=True)} == {-1}


def test_a_collector_drawn_at_its_tilt_is_laid_flat():
    points = mesh_points(HARP, "nodes")
    half = math.sqrt(0.5)
    written = points @ np.array([[1, 0, 0], [0, half, half], [0, -half, half]]) + 3
    assert placed(HARP, written, pattern(points)).points == pytest.approx(points, abs=1e-6)


@pytest.mark.parametrize("kind", ["nodes", "centres"])
def test_the_mean_of_a_graded_plate_is_by_area(kind):
    case = CASES["serpentine in a casing"]
    points = mesh_points(case, kind)
    assert placed(case, points, pattern(points)).plate["absorber_mean_temperature"] == pytest.approx(55, abs=1e-6)


def test_refining_the_hot_corner_does_not_raise_the_mean():
    random = np.random.default_rng(0)
    places = np.vstack([random.random((800, 2)), 0.8 + 0.2 * random.random((8000, 2))]) * [0.5, 0.8]
    points = np.column_stack([places, np.zeros(len(places))])
    assert pattern(points).mean() > 58
    assert area_weights(points, 0.5, 0.8) @ pattern(points) == pytest.approx(55, abs=0.02)


# With y up it has no size in mm, and at z = 0.05 upside down it would be the back.
@pytest.mark.parametrize(
    ("order", "shift"), [([0, 1, 2], [1, 2, 3]), ([0, 2, 1], [0, 0, 0]), ([0, 1, 2], [0, 0, 0.05])]
)
def test_a_lone_surface_is_taken_for_the_absorber_and_that_is_said(order, shift):
    points = mesh_points(HARP, "nodes")
    points = points[np.abs(points[:, 2]) < 1e-9]
    found = placed(HARP, points[:, order] + np.array(shift), pattern(points))
    assert found.points[:, :2] == pytest.approx(points[:, :2])
    assert list(found.members) == ["absorber"]
    assert "taken for the absorber" in found.frame.guess


@pytest.mark.parametrize("stretch", [(1.06, 1, 1), (1, 0.9, 1), (1, 1, 1.5)])
def test_another_collector_does_not_fit(stretch):
    points = mesh_points(HARP, "nodes")
    with pytest.raises(DoesNotFit, match=r"does not fit the case.*--origin"):
        placed(HARP, points * stretch, pattern(points))


def test_half_a_collector_needs_its_origin_and_gives_no_mean():
    points = mesh_points(HARP, "nodes")
    points = points[points[:, 0] < 0.24]
    with pytest.raises(DoesNotFit):
        placed(HARP, points, pattern(points))
    found = placed(HARP, points, pattern(points), origin=(0, 0, 0))
    assert found.points == pytest.approx(points)
    assert found.plate == {}


def test_two_placements_with_different_plates_are_refused_with_the_options_for_each():
    # Two sheets' worth of points, 13 mm apart: either may be the plate, and the other lies in the insulation.
    flat = mesh_points(HARP, "centres")[:, :2]
    points = np.vstack([np.column_stack([flat, np.full(len(flat), height)]) for height in (1.0, 1.013)])
    temperature = np.where(points[:, 2] > 1.01, 60.0, 40.0)
    cloud = cloud_of(heliocheck.Field(temperature, scattered=points), Reading())
    with pytest.raises(DoesNotFit, match=r"in two ways.*--axes=\S+ --origin=\S+, or --axes"):
        place(cloud, HARP.collector, lambda at: np.full(len(at), 50.0), "theirs.csv")


def test_cells_that_fill_the_insulation_settle_the_height_of_a_bare_plate():
    """The top two levels could also be the faces of a thicker sheet."""
    case = CASES["bare harp"].changed({"collector.insulation.thickness": 0.03, "collector.absorber.thickness": 0.0005})
    centres = np.array([-0.0246, -0.015, -0.0078, -0.003, -0.0006, 0.00025])
    found = lifts(np.repeat(centres + 0.8, 100), stack_of(case.collector), is_upright=False)
    assert {round(lift.shift, 6) for lift in found} == {-0.8}


def test_a_sheet_that_is_a_millimetre_too_large_has_no_rim():
    case = CASES["serpentine in a casing"]
    x, y = np.meshgrid(np.linspace(-0.0005, 0.5005, 30), np.linspace(-0.0005, 0.8005, 30))
    points = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    assert list(placed(case, points, pattern(points)).members) == ["absorber"]


def test_a_nearly_square_sheet_is_not_turned_a_quarter():
    case = CASES["serpentine in a casing"].changed({"collector.width": 0.78})
    x, y = np.meshgrid(np.linspace(0, 0.78, 12), np.linspace(0, 0.8, 12))
    points = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    found = poses(cloud_of(heliocheck.Field(pattern(points), scattered=points), Reading()), case.collector)
    assert {frame.axes.replace("-", "") for pose in found for frame in pose.frames} == {"x,y,z"}
