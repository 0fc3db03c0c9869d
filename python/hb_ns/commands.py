"""The program's commands that need no case of their own."""

import base64
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _core, entries
from .case import Case
from .result import Result
from .runtime import (PathLike, Progress, Scratch, absolute, encoded, listener_for,
                      warn_of_failure, write_whole)
from .shapes import Shape
from .table import Table


def init(source: PathLike | Shape, settings: Mapping[str, Any] | None = None, *,
         progress: Progress = None, alone: bool = False) -> Case:
    """A case for a mask, a surface, a mesh or a SimVascular case. Check its guesses.

    settings  Entries of Mesh that change them: Labels, Cuts, Smallest radius, Length unit, Scale.

    `case.notes` has what was guessed and what was not imported. A notebook shows the caps.
    """
    scratch = Scratch()
    settings = dict(settings or {})
    if isinstance(source, Shape):
        settings = {"Mesh/Length unit": source.unit, **settings}
    path = source.file_in(scratch.path) if isinstance(source, Shape) else absolute(source)
    if not path.exists():
        raise _core.InputError(f"There is no {path}. Check the path.")
    text = _run("init", [path], progress, settings, scratch.path)[1]
    home = Path.cwd() if isinstance(source, Shape) else path if path.is_dir() else path.parent
    case = Case({}, alone=alone)
    case._open(str(home / "the case from init"), text)
    for picture in scratch.path.glob("*.svg"):
        coded = base64.b64encode(picture.read_bytes()).decode()
        case._picture = f'<img alt="The caps" src="data:image/svg+xml;base64,{coded}">'
    if isinstance(source, Shape):
        case.update({"Mesh/File": source, **settings})
    return case


def mesh(source: PathLike | Shape | Case, settings: Mapping[str, Any] | None = None, *,
         output: PathLike, progress: Progress = None) -> dict[str, Any]:
    """Meshes a vessel without a flow, as a mesh-complete folder that Mesh/File can name.

    Returns mesh.json, with the Table "centrelines".
    """
    is_case = isinstance(source, Case) or str(source).lower().endswith((".prm", ".prm.gz"))
    case = Case(source if is_case and not isinstance(source, Shape) else {"Mesh/File": source},
                alone=isinstance(source, Case) and source._alone)
    case.update(settings or {})
    case._run("mesh", case._arguments(output), progress)
    facts: dict[str, Any] = json.loads((absolute(output) / "mesh.json").read_bytes())
    facts["centrelines"] = Table()
    if "centrelines.csv" in facts["files"]:
        content = (absolute(output) / "centrelines.csv").read_bytes()
        facts["centrelines"] = Table.from_csv(content, ("path",))
    return facts


def compare(run: PathLike | Result, reference: PathLike | Result) -> dict[str, Any]:
    """The relative errors of one stored run against another, as `hb_ns compare` prints them."""
    return dict(json.loads(_run("compare", [_folder_of(run), _folder_of(reference)])[1]))


def reduce(run: PathLike | Result, *, progress: Progress = None) -> dict[str, Any]:
    """A lumped network that is fitted to a stored run, for network() or svZeroDSolver."""
    return dict(json.loads(_run("reduce", [_folder_of(run)], progress)[1]))


def network(model: PathLike | Mapping[str, Any], *, progress: Progress = None) -> Table:
    """One period of a lumped network alone, from svZeroDSolver's file or its dictionary."""
    scratch = Scratch()
    if isinstance(model, Mapping):
        text = json.dumps(model, default=lambda array: array.tolist())
        model = scratch.path / "the network"
        write_whole(model, text.encode())
    _run("network", [model], progress, output=scratch.path)
    return Table.from_csv((scratch.path / "network.csv").read_bytes())


def transport(run: PathLike | Result, settings: Mapping[str, Any], *,
              output: PathLike | None = None, progress: Progress = None) -> dict[str, Any]:
    """Finds age, tracers or haemolysis on a stored flow, and returns transport.json.

    settings  Such as {"Transport/Age": True}.
    output    By default the folder `transport` in the run's.
    """
    folder = absolute(_folder_of(run)) / "transport" if output is None else absolute(output)
    if not _run("transport", [_folder_of(run)], progress, settings, folder, alone=False)[0]:
        warn_of_failure("The transport has not converged.", [])
    return dict(json.loads((folder / "transport.json").read_bytes()))


def parameter_template() -> str:
    """Every entry with its default and its description."""
    return _core.parameter_template().decode()


def _folder_of(run: PathLike | Result) -> PathLike:
    if not isinstance(run, Result):
        return run
    if run.folder is None:
        raise _core.InputError("This needs a stored run. Give solve() an output folder.")
    return run.folder


def _run(word: str, paths: list[PathLike], progress: Progress = None,
         settings: Mapping[str, Any] | None = None, output: PathLike | None = None,
         alone: bool = True) -> tuple[bool, bytes]:
    """What needs only one rank is done by each that calls it, so that each has the answer."""
    arguments = _core.Arguments()
    arguments.paths = [encoded(absolute(path)) for path in paths]
    arguments.output = encoded(output)
    arguments.settings = [encoded(f"{entry}={entries.as_text(entry, value)}")
                          for entry, value in entries.flattened(settings or {})]
    return _core.run(word, arguments, alone, listener_for(progress))
