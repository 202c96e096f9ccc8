//! The values that a row has under some roles, each of its role's kind.

use std::fmt;

use serde_json::Value;

use super::moments::Moment;
use super::reader::Cells;
use crate::formats::import::sheets::Row;
use crate::formats::import::tables::Column;
use crate::formats::import::words::{self, Kind, Role};
use crate::formats::json::quoted;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Name(String),
    /// Also a length of time, in the instance's unit.
    Number(f64),
    Moment(Moment),
    Flag(bool),
    Json(Value),
}

/// Empty cells have no entry.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terms(Vec<(Role, Term)>);

impl Cells<'_> {
    pub fn terms(&self, row: &Row, roles: &[Role]) -> Terms {
        let columns = self.columns.iter().take(row.cells.len());
        let filled = columns.filter(|column| roles.contains(&column.role) && !row.cell(column.index).is_blank());
        Terms(filled.filter_map(|column| Some((column.role, self.term(row, column)?))).collect())
    }

    fn term(&self, row: &Row, column: &Column) -> Option<Term> {
        let index = column.index;
        Some(match column.role.kind() {
            Kind::Name => Term::Name(self.name(row, index)?.into()),
            Kind::Number => Term::Number(self.number(row, index)?),
            Kind::Share => Term::Number(self.share(row, index)?),
            Kind::Time => Term::Number(self.time(row, column)?),
            Kind::Moment => Term::Moment(self.moment(row, column)?),
            Kind::Flag => {
                let flag = words::index_in("flag", &row.cell(index).shown());
                Term::Flag(flag.or_else(|| self.refuse_value(row, index, "yes or no"))? == 1)
            }
            Kind::Json => {
                let fields = Some(self.json(row, index)?).filter(Value::is_object);
                Term::Json(fields.or_else(|| self.refuse_value(row, index, "a JSON object"))?)
            }
        })
    }
}

impl Terms {
    pub fn get(&self, role: Role) -> Option<&Term> {
        self.0.iter().find(|term| term.0 == role).map(|term| &term.1)
    }

    pub fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |term| term.0 == role).filter_map(|term| match &term.1 {
            Term::Name(name) => Some(&**name),
            _ => None,
        })
    }

    pub fn name(&self, role: Role) -> Option<&str> {
        self.names(role).next()
    }

    /// The sum, where the role has several columns.
    pub fn number(&self, role: Role) -> Option<f64> {
        let numbers = self.0.iter().filter_map(|term| match *term {
            (own, Term::Number(number)) if own == role => Some(number),
            _ => None,
        });
        numbers.reduce(|sum, number| sum + number)
    }

    pub fn moment(&self, role: Role) -> Option<Moment> {
        if let Term::Moment(moment) = self.get(role)? { Some(*moment) } else { None }
    }

    pub fn moments(&self) -> impl Iterator<Item = Moment> {
        self.0.iter().filter_map(|term| if let Term::Moment(moment) = term.1 { Some(moment) } else { None })
    }

    pub fn flag(&self, role: Role) -> bool {
        self.get(role) == Some(&Term::Flag(true))
    }

    /// The fields that have no column of their own.
    pub fn other_fields(&self) -> impl Iterator<Item = (String, Value)> {
        let fields = if let Some(Term::Json(fields)) = self.get(Role::Json) { fields.as_object() } else { None };
        fields.into_iter().flatten().map(|(key, value)| (key.clone(), value.clone()))
    }

    pub fn set(&mut self, role: Role, term: Term) {
        self.remove(role);
        self.0.push((role, term));
    }

    pub fn remove(&mut self, role: Role) {
        self.0.retain(|term| term.0 != role);
    }

    /// Adds what a later row says of the same thing. The error is a role on which they differ, with both values.
    pub fn merge(&mut self, later: Self) -> Result<(), (Role, String, String)> {
        let known = self.0.len();
        for (role, term) in later.0 {
            let mut earlier = self.0[..known].iter().filter(|own| own.0 == role).map(|own| &own.1).peekable();
            match earlier.peek().copied() {
                None => self.0.push((role, term)),
                Some(first) if role != Role::Name && earlier.all(|own| *own != term) => {
                    return Err((role, first.to_string(), term.to_string()));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name(name) => out.write_str(&quoted(name)),
            Self::Number(number) | Self::Moment(Moment::Time(number)) => number.fmt(out),
            Self::Moment(Moment::Stamp(stamp)) => stamp.fmt(out),
            Self::Moment(Moment::Day(day)) => day.fmt(out),
            Self::Moment(Moment::Clock(seconds)) => {
                write!(out, "{}:{:02}", *seconds as u32 / 3600, *seconds as u32 / 60 % 60)
            }
            Self::Flag(flag) => flag.fmt(out),
            Self::Json(fields) => out.write_str(&quoted(&fields.to_string())),
        }
    }
}
