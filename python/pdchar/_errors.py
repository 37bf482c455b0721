"""What is raised, and what is warned of."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """One thing that is wrong with the inputs. Arrays have no `file`, and `line` counts from 1."""

    file: str | None
    line: int | None
    cause: str
    remedy: str

    def __str__(self) -> str:
        text = f"{self.cause}\n  remedy: {self.remedy}"
        if self.file is None:
            return text
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {text}"


class Error(ValueError):
    """The inputs cannot be used. `problems` lists every problem that was found."""

    __module__ = "pdchar"

    problems: tuple[Problem, ...]

    def __init__(self, problems: Iterable[tuple[str | None, int | None, str, str]]) -> None:
        self.problems = tuple(Problem(*problem) for problem in problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputWarning(UserWarning):
    """An input was used, but may be wrong."""

    __module__ = "pdchar"


def refusal(cause: str, remedy: str) -> Error:
    """For a problem that is in no file."""
    return Error([Problem(None, None, cause, remedy)])
