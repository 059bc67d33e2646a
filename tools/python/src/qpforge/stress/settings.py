from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Settings:
    """What must be the same for results to be comparable."""

    tolerance: float = 1e-6
    relative: bool = False
    time_limit: float = 10.0  # Seconds.
    memory_limit: float = 4.0  # GiB.

    def words(self) -> list[str]:
        """The options that give these settings, without those at their default."""
        words = []
        for field in fields(self):
            if (value := getattr(self, field.name)) != field.default:
                words += ["--" + field.name.replace("_", "-"), *([] if value is True else [repr(value)])]
        return words
