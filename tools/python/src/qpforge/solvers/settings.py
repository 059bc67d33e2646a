"""The tolerance, the criterion and the limits under which solvers are run and graded."""

from dataclasses import dataclass, field, fields

ABSOLUTE_CRITERIA = ("attainable", "absolute")


@dataclass(frozen=True)
class Settings:
    """The settings that two results must share in order to be comparable."""

    tolerance: float = 1e-6
    relative: bool = False  # Whether solvers get a relative tolerance too. A criterion that is named overrides this.
    time_limit: float = 10.0  # Seconds.
    memory_limit: float = 4.0  # GiB.
    criterion: str = field(default="", kw_only=True)  # A name that `check` takes. Older folders have only `relative`.

    def __post_init__(self) -> None:
        object.__setattr__(self, "criterion", self.criterion or implied_criterion(self.relative))
        object.__setattr__(self, "relative", self.criterion not in ABSOLUTE_CRITERIA)

    def words(self) -> list[str]:
        """Return the command-line options that give these settings, without those at their default."""
        words = []
        for one in fields(self):
            value = getattr(self, one.name)
            if one.name == "relative" and self.criterion != implied_criterion(False):
                words += (
                    ["--relative"] if self.criterion == implied_criterion(True) else ["--criterion", self.criterion]
                )
            elif one.name not in ("relative", "criterion") and value != one.default:
                words += ["--" + one.name.replace("_", "-"), repr(value)]
        return words

    def check_words(self) -> list[str]:
        """Return the options with which `qpforge check` grades by these settings."""
        return ["--tolerance", repr(self.tolerance), "--criterion", self.criterion]


def implied_criterion(relative: bool) -> str:
    return "mixed" if relative else "attainable"
