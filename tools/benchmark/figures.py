"""What the benchmark reports, and its table."""

from dataclasses import dataclass

PER_NONZERO = "ns a nonzero"
TIMES = "×"


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    basis: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool | None:
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    @property
    def target(self) -> str:
        if self.met is None:
            return ""
        limit = f"≥ {self.at_least:g}" if self.at_least is not None else f"≤ {self.at_most:.4g}"
        return limit if self.met else f"{limit}, **missed**"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def markdown(sections: dict[str, list[Figure]]) -> str:
    lines = ["| section | measure | result | target | basis |", "|---|---|---|---|---|"]
    for section, figures in sections.items():
        lines += [f"| {section} | {f.name} | {rounded(f.value)} {f.unit} | {f.target} | {f.basis} |" for f in figures]
    return "\n".join(lines)
