"""What `solve` and `simulate` give."""

from dataclasses import dataclass, field

from refurbq.network.description import Place


@dataclass(frozen=True)
class Measures:
    """The steady state of a station, or of one class at a station.

    Attributes
    ----------
    rate : float
        λ, the visits per unit time.
    utilization : float
        ρ, the share of the servers' time that they take. It is 0 with infinitely many servers.
    wait : float
        E[W], the mean time before service starts. For a class with no flow, `solve` gives the
        time that a lone job would wait.
    jobs : float
        E[N], the mean number that are waiting or in service.
    """

    rate: float
    utilization: float
    wait: float
    jobs: float


@dataclass(frozen=True)
class Solution:
    """What `solve` found.

    Attributes
    ----------
    stations : dict
        The `Measures` of each station, by its name.
    visits : dict
        The same by (station, class).
    arrival_scv : dict
        c_a², the scv of the gaps between each station's arrivals. It is 1 if there are none.
        Units that come straight back to a station do not count as arrivals here.
    """

    stations: dict[str, Measures]
    visits: dict[Place, Measures]
    arrival_scv: dict[str, float]


@dataclass(frozen=True)
class Estimates:
    """What `simulate` found. A wait is NaN where no job arrived after the warm-up.

    Attributes
    ----------
    stations, visits : dict
        The mean `Measures` by station, and by (station, class).
    stations_ci, visits_ci : dict
        Half the width of the 95% confidence interval of each, or NaN if too few visits tell of it.
    warnings : list of str
        Why these may be no estimates of a steady state, if they may not.
    """

    stations: dict[str, Measures]
    visits: dict[Place, Measures]
    stations_ci: dict[str, Measures]
    visits_ci: dict[Place, Measures]
    warnings: list[str] = field(default_factory=list)
