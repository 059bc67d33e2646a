"""The class Figure, which is one result of a benchmark, and the Markdown tables of such results."""

from dataclasses import dataclass

PER_NONZERO = "ns a nonzero"
TIMES = "×"
MIB = 2**20


@dataclass(frozen=True)
class Figure:
    """One measured value. `basis` says what it was computed from, and `at_least` and `at_most` are its goal."""

    name: str
    value: float
    unit: str
    basis: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool | None:
        """Whether the value meets its goal, or None if it has no goal."""
        if self.at_least is None and self.at_most is None:
            return None
        is_high_enough = self.at_least is None or self.value >= self.at_least
        return is_high_enough and (self.at_most is None or self.value <= self.at_most)

    @property
    def target(self) -> str:
        sides = {"≥": self.at_least, "≤": self.at_most}
        limits = [f"{sign} {limit:.4g}" for sign, limit in sides.items() if limit is not None]
        return " and ".join(limits) + (", **missed**" if self.met is False else "")


def format_value(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def markdown(sections: dict[str, list[Figure]]) -> str:
    lines = ["| section | measure | result | target | basis |", "|---|---|---|---|---|"]
    for section, figures in sections.items():
        lines += [
            f"| {section} | {f.name} | {format_value(f.value)} {f.unit} | {f.target} | {f.basis} |" for f in figures
        ]
    return "\n".join(lines)


def by_path(figures: list[Figure]) -> dict[str, dict[str, Figure]]:
    """Group figures that are named "path: measure" by path, and then by measure.

    A path is one way of generating an instance, such as a method or a family.
    """
    paths: dict[str, dict[str, Figure]] = {}
    for figure in figures:
        path, measure = figure.name.split(": ")
        paths.setdefault(path, {})[measure] = figure
    return paths


def grid(figures: list[Figure]) -> str:
    """Return a table with a row for each path and a column for each measure. A missed goal is in bold."""
    paths = by_path(figures)
    columns = [f"{measure}, {figure.unit}" for measure, figure in next(iter(paths.values())).items()]
    rows = [["path", *columns], ["---", *["--:"] * len(columns)]]
    for path, row in paths.items():
        rows.append(
            [path, *(f"**{format_value(f.value)}**" if f.met is False else format_value(f.value) for f in row.values())]
        )
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
