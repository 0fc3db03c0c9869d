import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import LENGTH, RADIUS, RESISTANCE, ROOT, pipe_entries, program

import hb_ns


def test_a_solve_is_quiet_writes_nothing_and_gives_poiseuilles_flow(capfd):
    case = hb_ns.Case(pipe_entries(flow=0.2))
    case["Mesh/Cell size"] = 0.04
    result = case.solve()
    assert capfd.readouterr() == ("", "") and os.listdir() == []
    assert result.succeeded and result.folder is None
    assert result["faces.outlet.pressure_drop"] == pytest.approx(0.2 * RESISTANCE, rel=0.05)
    exact = 0.4 / (np.pi * RADIUS**2) * (1 - (result.points[:, :2]**2).sum(axis=1) / RADIUS**2)
    assert np.abs(result.velocity(0.3)[:, 2] - exact).mean() < 0.02 * exact.max()
    assert result.wall.areas.sum() == pytest.approx(2 * np.pi * RADIUS * LENGTH, rel=0.01)
    assert np.average(result.wall["TAWSS"], weights=result.wall.areas) == pytest.approx(
        0.2 * RESISTANCE * RADIUS / (2 * LENGTH), rel=0.05)


def test_fields_and_curves_are_on_one_clock(pipe):
    result = pipe.solve()
    curves = pd.DataFrame(result.curves)
    flow = 0.2 + 0.1 * np.sin(2 * np.pi * curves.time / 0.8)
    assert curves.Q_outlet.to_numpy() == pytest.approx(flow.to_numpy(), abs=1e-3)
    at_outlet = result.points[:, 2] > LENGTH - 1e-9
    for time in [0, 0.1], "0.3 s", np.nan:
        with pytest.raises(hb_ns.InputError, match="one number"):
            result.velocity(time)
    for time, flow in (0.2, 0.3), (0.6, 0.1), (None, 0.2):
        assert result.pressure(time)[at_outlet].mean() == pytest.approx(5000 * flow, rel=0.02)


def test_the_program_and_a_stored_run_agree_with_a_solve(pipe):
    result = pipe.solve("own")
    pipe.save("cases/pipe.prm")
    program("cases/pipe.prm", "--output", "programs")
    for other in hb_ns.load("own"), hb_ns.load("programs"), hb_ns.Case("cases/pipe.prm").solve():
        assert np.array_equal(other.points, result.points)
        assert np.array_equal(other.cells, result.cells)
        assert other.velocity(0.3) == pytest.approx(result.velocity(0.3), abs=1e-9)
        assert other.wall["TAWSS"] == pytest.approx(result.wall["TAWSS"])
        assert other.curves["P_inlet"] == pytest.approx(result.curves["P_inlet"])


def test_the_wall_is_what_vtk_reads(pipe):
    import vtk
    from vtk.util.numpy_support import vtk_to_numpy
    wall = pipe.solve("run").wall
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName("run/wall.vtu")
    reader.Update()
    grid = reader.GetOutput()
    assert np.array_equal(wall.points, vtk_to_numpy(grid.GetPoints().GetData()))
    assert np.array_equal(wall.triangles.ravel(),
                          vtk_to_numpy(grid.GetCells().GetConnectivityArray()))
    assert np.array_equal(wall["OSI"], vtk_to_numpy(grid.GetPointData().GetArray("OSI")))


def test_a_change_keeps_the_mesh_and_the_flow_but_no_earlier_result():
    case = hb_ns.Case(ROOT / "prm/bifurcation.prm")
    case.update({"Mesh": {"Cell size": 0.2, "Remesh": False}, "Time/Time points": 5})
    first = case.solve()
    kept = first.harmonics.copy()
    case["Fluid/Viscosity"] = "4.1 mPa s"
    second = case.solve()
    assert "tetrahedra" in first.log and "tetrahedra" not in second.log
    assert second.summary["linear_iterations"] < first.summary["linear_iterations"]
    assert second.velocity(0.2) == pytest.approx(case.copy().solve().velocity(0.2), abs=0.1)
    assert np.array_equal(first.harmonics, kept) and not np.array_equal(second.harmonics, kept)
    for array in (first.points, first.cells, first.velocity(0.1), first.pressure(0.1),
                  first.wall["TAWSS"], first.wall.triangles, first.curves["time"]):
        assert array.flags.owndata and array.flags.writeable

    case["Mesh/Wall offset"] = 0.01
    moved = case.solve()
    assert np.array_equal(moved.cells, first.cells)
    assert moved["faces.inlet.area"] > 1.03 * first["faces.inlet.area"]
    case["Mesh/Cell size"] = 0.17
    assert len(case.solve().cells) > len(first.cells)


