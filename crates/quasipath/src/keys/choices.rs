//! What a run chose for a study, as text: its resolved methods, and what their pilots fitted.

use serde_json::{Value, json};

use super::read::read_choices;
use crate::syntax::parse;
use crate::{Error, Method, Study};

impl Study {
    /// The choices of this resolved study.
    pub(crate) fn choices(&self) -> String {
        let methods = Value::from_iter(self.methods.iter().map(plain_keys));
        json!({"method": methods, "fitted": self.to_value().get("fitted")}).to_string()
    }

    /// Takes from `choices` whatever the methods leave at "auto", and the fits.
    pub(crate) fn adopt(&mut self, choices: &str) -> Result<(), Error> {
        let mut choices: Value = serde_json::from_str(choices).map_err(Error::invalid)?;
        // A key that was given and ignored stays, so that it is warned of again.
        let saved = choices.get_mut("method").and_then(Value::as_array_mut).into_iter().flatten();
        for (saved, wish) in saved.zip(&self.methods) {
            if let (Value::Object(saved), Value::Object(given)) = (saved, plain_keys(wish)) {
                saved.extend(given);
            }
        }
        let read = self.with_choices(&choices.to_string())?;
        for (wish, mut method) in self.methods.iter_mut().zip(read.methods) {
            method.points.file = wish.points.file.take();
            method.technique.custom_scheme = wish.technique.custom_scheme.take();
            *wish = method;
        }
        self.fitted.splice(..0, read.fitted);
        Ok(())
    }

    /// This study with the methods and the fits of `choices` in place of its own.
    pub(crate) fn with_choices(&self, choices: &str) -> Result<Self, Error> {
        let mut study = Self { methods: Vec::new(), fitted: Vec::new(), ..self.clone() };
        read_choices(&parse(choices, usize::MAX)?, &mut study)?;
        Ok(study)
    }
}

/// A method's keys, but for a point file and a scheme of the user's own, which no text can hold.
fn plain_keys(method: &Method) -> Value {
    let mut method = method.clone();
    (method.points.file, method.technique.custom_scheme) = (None, None);
    method.to_value()
}
