"""Call a variation's methods, and name the file and the method behind any slip."""

import math
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real

from refurbq.errors import InfeasibleError, InputError, RefurbqError, shown
from refurbq.modelling.variations.methods import Methods, file_of


class SlipError(InputError):
    """A variation's own code is wrong. The message says where."""


def states(variation: Methods, method: str) -> bool:
    """Whether the variation has a method of its own by that name."""
    return getattr(type(variation), method) is not getattr(Methods, method)


def replaced_terms(variation: Methods) -> set[str]:
    """A parameter may have the name `replaces` too."""
    return set() if "replaces" in type(variation).model_fields else set(variation.replaces)


def slip(variation: Methods, method: str, problem: str, line: int | None = None) -> SlipError:
    author = next(each for each in type(variation).__mro__ if method in vars(each))
    if author is Methods:  # the slip is that the method is missing
        author = type(variation)
    place = file_of(author) + (f", line {line}" if line else "")
    return SlipError(f"{place}: {author.__name__}.{method}: {problem}")


@contextmanager
def inside(variation: Methods, method: str) -> Iterator[None]:
    """Any error here is the method's, unless it only says that this trial is infeasible."""
    try:
        yield
    except (InfeasibleError, SlipError):
        raise
    except Exception as error:
        raise blamed(variation, method, error) from error


def blamed(variation: Methods, method: str, error: Exception) -> SlipError:
    """With the last line of the method's own file that led to the error."""
    code = getattr(getattr(variation, method), "__code__", None)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if code and frame.filename == code.co_filename]
    text = str(error) if isinstance(error, RefurbqError) else f"{type(error).__name__}: {error}"
    return slip(variation, method, text, lines[-1] if lines else None)


def by_name(returned: object) -> Mapping[str, object]:
    if not (isinstance(returned, Mapping) and all(isinstance(name, str) for name in returned)):
        raise InputError(f"must return a dict whose keys are names (got {shown(returned)})")
    return returned


def numbers_by_name(returned: object) -> dict[str, float]:
    numbers = {}
    for name, value in by_name(returned).items():
        # A comparison in place of a difference would give the search no slope to follow.
        if isinstance(value, bool) or not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"{name}: must be a finite number (got {shown(value)})")
        numbers[name] = float(value)
    return numbers
