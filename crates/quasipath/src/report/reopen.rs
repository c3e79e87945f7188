//! A report from its JSON, without computing anything.

use serde_json::Value;

use super::saved::{Restore, Saved, inside};
use super::{Convergence, Explanation, Fit, Price, Reference, Report};
use crate::error::count_within;
use crate::keys::unknown_format;
use crate::{ChosenMethod, Draft, Error, FORMAT, Method};

/// The result of a command.
trait Analysis: Restore {
    const COMMAND: &str;

    /// Whether a method has a result at each strike, or else just one.
    const IS_BY_STRIKE: bool;

    const HAS_METHODS: bool = true;

    /// Checks what a reader of results may rely on, beyond the types of their values.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl Analysis for Price {
    const COMMAND: &str = "run";
    const IS_BY_STRIKE: bool = true;

    fn check(&self) -> Result<(), Error> {
        count_within("points", self.points, 1, u64::MAX)?;
        count_within("replicates", self.replicates, 1, u64::MAX)
    }
}

impl Analysis for Convergence {
    const COMMAND: &str = "converge";
    const IS_BY_STRIKE: bool = true;
}

impl Analysis for Explanation {
    const COMMAND: &str = "explain";
    const IS_BY_STRIKE: bool = false;

    fn check(&self) -> Result<(), Error> {
        let known = 1..=self.coordinates.len();
        match self.shares.iter().all(|it| known.contains(&it.first) && known.contains(&it.last)) {
            true => Ok(()),
            false => Err(Error::input("shares", "must be of the coordinates that are listed")),
        }
    }
}

impl Analysis for Fit {
    const COMMAND: &str = "fit";
    const IS_BY_STRIKE: bool = false;
}

impl Analysis for Reference {
    const COMMAND: &str = "reference";
    const IS_BY_STRIKE: bool = true;
    const HAS_METHODS: bool = false;
}

macro_rules! from_json {
    ($($result:ident)+) => {$(
        impl Report<$result> {
            /// Opens what [`to_json`](Self::to_json) or the command wrote, in this release or an
            /// earlier one. Nothing is computed: [`SavedResult`](crate::SavedResult) checks the
            /// numbers.
            ///
            /// # Errors
            /// If it is no report of this analysis, or its study cannot be read from a file, as
            /// with a model or a scheme of your own.
            pub fn from_json(text: &str) -> Result<Self, Error> {
                reopen(text).map_err(|error| match error.key() {
                    Some(_) => error,
                    None => error.about("the report"),
                })
            }
        }
    )+};
}

from_json!(Price Convergence Explanation Fit Reference);

fn reopen<R: Analysis>(text: &str) -> Result<Report<R>, Error> {
    let json: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|cause| Error::invalid(format!("is not valid JSON: {cause}")))?;
    let (Some(format), Some(tables), Some(results)) =
        (json["format"].as_u64(), json.get("study"), json["results"].as_array())
    else {
        return Err(Error::invalid("must have the keys format, study and results"));
    };
    if format != FORMAT {
        return Err(unknown_format(format));
    }
    if json["command"] != R::COMMAND {
        let problem = format!("is {}, but must be {:?} here", json["command"], R::COMMAND);
        return Err(Error::input("command", problem));
    }

    let mut study = Draft::parse(&tables.to_string())?.study()?;
    study.methods.retain(|_| R::HAS_METHODS);
    let methods = study.methods.iter().cloned().chain((!R::HAS_METHODS).then(Method::new));
    let methods: Vec<_> = methods.map(|it| ChosenMethod(it.into())).collect();
    let Some(first) = methods.first() else {
        return Err(Error::input("study.method", "is missing"));
    };
    let each = if R::IS_BY_STRIKE { study.contract.strikes.len().max(1) } else { 1 };
    if results.len() != each * methods.len() {
        let (found, wanted) = (results.len(), each * methods.len());
        let problem = format!("has {found} entries, but its study gives {wanted}");
        return Err(Error::input("results", problem));
    }
    let result = |(index, value)| {
        R::restore(Saved { value: Some(value), method: &methods[index / each] })
            .and_then(|result| result.check().map(|()| result))
            .map_err(|error| inside(format_args!("results[{index}]"), &error))
    };
    let top = Saved { value: Some(&json), method: first };
    Ok(Report {
        format,
        version: top.field("version")?,
        command: R::COMMAND,
        results: results.iter().enumerate().map(result).collect::<Result<_, _>>()?,
        study,
        comparisons: top.field("comparisons")?,
        warnings: top.field("warnings")?,
        warning_details: top.field::<Option<_>>("warning_details")?.unwrap_or_default(),
    })
}
