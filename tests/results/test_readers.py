"""Other solvers' files. Those written here follow each format's description."""

import heliocheck
import meshio
import numpy as np
import pytest
from heliocheck.studies.sources import BUNDLED_FILES
from pytest import approx

SOLIDWORKS = BUNDLED_FILES["milyukov-solidworks"].read_text(encoding="utf-8")
SERIES = {
    "comsol.csv": '% Model,a.mph\n% Table,Probe\n% Time (min),"Temperature (degC) (K), outlet"\n0,293.15\n10,333.15\n',
    "fluent.out": '"outlet-rfile"\n"Time Step" "outlet etc.."\n'
    '("Time Step" "outlet" "flow-time")\n0 293.15 0\n1 333.15 600\n',
    "surfaceFieldValue.dat": "# Region type : patch outlet\n# Faces : 4\n# Time\tareaAverage(U)\tareaAverage(T)\n"
    "0\t(0 1 0)\t2.9315e+02\n600\t(0 1 0)\t3.3315e+02\n",
}
COMSOL_FIELD = """% Nodes:              3
% Length unit:        mm
% x                       y                        z                        T (K) @ t=0              T (K) @ t=600
0                         0                        0.2                      293.15                   303.15
500                       0                        0.2                      293.15                   NaN
0                         1000                     0.2                      293.15                   323.15
"""


@pytest.mark.parametrize("name", SERIES)
def test_series(tmp_path, name):
    (tmp_path / name).write_text(SERIES[name])
    series = heliocheck.read_result(tmp_path / name, {"temperature_unit": "K"}).series
    assert list(series["time"]) == [0, 600]
    assert list(series["outlet_temperature"]) == approx([20, 60])


def test_comsol_field(tmp_path):
    (tmp_path / "f.txt").write_text(COMSOL_FIELD)
    field = heliocheck.read_result(tmp_path / "f.txt").field
    assert field.time == 600
    assert field.points[2] == approx([0, 1, 0.0002])
    assert field.temperature == approx([30, np.nan, 50], nan_ok=True)
    moved = heliocheck.read_result(tmp_path / "f.txt", {"time": 0, "origin": [0, "1 m", 0], "axes": "x,-z,y"}).field
    assert moved.temperature == approx([20] * 3)
    assert moved.points[1] == approx([0.5, -0.0002, -1])


def test_comsol_with_every_cell_quoted_keeps_its_length_unit(tmp_path):
    (tmp_path / "f.csv").write_text(
        '"% Length unit","mm"\n"% x","y","z","T (degC)"\n"1","2","3","20"\n"1","2","4","21"\n'
    )
    assert heliocheck.read_result(tmp_path / "f.csv").field.points[1] == approx([0.001, 0.002, 0.004])


def test_comsol_parametric_study(tmp_path):
    labels = "T (K) @ 1: t=0 min, flow=2 kg/h T (K) @ 2: t=10 min, flow=2 kg/h"
    (tmp_path / "f.txt").write_text(COMSOL_FIELD.replace("T (K) @ t=0              T (K) @ t=600", labels))
    field = heliocheck.read_result(tmp_path / "f.txt").field
    assert field.time == 600
    assert field.temperature[0] == approx(30)
    (tmp_path / "f.txt").write_text(COMSOL_FIELD.replace("@ t=", "@ flow="))
    assert heliocheck.read_result(tmp_path / "f.txt").field is None
    field = heliocheck.read_result(tmp_path / "f.txt", {"columns": {"temperature": "4"}}).field
    assert field.temperature == approx([20] * 3)


def test_openfoam_probes_with_two_header_lines(cli, tmp_path):
    (tmp_path / "T").write_text(
        "# Probe 0 (0 0 0)\n# Probe 1 (1 0 0)\n#  Probe  0  1\n#   Time\n1 300 310\n2 302 314\n"
    )
    quantities = cli("inspect", "T", "--json").json["quantities"]
    assert quantities[2] == {"name": "T probe 1", "unit": None, "count": 2, "min": 310, "max": 314, "mean": 312}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251"])
