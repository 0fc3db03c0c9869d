import gc
import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import LENGTH, RADIUS, pipe_entries

import hb_ns


def cone():
    """Open, 12 mm long, and from a radius of 2 mm to one of 1.6."""
    turn, z = np.meshgrid(np.arange(32) * np.pi / 16, np.linspace(0, 12, 25))
    radius = 2 - z / 30
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), z], axis=-1).reshape(-1, 3)
    a = np.arange(24 * 32)
    b = a - a % 32 + (a + 1) % 32
    return points, np.concatenate([np.stack([a, b, b + 32], 1), np.stack([a, b + 32, a + 32], 1)])


def test_a_surface_from_arrays_gives_a_run_that_stands_alone():
    case = hb_ns.init(hb_ns.Surface(*cone()))
    assert "GUESS" in case.notes and "<img" in case._repr_html_()
    case.update({"Mesh/Cells per radius": 2, "Boundaries/cap_1/Flow": 1})
    first, stored = case.solve(), case.solve("run")
    assert "tetrahedra" not in stored.log
    assert first["faces.cap_1.area"] == pytest.approx(np.pi * 0.04, rel=0.02)
    assert first["faces.cap_1.mean_flow"] == pytest.approx(-1)
    case.update({"Boundaries/cap_1": {"Mean speed": 0.27, "Flow": "1 mL/s"}})
    for words in "in m/s", "take Mean speed out":
        assert any(words in warning for warning in case.solve().warnings)
    del case
    gc.collect()
    age = hb_ns.transport(stored, {"Transport/Age": True})["faces"]["cap_2"]["mean_age"]
    volume = np.pi * 1.2 * (0.04 + 0.032 + 0.0256) / 3
    assert age == pytest.approx(volume / stored["faces.cap_2.mean_flow"], rel=0.02)


def test_labels_name_the_faces_of_a_mesh():
    points, triangles = cone()
    labels = np.where(points[triangles, 2].mean(axis=1) < 6, 3, 7)
    surface = hb_ns.Surface(points / 10, triangles, labels, {3: "wall a", 7: "wall b"}, unit="cm")
    facts = hb_ns.mesh(surface, {"Mesh/Cells per radius": 2}, output="mesh")
    assert facts["faces"]["wall a"]["area"] == pytest.approx(2 * np.pi * 0.19 * 0.6, rel=0.02)
    lines = pd.DataFrame(facts["centrelines"])
    assert lines.radius.to_numpy() == pytest.approx(0.2 - lines.z.to_numpy() / 30, rel=0.06)


def test_a_packed_case_is_meshed(pipe):
    pipe.save("pipe.prm")
    Path("pipe.prm.gz").write_bytes(gzip.compress(Path("pipe.prm").read_bytes()))
    facts = hb_ns.mesh("pipe.prm.gz", output="mesh")
    assert facts["faces"]["wall"]["area"] == pytest.approx(2 * np.pi * RADIUS * LENGTH, rel=0.02)


@pytest.mark.parametrize("place", [
    {"spacing": (0.3, 0.3, 0.5), "origin": (7, 0, 0)},
    {"affine": [[0, 0.3, 0, 7], [0.3, 0, 0, 0], [0, 0, 0.5, 0], [0, 0, 0, 1]]}])
def test_a_mask_keeps_its_axes(place):
    i, j, k = np.indices((24, 20, 40))
    mask = hb_ns.Mask(np.hypot(i - 13.2, j - 9.1 - 0.02 * k) < 6, **place)
    lines = hb_ns.mesh(mask, {"Mesh/Cells per radius": 2}, output="mesh")["centrelines"]
    assert np.median(lines["radius"]) == pytest.approx(1.8, rel=0.06)
    assert np.median(lines["x"]) == pytest.approx(
        7 + 0.3 * (13.2 if "spacing" in place else 9.5), abs=0.1)
    assert np.ptp(lines["z"]) > 12


def test_bad_arrays_are_refused():
    points, triangles = cone()
    for make in (lambda: hb_ns.Surface(points, triangles + 1),
                 lambda: hb_ns.Surface(points.T, triangles),
                 lambda: hb_ns.Surface(points * np.nan, triangles),
                 lambda: hb_ns.Surface(points, triangles, [1]),
                 lambda: hb_ns.Mask(np.ones((9, 9)), 1), lambda: hb_ns.Mask(np.ones((9, 9, 9))),
                 lambda: hb_ns.init(np.ones((9, 9, 9))), lambda: hb_ns.init("none.nii"),
                 lambda: hb_ns.init(hb_ns.Mask(np.zeros((9, 9, 9)), 1))):
        with pytest.raises(hb_ns.InputError):
            make()


def test_a_sweep_is_a_table_and_a_training_set(pipe):
    pipe["Output/Frames per period"] = 0
    cases = pd.DataFrame({"Boundaries/inlet/Flow": ["0.1 + 0*t", "max(0.3, 0*t)"]})
    table = pd.DataFrame(pipe.sweep({"Boundaries/outlet/Resistance": np.array([1000, 3000])},
                                    cases, output="study"))
    assert table.converged.all()
    assert table["faces.outlet.mean_pressure"].to_numpy() == pytest.approx([100, 300, 300, 900],
                                                                           rel=0.01)
    assert np.array_equal(hb_ns.training_set("study")["harmonics"][3],
                          hb_ns.load(Path("study") / table.directory[3]).harmonics)
    with pytest.warns(hb_ns.NotConvergedWarning, match="-1"):
        assert list(pipe.sweep({"Fluid/Viscosity": [0.04, -1]}, output="other")["converged"]) == [
            True, False]


def test_tune_reduce_network_and_compare(pipe):
    tuned = pipe.tune({"Unknowns": ["Boundaries/outlet/Resistance"],
                       "Results": {"faces.outlet.mean_pressure": 1500}}, output="tuned")
    assert tuned["fitted.Boundaries/outlet/Resistance.value"] == pytest.approx(7500, rel=0.01)
    curves = hb_ns.network(hb_ns.reduce(tuned))
    assert curves["P_in_inlet"].mean() == pytest.approx(tuned["faces.inlet.mean_pressure"],
                                                        rel=0.01)
    pipe["Boundaries/inlet/Scale"] = 1.1
    errors = hb_ns.compare(pipe.solve("faster", restart="tuned"), "tuned")
    assert errors["flow_error"]["outlet"] == pytest.approx(0.1, rel=0.01)
    with pytest.raises(hb_ns.InputError, match="output folder"):
        hb_ns.reduce(pipe.solve())


def test_validate_and_refine():
    case = hb_ns.Case(pipe_entries(flow=0.2))
    case["Mesh/Labels"] = [1, 2]
    assert any("Labels" in warning for warning in case.validate())
    case.update({"Mesh": {"Labels": None, "Cell size": 0.15, "Estimate error": True,
                          "Target error": 0.3}})
    assert (np.diff(case.refine(output="study").tables["refinement"]["cells"]) > 0).sum() >= 2
    assert "set Viscosity" in hb_ns.parameter_template()
