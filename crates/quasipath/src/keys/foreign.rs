//! What users of other programs type, and what serves here. In each row the names stand between
//! spaces. Their letter case, and what stands between their words, do not matter.

/// Keys that a study lacks.
pub(super) const ABSENT_KEYS: &[(&str, &str)] = &[
    (
        "running_sum running_accumulator accumulator past_sum accrued_sum running_product",
        "give past_average and past_count in [option]: the average so far, and its number of fixings",
    ),
    (
        "running_max running_min minmax prior_extremum extremum s_max s_min",
        "give the highest or lowest price so far as past_fixings, in [option]",
    ),
    (
        "lookback lookback_kind lookback_type strike_kind strike_type floating fixed",
        "a lookback with a strike is a fixed one, and without a strike a floating one",
    ),
    (
        "average average_type averaging geometric mean_type asian_mean",
        "option.kind chooses the average: asian, geometric-asian or average-strike",
    ),
    (
        "exercise exercise_type style american bermudan early_exercise",
        "an option is exercised at its maturity",
    ),
    (
        "payout cash cash_payoff digital_payout notional amount quantity",
        "a price is for one unit, and a digital pays 1",
    ),
    (
        "cost_of_carry carry drift is_fwd",
        "the forward grows at rate less dividend, or follows forwards, in [market]",
    ),
    (
        "discount discount_factor compounding",
        "give rate in [market], as continuously compounded zero rates",
    ),
    ("calendar holidays", "write fixings = { start, end, every, holidays } in [option]"),
    ("dt time_step", "give steps in [[method]]: their number from one fixing to the next"),
    ("dimension dim", "the dimension follows from the fixings and the scheme"),
    ("rel_tol relative_tolerance", "tolerance in [sampling] is absolute, in the price's unit"),
    (
        "threads workers n_jobs",
        "threads change no result, so they are chosen when the study is run",
    ),
];

/// A further list of names for the parameter that has the first one.
pub(super) const PARAMETER_SYNONYMS: &[&str] = &[
    "mean_reversion mr reversion speed mean_reversion_speed reversion_speed",
    "vol_of_vol vov vol_of_variance volatility_of_volatility vol_of_var",
    "volatility black_vol implied_vol implied_volatility",
    "nu variance_rate vov",
    "lambda risk_premium",
];

/// For a key, names that it does not take, with the value that is meant.
pub(super) const VALUES: &[(&str, &str, &str)] = &[
    (
        "model.kind",
        "bs bsm gbm black black76 black-scholes-merton generalized-black-scholes lognormal \
         geometric-brownian-motion garman-kohlhagen",
        "black-scholes",
    ),
    ("model.kind", "var-gamma madan-seneta", "variance-gamma"),
    (
        "model.kind",
        "schobel-zhu schoebel-zhu sz stein-stein ousv-schobel-zhu \
         ornstein-uhlenbeck-stochastic-volatility",
        "ousv",
    ),
    ("model.kind", "cox-ingersoll-ross square-root feller", "cir"),
    ("option.kind", "vanilla plain-vanilla", "european"),
    (
        "option.kind",
        "arithmetic arithmetic-asian asian-arithmetic average-price average-rate \
         discrete-averaging-asian continuous-averaging-asian fixed-strike-asian",
        "asian",
    ),
    ("option.kind", "asian-geometric geometric-average", "geometric-asian"),
    ("option.kind", "floating-strike-asian asian-floating-strike", "average-strike"),
    ("option.kind", "binary cash-or-nothing", "digital"),
    ("option.kind", "double-barrier", "barrier"),
    (
        "option.kind",
        "floating-lookback fixed-lookback continuous-floating-lookback continuous-fixed-lookback",
        "lookback",
    ),
    ("option.kind", "var-swap", "variance-swap"),
    ("option.kind", "zero-coupon zero-coupon-bond discount-bond zcb", "bond"),
    ("option.right", "c", "call"),
    ("option.right", "p", "put"),
    ("option.barrier_kind", "up-out uo", "up-and-out"),
    ("option.barrier_kind", "up-in ui", "up-and-in"),
    ("option.barrier_kind", "down-out do", "down-and-out"),
    ("option.barrier_kind", "down-in di", "down-and-in"),
    ("option.barrier_kind", "double-knock-out dko", "double-out"),
    ("option.barrier_kind", "double-knock-in dki", "double-in"),
    ("method.point_set", "digital-net digital-net-b2 sobol-sequence low-discrepancy ld", "sobol"),
    ("method.point_set", "rank1 rank1-lattice", "lattice"),
    ("method.point_set", "korobov-lattice", "korobov"),
    ("method.point_set", "mc monte-carlo iid iid-std-uniform pseudo-random pr", "random"),
    ("method.randomize", "lms-ds left-matrix-scramble linear-matrix-scramble matousek", "lms"),
    ("method.randomize", "nus nested-uniform-scramble", "owen"),
    ("method.randomize", "random-shift cranley-patterson", "shift"),
    ("method.randomize", "baker tent", "shift-baker"),
    ("method.ordering", "pca karhunen-loeve", "kl"),
    ("method.ordering", "brownian-bridge bb", "bridge"),
    ("method.ordering", "cholesky standard incremental random-walk", "sequential"),
    ("method.estimator", "preintegration conditioning cmc smoothing", "conditional"),
    ("method.estimator", "crude naive raw", "plain"),
];

/// For a key, names that it does not take, with what to do.
pub(super) const ABSENT_VALUES: &[(&str, &str, &str)] = &[
    (
        "option.kind",
        "one-touch no-touch touch double-no-touch double-one-touch",
        "a digital with a barrier and no strike pays 1 if it is knocked in, or not knocked out",
    ),
    ("option.kind", "american bermudan", "an option is exercised at its maturity only"),
];
