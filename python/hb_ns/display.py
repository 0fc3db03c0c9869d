"""How a result shows itself, in the units of the report."""

from html import escape
from typing import Any

from .table import Table

#: The sizes of mL/s, mmHg and Pa in each system of units.
_SIZES = {"cgs": (1.0, 1333.22387415, 10.0), "mm-g-s": (1e3, 133.322387415, 1.0),
          "si": (1e-6, 133.322387415, 1.0)}
_HEADINGS = ["Face", "Mean flow out, mL/s", "Mean pressure, mmHg", "Mean TAWSS, Pa"]
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]


def as_text(summary: dict[str, Any], succeeded: bool) -> str:
    rows = [_HEADINGS, *_face_rows(summary)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    table = ["  ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    return "\n".join([*_verdict(summary, succeeded), *table, *_sacs(summary),
                      *_warnings(summary)])


def as_html(summary: dict[str, Any], succeeded: bool, curves: Table) -> str:
    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    def paragraphs(lines: list[str]) -> str:
        return "".join(f"<p>{escape(line)}</p>" for line in lines)

    flow, pressure, _ = _SIZES[summary["units"]]
    # An elastic wall has a flow too, but only caps have a pressure. The widest get the colours.
    faces = sorted((name for name in summary["faces"] if f"P_{name}" in curves),
                   key=lambda name: -float(summary["faces"][name]["area"]))[:len(_COLOURS)]
    legend = " ".join(f'<span style="color:{colour}">&#9632; {escape(name)}</span>'
                      for name, colour in zip(faces, _COLOURS))
    plots = "" if summary["time_points"] == 1 or not faces else (
        _plot("Flow out, mL/s", [curves[f"Q_{name}"] / flow for name in faces], summary["period"])
        + _plot("Pressure, mmHg", [curves[f"P_{name}"] / pressure for name in faces],
                summary["period"]) + f"<p>{legend}</p>")
    return (f"<div>{paragraphs(_verdict(summary, succeeded) + _warnings(summary))}<table>"
            + row(_HEADINGS, "th") + "".join(row(cells, "td") for cells in _face_rows(summary))
            + f"</table>{paragraphs(_sacs(summary))}{plots}</div>")


def _verdict(summary: dict[str, Any], succeeded: bool) -> list[str]:
    state = ("NOT CONVERGED" if not summary["converged"]
             else "Converged" if succeeded else "Converged, but a later stage FAILED")
    in_time = (f"{summary['steps_per_cycle']} steps a cycle" if "steps_per_cycle" in summary
               else f"{summary['time_points']} time points" if summary["time_points"] > 1
               else "steady")
    lines = [f"{state}: {summary['cells']:,} cells, {in_time}, {summary['wall_seconds']:.3g} s"]
    legend = ["Each ± is what Uncertainty/Inputs add."] if "uncertainty" in summary else []
    for key, source in (("estimated_total_errors", "mesh and time"),
                        ("estimated_errors", "time alone")):
        if key in summary:
            flow, drop, shear = (_shown(summary[key][name], 0.01, 2)
                                 for name in ("flow", "pressure_drop", "tawss"))
            return [*lines, f"Estimated errors of {source}: flow {flow} %, "
                            f"pressure drop {drop} %, TAWSS {shear} %", *legend]
    return lines + legend


def _warnings(summary: dict[str, Any]) -> list[str]:
    return [f"Warning: {warning}" for warning in summary["warnings"]]


def _shown(value: float | None, unit: float, n_digits: int = 4) -> str:
    return "" if value is None else f"{value / unit:.{n_digits}g}"


def _with_deviation(summary: dict[str, Any], group: str, name: str, key: str, unit: float) -> str:
    spread = summary.get("uncertainty", {}).get(f"{group}.{name}.{key}")
    value = _shown(summary[group][name].get(key), unit)
    has_spread = spread and spread["deviation"]
    return f"{value} ± {_shown(spread['deviation'], unit, 2)}" if has_spread else value


def _face_rows(summary: dict[str, Any]) -> list[list[str]]:
    columns = list(zip(("mean_flow", "mean_pressure", "mean_tawss"), _SIZES[summary["units"]]))
    return [[name, *(_with_deviation(summary, "faces", name, *column) for column in columns)]
            for name in summary["faces"]]


def _sacs(summary: dict[str, Any]) -> list[str]:
    pascal = _SIZES[summary["units"]][2]
    return [f"Sac {name}: mean TAWSS {_with_deviation(summary, 'sacs', name, 'mean_tawss', pascal)}"
            f" Pa; its estimated error: {_shown(sac.get('mean_tawss_error'), pascal, 2) or '?'} Pa"
            for name, sac in summary.get("sacs", {}).items()]


def _plot(title: str, curves: list[Any], period: float) -> str:
    low, high = min(curve.min() for curve in curves), max(curve.max() for curve in curves)
    left, top, width, height = 50, 24, 240, 110
    lines = ""
    for curve, colour in zip(curves, _COLOURS):
        places = " ".join(f"{left + width * i / len(curve):.1f},"
                          f"{top + height * (high - value) / (high - low or 1):.1f}"
                          for i, value in enumerate([*curve, curve[0]]))
        lines += f'<polyline points="{places}" fill="none" stroke="{colour}" stroke-width="2"/>'
    labels = [(left, top - 10, "start", title), (left - 4, top + 8, "end", f"{high:.4g}"),
              (left - 4, top + height, "end", f"{low:.4g}"),
              (left, top + height + 16, "start", "0"),
              (left + width, top + height + 16, "end", f"{period:.3g} s")]
    texts = "".join(f'<text x="{x}" y="{y}" text-anchor="{side}">{text}</text>'
                    for x, y, side, text in labels)
    return (f'<svg width="300" height="160" font-size="12" fill="currentColor">{texts}{lines}'
            f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" '
            'stroke="#888"/></svg>')
