//! The values of a result, read back from its JSON.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use serde_json::Value;

use crate::{ChosenMethod, Engine, Error, Greek, Warning};

/// A place in a saved report.
#[derive(Clone, Copy)]
pub(crate) struct Saved<'a> {
    /// `None` if the key is absent, as a later release's is from an earlier result.
    pub(crate) value: Option<&'a Value>,
    /// The method that a result here belongs to.
    pub(crate) method: &'a ChosenMethod,
}

/// What a report can hold.
pub(crate) trait Restore: Sized {
    fn restore(saved: Saved) -> Result<Self, Error>;
}

/// Puts the next step outward, such as `results` or `[2]`, in front of an error's key.
pub(super) fn inside(step: impl Display, error: &Error) -> Error {
    let rest = error.key().unwrap_or_default();
    let dot = if rest.is_empty() || rest.starts_with('[') { "" } else { "." };
    Error::input(format!("{step}{dot}{rest}"), error.message())
}

impl<'a> Saved<'a> {
    /// The value of a key of this table.
    pub(crate) fn field<T: Restore>(self, key: &str) -> Result<T, Error> {
        let value = self.as_a("a table", Value::as_object)?.get(key);
        T::restore(Self { value, ..self }).map_err(|error| inside(key, &error))
    }

    fn as_a<T>(self, wanted: &str, view: impl Fn(&'a Value) -> Option<T>) -> Result<T, Error> {
        let value = self.value.ok_or_else(|| Error::invalid("is missing"))?;
        view(value).ok_or_else(|| Error::invalid(format!("must be {wanted}")))
    }

    fn pair<T: Restore>(self) -> Result<[T; 2], Error> {
        Vec::restore(self)?.try_into().map_err(|_| Error::invalid("must hold two numbers"))
    }
}

impl Restore for f64 {
    /// JSON has null for a number that is not finite.
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.as_a("a number", |value| value.as_f64().or(value.as_null().map(|()| Self::NAN)))
    }
}

impl Restore for [f64; 2] {
    fn restore(saved: Saved) -> Result<Self, Error> {
        let [low, high]: [Option<f64>; 2] = saved.pair()?;
        Ok([low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)])
    }
}

impl Restore for u64 {
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.as_a("a whole number", Value::as_u64)
    }
}

impl Restore for usize {
    fn restore(saved: Saved) -> Result<Self, Error> {
        let small = |value: &Value| u32::try_from(value.as_u64()?).ok();
        Ok(saved.as_a("a whole number below 2^32", small)? as Self)
    }
}

impl Restore for [usize; 2] {
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.pair()
    }
}

impl Restore for bool {
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.as_a("true or false", Value::as_bool)
    }
}

impl Restore for String {
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.as_a("text", Value::as_str).map(str::to_owned)
    }
}

impl Restore for &'static str {
    /// A note is one of a few sentences, though another release may word them otherwise. Each
    /// wording is kept once, for the life of the process.
    fn restore(saved: Saved) -> Result<Self, Error> {
        static WORDINGS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let text = saved.as_a("text", Value::as_str)?;
        let mut wordings = WORDINGS.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = wordings.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
        wordings.insert(kept);
        Ok(kept)
    }
}

impl<T: Restore> Restore for Option<T> {
    fn restore(saved: Saved) -> Result<Self, Error> {
        saved.value.filter(|value| !value.is_null()).map(|_| T::restore(saved)).transpose()
    }
}

impl<T: Restore> Restore for Vec<T> {
    fn restore(saved: Saved) -> Result<Self, Error> {
        let item = |(index, value)| {
            T::restore(Saved { value: Some(value), ..saved })
                .map_err(|error| inside(format_args!("[{index}]"), &error))
        };
        saved.as_a("a list", Value::as_array)?.iter().enumerate().map(item).collect()
    }
}

impl<T: Restore> Restore for Vec<(Greek, T)> {
    fn restore(saved: Saved) -> Result<Self, Error> {
        let names = saved.as_a("a table", Value::as_object)?.keys();
        names.map(|name| Ok((Greek::from_name(name), saved.field(name)?))).collect()
    }
}

impl Restore for Engine {
    fn restore(saved: Saved) -> Result<Self, Error> {
        String::restore(saved)?.parse()
    }
}

impl Restore for ChosenMethod {
    /// A result repeats a method of the resolved study, which has been read already.
    fn restore(saved: Saved) -> Result<Self, Error> {
        Ok(saved.method.clone())
    }
}

impl Restore for Warning {
    fn restore(saved: Saved) -> Result<Self, Error> {
        let code =
            saved.field::<String>("code")?.parse().map_err(|error| inside("code", &error))?;
        let mut warning = Self::new(code, saved.field::<String>("message")?);
        if let Some(key) = saved.field::<Option<String>>("key")? {
            warning = warning.at(key);
        }
        if let Some(number @ 1..) = saved.field::<Option<usize>>("method")? {
            // As if the method stood alone, since the sentence names it already.
            warning = warning.in_method(number - 1, 1);
        }
        Ok(warning)
    }
}