def test_a_case_may_go_from_steady_to_pulsing_to_marched_and_back():
    case = hb_ns.Case(pipe_entries(flow=0.2))
    del case["Time/Time points"]
    for changes, peak in [({}, 0.2), ({"Boundaries/inlet/Flow": "0.2 + 0.1*sin(2*pi*t/T)"}, 0.3),
                          ({"Solver/Method": "time stepping", "Time/Period": 1}, 0.3),
                          ({"Solver": None, "Boundaries/inlet/Flow": 0.1}, 0.1)]:
        case.update(changes)
        assert case.solve()["faces.outlet.max_flow"] == pytest.approx(peak, rel=0.01)


def test_bad_input_is_an_exception_after_which_the_case_lives_on(pipe):
    for entry, value in [("Fluid/Viscosty", 1), ("Fluid/Viscosity", "3 cm"), ("Fluids/Density", 1),
                         ("Boundaries/outlet/Resistanse", 1), ("Fluid/Density", object()),
                         ("Boundaries/inlet/Waveform", ([0, 1], [1])), ("Fluid/Density", "1\0")]:
        with pytest.raises(hb_ns.InputError):
            pipe[entry] = value
    assert pipe["fluid/viscosity"] == "0.04" and pipe["Fluid/Density"].startswith("1.06")
    pipe["Boundaries/outlet/Resistance"] = -1
    with pytest.raises(hb_ns.InputError, match="Boundaries/outlet/Resistance = '-1'"):
        pipe.solve()
    pipe["Boundaries/outlet/Resistance"] = 10
    assert pipe.solve().succeeded
    with pytest.raises(hb_ns.InputError, match="missing.prm"):
        hb_ns.Case("missing.prm")
    with pytest.raises(hb_ns.InputError, match="summary.json"):
        hb_ns.load(".")
    pipe.solve("run")
    Path("run/wall.vtu").write_bytes(Path("run/wall.vtu").read_bytes()[:900])
    with pytest.raises(hb_ns.InputError, match="damaged"):
        hb_ns.load("run")


def test_a_run_that_fails_says_so(pipe):
    pipe.update({"Solver": {"Maximum steps": 1, "Tolerance": 1e-12}})
    with pytest.warns(hb_ns.NotConvergedWarning):
        result = pipe.solve()
    assert not result.converged and not result.succeeded and "NOT CONVERGED" in repr(result)


def test_a_waveform_is_two_arrays_or_a_file_and_replaces_the_other_ways(pipe):
    pipe["Boundaries/inlet/Waveform"] = (np.array([0, 0.2, 0.8]), [0.1, 0.4, 0.1])
    assert pipe.solve()["faces.outlet.mean_flow"] == pytest.approx(0.25, rel=1e-3)
    Path("q.csv").write_text("0,0.1\n0.2,0.2\n0.8,0.1\n")
    pipe["Boundaries/inlet/Waveform"] = Path("q.csv")
    os.chdir("/")
    assert pickle.loads(pickle.dumps(pipe)).solve()["faces.outlet.mean_flow"] == pytest.approx(
        0.15, rel=1e-3)


def test_derivatives_and_uncertainty_are_those_of_the_outlets_law(pipe):
    result, entry = "faces.outlet.mean_pressure", "Boundaries/outlet/Resistance"
    assert pipe.sensitivities(result, entry).sensitivities[result][entry] == pytest.approx(
        0.2, rel=0.01)
    pipe["Uncertainty/Inputs"] = [f"{entry}: 10 %"]
    for method in "linear", "sampling":
        pipe["Uncertainty/Method"] = method
        solved = pipe.solve()
        assert solved.uncertainty[result]["deviation"] == pytest.approx(100, rel=0.02)
        assert solved.sensitivities == {} and os.listdir() == []


def test_names_stay_text_in_a_notebook():
    case = hb_ns.Case(pipe_entries())
    case.update({"Mesh": {"Shape": "tree", "Radius": None, "Length": None, "Cell size": 0.12,
                          "Segments": "0 0 0, 0 0 1, 0.2, inlet; 0 0 1, 0 0 2, 0.2, <b>&"},
                 "Boundaries/outlet/Faces": "<b>&"})
    for page in case.solve()._repr_html_(), case._repr_html_():
        assert "&lt;b&gt;&amp;" in page and "<b>" not in page


def test_a_notebook_plots_only_the_caps_of_an_elastic_vessel(pipe):
    pipe["Boundaries/wall"] = {"Type": "elastic wall", "Thickness": 0.05, "Elastic modulus": 1e7}
    assert pipe.solve()._repr_html_().count("<polyline") == 4


def test_pyvista_gets_the_wall_and_the_volume(pipe):
    pytest.importorskip("pyvista")
    result = pipe.solve()
    assert result.to_pyvista().area == pytest.approx(result.wall.areas.sum())
    assert result.to_pyvista("volume", 0.2).volume == pytest.approx(
        np.pi * RADIUS**2 * LENGTH, rel=0.05)
