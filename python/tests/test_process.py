"""The module as a guest in the interpreter's process."""

import ctypes
import json
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import pipe_entries, script

import hb_ns


def stop_at(words, case, output=None):
    def press(line):
        if words in line:
            # From elsewhere, as a terminal does.
            thread = threading.Thread(target=os.kill, args=(os.getpid(), signal.SIGINT))
            thread.start()
            thread.join()

    with pytest.raises(KeyboardInterrupt):
        case.solve(output, progress=press)


@pytest.mark.parametrize("output", [None, "run"])
@pytest.mark.parametrize("settings, words", [
    ({"Solver/Tolerance": 1e-9}, "step   2"),
    ({"Time": {"Time points": None, "Steps per cycle": 40, "Cycles": 4},
      "Solver/Method": "time stepping"}, "cycle  2")])
def test_ctrl_c_stops_a_solve_which_then_goes_on(pipe, settings, words, output):
    pipe.update(settings)
    whole_lines, rest = [], []
    whole = pipe.copy().solve(progress=whole_lines.append)
    stop_at(words, pipe, output)
    result = pipe.solve(output, progress=rest.append)
    word = words.split()[0] + " "
    assert (sum(line.strip().startswith(word) for line in rest)
            < sum(line.strip().startswith(word) for line in whole_lines))
    # A march that goes on assembles its matrix anew, so it agrees only as well as its steps do.
    assert abs(result.velocity(0.1) - whole.velocity(0.1)).max() < 1e-3 * whole.velocity(0.1).max()
    assert "is kept as" not in "".join(rest)
    assert word == "step " or "Going on after step" in result.log


@pytest.mark.parametrize("cycles", [2, None])
def test_a_stopped_march_does_not_go_on_with_other_values(pipe, cycles):
    pipe.update({"Time": {"Time points": None, "Steps per cycle": 40, "Cycles": cycles},
                 "Solver/Method": "time stepping"})
    stop_at("cycle  1", pipe)
    pipe["Fluid/Viscosity"] = 0.02
    # At its first line, this solve has no state of its own yet.
    stop_at("", pipe)
    result, fresh = pipe.solve(), pipe.copy().solve()
    assert "Going on after step" not in result.log
    assert result.pressure(0.1) == pytest.approx(fresh.pressure(0.1), rel=1e-9 if cycles else 1e-2)


def test_ctrl_c_needs_no_listener_and_never_ends_the_interpreter():
    run = script("""
import os, signal, threading
case = hb_ns.Case(entries)
case.update({"Time": {"Time points": None, "Steps per cycle": 6000, "Cycles": 1000},
             "Solver/Method": "time stepping"})
for _ in range(2):
    threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        case.solve()
    except KeyboardInterrupt:
        print("stopped")
""")
    assert run.stdout == "stopped\nstopped\n"


def test_a_listeners_exception_comes_through(pipe):
    with pytest.raises(ZeroDivisionError):
        pipe.solve(progress=lambda line: 1 / 0)
    with pytest.raises(RuntimeError, match="progress function"):
        pipe.solve(progress=lambda line: pipe.solve())
    assert pipe.solve().succeeded


def test_threads_take_turns():
    def outlet_flow(flow):
        return hb_ns.Case(pipe_entries(flow)).solve()["faces.outlet.mean_flow"]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(outlet_flow, [0.1, 0.2, 0.3])) == pytest.approx([0.1, 0.2, 0.3], 1e-3)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_beside_vtk_and_h5py(method):
    run = script(f"""
import multiprocessing, h5py, vtk

def solve(case):
    case["Boundaries/inlet/Scale"] = 2
    return case.solve(f"run-{{multiprocessing.current_process().name}}")

if __name__ == "__main__":
    case = hb_ns.Case(entries)
    own = case.solve("run")
    with h5py.File("run/checkpoint.h5") as file:
        assert (file["points"][...] == own.points).all()
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        print([result["faces.outlet.mean_flow"] for result in pool.map(solve, [case, case])])
""")
    assert json.loads(run.stdout) == pytest.approx([0.4, 0.4], rel=1e-3)


def test_under_mpirun_each_rank_has_the_result(pipe):
    # This process has started MPI by then, which must not hinder mpirun.
    alone = pipe.solve()
    script("""
import json
case = hb_ns.Case(entries)
case["Boundaries/outlet/Resistance"] = -1
try:
    case.solve()
except hb_ns.InputError:
    case["Boundaries/outlet/Resistance"] = 5000
result = case.solve()
own = hb_ns.Case(entries, alone=True)
own["Boundaries/inlet/Scale"] = 1 + hb_ns.rank()
table = case.sweep({"Fluid/Viscosity": [0.03, 0.05]}, output="study", groups=2)
with open(f"{hb_ns.rank()}.json", "w") as file:
    json.dump([result["ranks"], result.pressure(0.3).tolist(), len(result.wall.points),
               own.solve()["faces.outlet.mean_flow"], int(table["converged"].sum())], file)
""", os.environ["HB_NS_MPIEXEC"], "-n", "2")
    for rank in 0, 1:
        with open(f"{rank}.json") as file:
            n_ranks, pressures, n_on_wall, own_flow, n_swept = json.load(file)
        assert (n_ranks, n_on_wall, n_swept) == (2, len(alone.wall.points), 2)
        assert pressures == pytest.approx(alone.pressure(0.3), rel=2e-3)
        assert own_flow == pytest.approx(0.2 * (1 + rank), rel=1e-3)


class HeapFigures(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in
                "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keep".split()]


def test_a_hundred_solves_leak_nothing(pipe):
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = HeapFigures
    pipe["Mesh/Cell size"] = 0.15
    bytes_in_use, n_files = [], []
    for number in range(120):
        pipe["Boundaries/inlet/Scale"] = 1 + number % 2 / 10
        (pipe if number % 10 else pipe.copy()).solve()
        heap = mallinfo()
        bytes_in_use.append(heap.uordblks + heap.hblkhd)
        n_files.append(len(os.listdir("/proc/self/fd")))
    assert n_files[-1] == n_files[19]
    # One result of this mesh has over 50 kB.
    assert bytes_in_use[-1] - bytes_in_use[19] < 100 * 1000
