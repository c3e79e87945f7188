"""The types of the results. Their fields are the keys of the command's JSON."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._arrays import Floats
from ._record import Record, Table
from ._warnings import WarningDetail


class Estimate(Record):
    """A number with its sampling error."""

    estimate: float
    std_error: float
    interval: list[float]


class Factor(Record):
    """A ratio of variances. `interval` allows for heavy tails; `f_interval` is the textbook's."""

    estimate: float
    interval: list[float]
    f_interval: list[float]


class Efficiency(Record):
    """A comparison with the method numbered `against`, from 1, for equal processor time."""

    against: int
    efficiency: Factor | None


class Timing(Record):
    """All that may differ between two runs."""

    cpu_seconds: float
    efficiency: Factor | None


class PriceTiming(Timing):
    """What a method cost, alone and against the earlier ones, and what its baseline cost."""

    baseline_cpu_seconds: float | None = None
    comparisons: list[Efficiency]


class Greeks(Record):
    """The sensitivities that the study asks for, by name."""

    def _kind(self, key: str) -> type[Record]:
        return Estimate

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Estimate: ...


class Price(Record):
    """One method's price at one strike."""

    method: Table
    strike: float | None
    dimension: int
    points: int
    replicates: int
    price: float
    std_error: float
    interval: list[float]
    reference: float | None
    reference_error: float | None = None
    bias: float | None
    replicate_means: list[float]
    vrf: Factor | None
    baseline: Estimate | None
    greeks: Greeks
    tolerance_met: bool | None
    note: str | None
    timing: PriceTiming


class ReferenceTiming(Record):
    """What the reference prices of a study cost together."""

    cpu_seconds: float


class Reference(Record):
    """The price at one strike, found by `engine` without simulation, and a bound on its error."""

    strike: float | None
    reference: float
    error: float
    engine: str
    tolerance_met: bool
    implied_volatility: float | None
    implied_volatility_error: float | None
    timing: ReferenceTiming


class Comparison(Record):
    """The variance of the method numbered `against` over that of `method`. Both count from 1."""

    method: int
    against: int
    strike: float | None
    variance_ratio: Factor | None


class Level(Record):
    """A run of one size."""

    points: int
    price: float
    std_error: float
    interval: list[float]
    bias: float | None
    rmse: float | None = None


class Convergence(Record):
    """One method's error at one strike, and the fit `std_error = scale * points ** -rate`."""

    method: Table
    strike: float | None
    dimension: int
    replicates: int
    reference: float | None
    reference_error: float | None = None
    levels: list[Level]
    rate: float | None
    rate_interval: list[float] | None
    scale: float | None


class Share(Record):
    """The Sobol' indices of the coordinates from `first` to `last`, which count from 1."""

    first: int
    last: int
    first_order: float
    first_order_std_error: float
    total: float
    total_std_error: float
    cumulative: float
    cumulative_std_error: float


class Explanation(Record):
    """What each coordinate of a method drives, and its share of the variance."""

    method: Table
    strike: float | None
    dimension: int
    points: int
    replicates: int
    coordinates: list[str]
    shares: list[Share]
    truncation_dimension: int | None
    truncation_bounds: list[int] | None
    mean_dimension: float | None
    mean_dimension_std_error: float | None


class CriticalValues(Record):
    """What the statistics of a fit stay below with probability `level`, for random points."""

    level: float
    t: float
    ks: float
    cvm: float
    ad: float


class CdfPoint(Record):
    """The sample's and the exact distribution function at `x`."""

    x: float
    empirical: float
    exact: float


class Fit(Record):
    """How well a scheme's square-root process at maturity follows its exact law."""

    method: Table
    dimension: int
    paths: int
    ks: float
    cvm: float
    ad: float | None
    mean_t: float
    variance_t: float | None
    critical_values: list[CriticalValues]
    cdf: list[CdfPoint]


class Difference(Record):
    """A saved value that came out otherwise."""

    key: str
    saved: str
    computed: str


class Verdict(Record):
    """The outcome of running a saved result's study again. It is true if every bit agrees."""

    verified: bool
    saved_version: str
    version: str
    compared: int
    different: int
    largest_relative_difference: float
    differences: list[Difference]

    def __bool__(self) -> bool:
        return self.verified


class Integral(Estimate):
    """The integral of a function over the unit cube."""

    points: int
    replicates: int
    replicate_means: list[float]
    vrf: Factor | None
    baseline: Estimate | None
    tolerance_met: bool | None
    timing: Timing
    warnings: list[str]
    warning_details: list[WarningDetail]


@dataclass(frozen=True, eq=False, kw_only=True)
class Paths:
    """Simulated paths, with a row for each path and a column for each of `times`, from 0.

    For a short rate, `prices` are discount factors. `states` holds what `state_name` says, such as
    the variance, if the scheme has one. As an array, or indexed, the object is its prices.
    """

    times: Floats
    prices: Floats
    states: Floats | None
    state_name: str | None
    study: Table = field(repr=False)
    warnings: list[str]
    warning_details: list[WarningDetail] = field(default_factory=list, repr=False)

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of paths and of times."""
        return self.prices.shape

    def __len__(self) -> int:
        return len(self.prices)

    def __getitem__(self, index: Any) -> Any:
        return self.prices[index]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.prices, dtype) if copy else np.asarray(self.prices, dtype)
