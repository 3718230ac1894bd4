"""Which of a scenario's keys a simpler model would ignore."""

from collections.abc import Collection
from fnmatch import fnmatchcase

from refurbq.parsing.keys import flatten
from refurbq.scenario.schema import Scenario


def keys_beyond(scenario: Scenario, covered: Collection[str]) -> list[str]:
    """The dotted keys that are not at their default, and match none of the patterns `covered`.

    A model lists what it covers, and not what it lacks, so that a new key is never ignored.
    """
    stated = flatten(scenario.model_dump(mode="json", exclude_defaults=True))
    return [key for key in stated if not any(fnmatchcase(key, each) for each in covered)]
