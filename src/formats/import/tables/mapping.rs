//! The option `columns`, which gives headers their roles.

use std::cell::Cell;

use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;
use crate::formats::import::sheets::Sheet;
use crate::formats::import::words::{Role, plain};
use crate::formats::json::quoted;

pub struct Mapping(Vec<Entry>);

struct Entry {
    role: Role,
    /// A header, or `SHEET!HEADER`.
    text: String,
    plain: String,
    is_found: Cell<bool>,
}

impl Mapping {
    pub fn read(text: &str) -> Result<Self, Faults> {
        let entry = |entry: &str| {
            let (role, header) = entry.split_once('=')?;
            let role = Role::named(role.trim()).filter(|&role| role != Role::Unknown)?;
            Some(Entry { role, text: header.trim().into(), plain: plain(header), is_found: Cell::new(false) })
        };
        let refuse = |entry: &str| {
            let roles: Vec<_> =
                Role::ALL.iter().filter(|&&role| role != Role::Unknown).map(|role| role.name()).collect();
            let remedy = format_args!("write ROLE=HEADER, with one of these roles: {}", roles.join(", "));
            refusal("bad_option", format_args!("`columns` has {}; {remedy}", quoted(entry)))
        };
        let entries = text.split(',').filter(|entry| !entry.trim().is_empty());
        entries.map(|text| entry(text).ok_or_else(|| refuse(text))).collect::<Result<_, _>>().map(Self)
    }

    /// The last entry for a header counts.
    pub fn role_of(&self, sheet: &Sheet, header: &str) -> Option<Role> {
        if self.0.is_empty() {
            return None;
        }
        let (title, header) = (plain(sheet.title()), plain(header));
        let is_on_sheet = |entry: &Entry| entry.text.contains('!') && entry.plain.strip_prefix(&title) == Some(&header);
        let entries = self.0.iter().filter(|entry| entry.plain == header || is_on_sheet(entry));
        entries.inspect(|entry| entry.is_found.set(true)).last().map(|entry| entry.role)
    }

    /// Refuses an entry that no table has had a header for.
    pub fn check(&self) -> Result<(), Faults> {
        let Some(entry) = self.0.iter().find(|entry| !entry.is_found.get()) else { return Ok(()) };
        Err(refusal("bad_option", format_args!("no table has the header {}; correct `columns`", quoted(&entry.text))))
    }
}

/// A header as it can be written in `columns`.
pub fn in_option(header: &str) -> String {
    header.split(|sign: char| ",;=".contains(sign) || sign.is_control()).collect::<Vec<_>>().join(" ")
}