def test_published_solidworks_table(tmp_path, encoding):
    (tmp_path / "s.txt").write_bytes(SOLIDWORKS.replace("²", "^2").encode(encoding))
    scalars = heliocheck.read_result(tmp_path / "s.txt").scalars
    assert (scalars["absorber_mean_temperature"], scalars["temperature_rise"]) == approx(
        (34.42, 48.43 - 0.12), abs=0.005
    )


def test_mixed_cells_and_doubled_fields_as_foamtovtk_writes(tmp_path):
    points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1], [0, 0, 2]]
    cells = [("wedge", [[0, 1, 2, 3, 4, 5]]), ("tetra", [[3, 4, 5, 6]])]
    mesh = meshio.Mesh(np.array(points, float), cells, {"T": np.full(7, 305.0)}, {"T": [[300.0], [310.0]]})
    mesh.write(tmp_path / "f.vtk")
    field = heliocheck.read_result(tmp_path / "f.vtk", {"temperature_unit": "K"}).field
    assert field.temperature == approx([26.85, 36.85])
    assert field.points[1] == approx([0.25, 0.25, 1.25])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("f.vtu", '<?xml version="1.0"?>\n<VTKFile type="Unstr'),
        ("f.vtk", "# vtk DataFile Version 2.0\nx\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 float\n0 0"),
        ("f.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 8"),
        ("f.pvd", "<VTKFile><Collection></Collection></VTKFile>"),
        ("f.out", SERIES["fluent.out"][:-2]),
        ("f.txt", COMSOL_FIELD.rsplit("\n", 2)[0]),
        ("s.txt", SOLIDWORKS[:-15]),
        ("result.json", '{"format": 1, "models": {"fie'),
    ],
    ids=lambda value: value[:12],
)
def test_a_cut_off_file_exits_2(cli, tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    outcome = cli("inspect", name)
    assert outcome.code == 2
    assert name in outcome.err


@pytest.mark.parametrize(
    ("name", "quantity", "count", "highest"),
    [
        ("calculix/beamhtfcnu.frd", "temperature", 278, 100),
        ("calculix/furnace.dat", "temperatures NGAS", 108, 350.4727),
        ("calculix/oneel20cf.dat", "temperatures NALL", 20, 0),
        ("calculix/oneel20fi2.dat", "temperatures NALL", 560, 5),
        ("elmer/case_t0001.vtu", "temperature", 5874, 1155.69),
        ("elmer/line.dat", "temperature", 201, 295.247),
        ("elmer/scalars.dat", "res: joule heating", 1, 6088.46),
        ("openfoam/centreLine_T.xy", "T", 100, 348.886),
        ("openfoam/probes_T", "T probe 0", 109, 350),
        ("paraview/conduction_radiation_line-data.csv", "temperature", 202, 1155.7),
        ("paraview/induction_heating_line-data.csv", "temperature", 1001, 295.25),
    ],
)
def test_real_exports(cli, shared, tmp_path, name, quantity, count, highest):
    path = shared / "exports" / name
    found = {entry["name"]: entry for entry in cli("inspect", path, "--json").json["quantities"]}[quantity]
    assert (found["count"], found["max"]) == (count, approx(highest, rel=1e-4))
    assert cli("compare", path, path, "--temperature-unit", "K").code == 0
    if name.startswith(("calculix", "openfoam", "elmer/case")):
        (tmp_path / path.name).write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3 + 5])
        assert cli("inspect", path.name).code == 2


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("x,y,z,t\n0,0,0,20\n1,0,0,30\n0,1,0,40\n", None),
        ("time,x,y,z,t\n5,0,0,0,20\n5,1,0,0,30\n5,0,1,0,40\n", 5),
        ("t,x,y,z,temperature\n1,0,0,0,9\n5,0,0,0,20\n5,1,0,0,30\n5,0,1,0,40\n", 5),
        ("t,x,y,z,T\n1,0,0,0,9\n5,0,0,0,20\n5,1,0,0,30\n5,0,1,0,40\n", 5),
    ],
)
def test_a_small_t_is_the_temperature_or_the_time_but_not_both(tmp_path, text, time):
    (tmp_path / "field.csv").write_text(text)
    field = heliocheck.read_result(tmp_path / "field.csv").field
    assert field.temperature.tolist() == [20, 30, 40]
    assert field.time == time
