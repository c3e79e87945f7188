//! The kinds of option. A new one is a file in `kinds` and a row here.

use super::claim::Claim;
use super::{Problem, Rules, kinds};
use crate::named::named_enum;

macro_rules! option_kinds {
    ($($(#[$doc:meta])* $variant:ident = $name:literal => $claim:ty,)+) => {
        named_enum! {
            /// What an option pays. S is the price at maturity, and K the strike.
            OptionKind { $($(#[$doc])* $variant = $name,)+ }
        }

        impl OptionKind {
            pub(crate) fn rules(self, has_barrier: bool) -> Rules {
                match self {
                    $(Self::$variant => <$claim>::rules(has_barrier),)+
                }
            }

            pub(super) fn claim(self, problem: &Problem) -> Box<dyn Claim> {
                match self {
                    $(Self::$variant => Box::new(<$claim>::new(problem)),)+
                }
            }
        }
    };
}

option_kinds! {
    /// S against K.
    European = "european" => kinds::european::European,
    /// The arithmetic average of the fixings against K.
    Asian = "asian" => kinds::asian::Asian,
    /// The geometric average of the fixings against K.
    GeometricAsian = "geometric-asian" => kinds::geometric_asian::GeometricAsian,
    /// S against the arithmetic average of the fixings.
    AverageStrike = "average-strike" => kinds::average_strike::AverageStrike,
    /// 1 if S is beyond K. With fixings, their arithmetic average takes the place of S.
    Digital = "digital" => kinds::digital::Digital,
    /// A European option that a fixing at or beyond the barrier knocks in or out.
    Barrier = "barrier" => kinds::european::European<true>,
    /// The best fixing against K or, without a strike, S against the best fixing.
    Lookback = "lookback" => kinds::lookback::Lookback,
    /// The realised variance a year less K: from the log returns between time 0 and the
    /// fixings or, without fixings, monitored continuously.
    VarianceSwap = "variance-swap" => kinds::variance_swap::VarianceSwap,
    /// 1, discounted at a short rate.
    Bond = "bond" => kinds::bond::Bond,
    /// A [`Payoff`](crate::Payoff) of your own, from [`Contract::custom`](crate::Contract::custom).
    Custom = "custom" => kinds::custom::Custom,
}
