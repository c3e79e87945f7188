"""What the reference scripts share: random parameters, and the precision of their series."""

import math
import random
from decimal import MAX_EMAX, MIN_EMIN, Context, setcontext

# Enough to take an upper tail of 1e-300 as one less the lower tail. Series are summed in `decimal`,
# which is quicker than mpmath.
DIGITS = 360
setcontext(Context(prec=DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN))


def log_uniform(low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def score() -> float:
    """A normal score: mostly within the reach of a 53-bit uniform, sometimes out to 1e-300."""
    return random.uniform(-1, 1) * random.choice([2, 8.3, 8.3, 37])
