"""The errors that a user can cause. Their messages are complete, so no traceback is needed."""


class RefurbqError(ValueError):
    """Base of the errors that refurbq raises on purpose."""


class InputError(RefurbqError):
    """A file, key or argument is wrong."""


class InfeasibleError(RefurbqError):
    """A policy overloads a station, or no policy meets the scenario's constraints."""


def shown(value: object) -> str:
    """A user's value as it appears in a message: on one line, and short."""
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."
