"""Runs hb_ns for the studies and the benchmark, and keeps each run so that they can resume."""

import argparse
import json
import os
import re
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/bin/hb_ns"
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def launch(words: Sequence[Any], ranks: int = 1, limit: Optional[float] = None) -> str:
    """The output of a command. A run that does not converge is no error here."""
    launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
    command = launcher + [str(word) for word in words]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=limit)
    if done.returncode not in (0, 3):
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    return done.stdout


def last_release(work: Path) -> Path:
    """The program of the last release, which is built in `work` to measure against."""
    folder = work / "release"
    if not (folder / "hb_ns").exists():
        subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
        subprocess.run(["git", "-C", folder, "checkout", "--quiet", "2358151"], check=True)
        subprocess.run([folder / "contrib/quickstart", "build"], check=True)
    return folder / "hb_ns"


def as_options(settings: Sequence[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def remembered(file: Path, work: Callable[[], Any]) -> Any:
    """The result of `work`, from `file` if it has been done before."""
    if not file.exists():
        text = json.dumps(work())
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    return json.loads(file.read_text())


def timed(words: Sequence[Any], ranks: int = 1) -> float:
    start = time.perf_counter()
    launch(words, ranks)
    return time.perf_counter() - start


class Run:
    """One solve, without volume frames, and without the mesh's error unless `estimate` is set.

    `seconds` is that of the whole process.
    """

    def __init__(self, folder: Path, case: Path, settings: Sequence[str] = (), ranks: int = 2,
                 program: Path = PROGRAM, start: Optional["Run"] = None, estimate: bool = False):
        self.folder = folder
        # The release has no estimate to leave out.
        plain = ["Mesh/Estimate error=false"] if program == PROGRAM and not estimate else []
        options = as_options(["Output/Frames per period=0", *plain, *settings])
        if start:
            options += ["--restart", str(start.folder)]
        self.seconds: float = remembered(
            folder / "seconds.json",
            lambda: timed([program, case, "--output", folder, *options], ranks))
        self.summary = json.loads((folder / "summary.json").read_text())
        self.log = (folder / "log.txt").read_text()
        if not self.summary["converged"]:
            print(f"{folder} did NOT converge")

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def section_seconds(self, *names: str) -> float:
        """The sum of some rows of the timer table."""
        rows = re.findall(r"^\| (.+?) +\| +\d+ \| +(\S+)s \|", self.log, re.MULTILINE)
        return sum(float(seconds) for name, seconds in rows if name in names)

    def columns(self, file: str = "faces.csv") -> np.ndarray:
        return read_columns(self.folder / file)

    def errors_against(self, reference: "Run") -> Any:
        return remembered(
            self.folder / f"against-{reference.folder.name}.json",
            lambda: json.loads(launch([PROGRAM, "compare", self.folder, reference.folder])))


def read_columns(file: Path) -> np.ndarray:
    return np.genfromtxt(file, delimiter=",", names=True)


def read_vtk(reader: Any, file: Path) -> Any:
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def curve_errors(run: Run, reference: np.ndarray, prefix: str) -> dict[str, float]:
    """The paper's error E of each column of faces.csv that starts with `prefix`."""
    found = run.columns()
    errors = {}
    for name in reference.dtype.names or ():
        if name.startswith(prefix):
            values = np.interp(reference["t"], found["time"], found[name], period=run["period"])
            errors[name] = np.abs(values - reference[name]).sum() / np.abs(reference[name]).sum()
    return errors


def print_table(head: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """As Markdown, with three digits."""
    def text(cell: Any) -> str:
        return f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else str(cell)

    print()
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(text(cell) for cell in row) + " |", flush=True)


def run_parts(purpose: Optional[str], name: str,
              parts: Sequence[Callable[[Path, Path], None]]) -> None:
    """The command line of a script whose parts take the data folder and the work folder."""
    names = [part.__name__ for part in parts]
    parser = argparse.ArgumentParser(description=purpose)
    parser.add_argument("data", type=Path, help="the folder of real cases")
    parser.add_argument("--work", type=Path, default=ROOT / "output" / name,
                        help="where runs are kept; remove it to measure anew")
    parser.add_argument("--parts", nargs="+", choices=names, default=names)
    arguments = parser.parse_args()
    for chosen in arguments.parts:
        parts[names.index(chosen)](arguments.data.resolve(), arguments.work.resolve())
