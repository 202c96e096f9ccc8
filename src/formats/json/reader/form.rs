//! Declares the fields of a JSON object once, for the reader and for the OpenAPI schema.

use std::fmt;

pub struct Form {
    /// Its name in OpenAPI.
    pub name: &'static str,
    pub about: &'static str,
    pub fields: &'static [Field],
    /// Fields of a result that may be sent back as they are, and are not read.
    pub echoed: &'static [&'static str],
}

pub struct Field {
    pub name: &'static str,
    pub kind: Kind,
    pub about: &'static str,
    pub required: bool,
}

pub enum Kind {
    Any,
    Text,
    Id,
    Uuid,
    Url,
    Flag,
    Number(Span),
    /// A point in time: a number, or a timestamp.
    Moment(Span),
    Whole(u64, u64),
    /// A whole number of 32 bits, which may be negative.
    Signed,
    Choice(fn() -> Vec<&'static str>),
    /// With the most items that it may have. It needs at least one.
    List(&'static Kind, usize),
    /// A list that may be empty.
    AnyList(&'static Kind, usize),
    Object(&'static Form),
    /// An object whose keys are not fixed.
    Map(&'static Kind),
    Either(&'static [Kind]),
}

/// The numbers that a field takes.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub min: f64,
    pub max: f64,
    pub takes_min: bool,
    pub takes_max: bool,
}

impl Field {
    pub const fn optional(name: &'static str, kind: Kind, about: &'static str) -> Self {
        Self { name, kind, about, required: false }
    }

    pub const fn required(name: &'static str, kind: Kind, about: &'static str) -> Self {
        Self { name, kind, about, required: true }
    }

    pub const META: Self = Self::optional("meta", Kind::Any, "Any JSON. It is stored and returned, and never read.");
}

impl Span {
    pub const fn closed(min: f64, max: f64) -> Self {
        Self { min, max, takes_min: true, takes_max: true }
    }

    pub const fn positive(max: f64) -> Self {
        Self { takes_min: false, ..Self::closed(0.0, max) }
    }

    pub fn contains(self, number: f64) -> bool {
        (number > self.min || self.takes_min && number == self.min)
            && (number < self.max || self.takes_max && number == self.max)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let short = |number: f64| if number.abs() < 1e6 { format!("{number}") } else { format!("{number:e}") };
        let (min, max) = (short(self.min), short(self.max));
        match (self.takes_min, self.takes_max) {
            (true, true) => write!(out, "a number from {min} to {max}"),
            (true, false) => write!(out, "a number of at least {min} and below {max}"),
            (false, true) => write!(out, "a number above {min} and at most {max}"),
            (false, false) => write!(out, "a number above {min} and below {max}"),
        }
    }
}
