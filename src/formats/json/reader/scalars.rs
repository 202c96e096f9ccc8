//! Reads numbers, text and ids.

use std::fmt::Display;

use serde_json::Value;
use uuid::Uuid;

use super::form::Span;
use super::node::Node;
use super::wording::quoted;
use crate::formats::limits::LIMITS;

/// Beyond this, a float no longer tells neighbouring integers apart.
const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// A number, or a string that spells a finite one.
pub fn as_number(value: &Value) -> Option<f64> {
    let number = value.as_f64().or_else(|| value.as_str()?.trim_matches(' ').parse().ok())?;
    // Adding zero turns -0 into 0.
    number.is_finite().then_some(number + 0.0)
}

pub fn as_uuid(value: &Value) -> Option<Uuid> {
    value.as_str()?.parse::<uuid::fmt::Hyphenated>().ok().map(Uuid::from)
}

/// An integer in any spelling, with all its digits.
fn as_integer(value: &Value) -> Option<i128> {
    let plain = match value {
        Value::Number(number) => number.as_i128(),
        _ => value.as_str()?.trim_matches(' ').parse().ok(),
    };
    let whole = |number: &f64| number.fract() == 0.0 && number.abs() < EXACT_INTEGERS;
    plain.or_else(|| as_number(value).filter(whole).map(|number| number as i128))
}

impl Node<'_> {
    pub fn number(&self, span: Span) -> Option<f64> {
        match as_number(self.value) {
            Some(number) if span.contains(number) => Some(number),
            Some(_) => self.refuse_value("out_of_range", span),
            None => self.refuse_value("wrong_type", span),
        }
    }

    pub fn whole(&self, min: u64, max: u64) -> Option<u64> {
        self.integer(min, max)
    }

    pub fn signed(&self) -> Option<i32> {
        self.integer(i32::MIN, i32::MAX)
    }

    fn integer<T: TryFrom<i128> + PartialOrd + Display + Copy>(&self, min: T, max: T) -> Option<T> {
        let whole = as_integer(self.value).and_then(|integer| T::try_from(integer).ok());
        whole.filter(|whole| (min..=max).contains(whole)).or_else(|| {
            let is_whole = as_number(self.value).is_some_and(|number| number.fract() == 0.0);
            let code = if is_whole { "out_of_range" } else { "wrong_type" };
            self.refuse_value(code, format_args!("a whole number from {min} to {max}"))
        })
    }

    pub fn flag(&self) -> Option<bool> {
        let digit = || as_integer(self.value).filter(|digit| matches!(digit, 0 | 1)).map(|digit| digit == 1);
        self.value.as_bool().or_else(digit).or_else(|| self.refuse_value("wrong_type", "true or false"))
    }

    pub fn text(&self) -> Option<String> {
        let Some(text) = self.value.as_str() else { return self.refuse_value("wrong_type", "a string") };
        if text.chars().nth(LIMITS.text_length).is_some() {
            return self.refuse_value("too_long", format_args!("at most {} characters", LIMITS.text_length));
        }
        if text.contains(char::is_control) {
            return self
                .refuse_value("control_character", "text without line breaks, tabs or other control characters");
        }
        Some(text.to_owned())
    }

    pub fn id(&self) -> Option<String> {
        match self.value {
            Value::String(text) if text.trim_matches(' ').is_empty() => {
                self.refuse_value("empty_id", "at least one visible character")
            }
            Value::String(_) => self.text(),
            _ => match as_integer(self.value) {
                Some(integer) => Some(integer.to_string()),
                None => self.refuse_value("wrong_type", "a string or an integer"),
            },
        }
    }

    pub fn uuid(&self) -> Option<Uuid> {
        as_uuid(self.value).or_else(|| self.refuse_value("wrong_type", "a UUID, as the service gave it to you"))
    }

    /// Which of `names` this is. Each is a `noun`.
    pub fn choice(&self, noun: &str, names: &[&str]) -> Option<usize> {
        let name = self.text()?;
        names.iter().position(|&known| known == name).or_else(|| {
            let cause = format!("there is no {noun} {}", quoted(&name));
            self.refuse_name(&format!("unknown_{noun}"), cause, &name, names)
        })
    }
}
