//! What a header says: its column's role, and its unit of time.

use super::lexicon::{index_in, is, meanings_of, mentions, plain, tokens, which, words_for};
use super::roles::{Kind, Role};

#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub role: Role,
    /// False for a word that often means something else. A sure header takes the role from it.
    pub is_sure: bool,
    /// In seconds.
    pub unit: Option<f64>,
}

/// No header is longer, in bytes, so the rows of data among the first are quick to pass over.
const LONGEST_HEADER: usize = 200;

impl Header {
    pub fn read(text: &str) -> Self {
        let unknown = Self { role: Role::Unknown, is_sure: false, unit: None };
        if text.len() > LONGEST_HEADER {
            return unknown;
        }
        let (name, unit, is_per_piece) = split_unit(text);
        let (role, is_sure) = match (role_of(name), unit) {
            (Some((Role::Duration | Role::RunTime | Role::Run, _)), _) if is_per_piece => (Role::PerPiece, true),
            (Some((Role::Run, _)), Some(_)) => (Role::RunTime, true),
            (Some(found), _) => found,
            // The last letter of "Line D" is no unit.
            (None, _) => return Self { unit: unit.filter(|_| text.ends_with([')', ']', '）'])), ..unknown },
        };
        // A header such as "Hours" is its own unit.
        Self { role, is_sure, unit: unit.or(seconds_in(name).filter(|_| role == Role::Duration)) }
    }

    /// The unit that a header names or is, whatever its role.
    pub fn unit_in(text: &str) -> Option<f64> {
        split_unit(text).1.or_else(|| seconds_in(text))
    }

    /// Beside a maximum, `duration min` is a minimum, and not in minutes.
    pub fn is_minimum_beside_a_maximum(text: &str) -> bool {
        is(Role::Min.name(), text) && !text.contains(['(', '['])
    }
}

fn seconds_in(unit: &str) -> Option<f64> {
    index_in("seconds", unit).map(|seconds| seconds as f64)
}

/// A header without its unit, that unit, and whether it is for a piece: `Dauer [min]`, `time in hours`, `Run (s/pc)`.
fn split_unit(header: &str) -> (&str, Option<f64>, bool) {
    let open = header.trim_end_matches([')', ']', '）', '.']);
    let of_lot = open.rsplit_once('/').or(open.rsplit_once(" per ")).filter(|(_, last)| is("piece", last));
    let rest = of_lot.map_or(open, |(rest, _)| rest.trim_end());
    let split = rest.rsplit_once(['(', '[', '（', ' ', '_', '/', '\n']).or(of_lot.map(|_| ("time", rest)));
    // In `Scenario D` the letter is a name.
    let split = split.filter(|(name, _)| !is("scenario word", name));
    match split.and_then(|(name, unit)| Some((name.trim_end(), seconds_in(unit)?))) {
        Some((name, seconds)) => {
            (name.trim_end_matches(" in").trim_end_matches("(in"), Some(seconds), of_lot.is_some())
        }
        None => (header, None, false),
    }
}

fn named(word: &str) -> Option<(Role, bool)> {
    let role = |meaning: &&str| Some((Role::named(meaning.trim_end_matches('?'))?, !meaning.ends_with('?')));
    meanings_of(word).iter().find_map(role)
}

fn role_of(name: &str) -> Option<(Role, bool)> {
    let without_links = tokens(name).into_iter().filter(|token| !is("link", token)).collect::<String>();
    [plain(name), without_links].iter().find_map(|word| named(word).or_else(|| of_compound(word)))
}

/// Such as "Order No.", "Time per piece", "From family" and "Duration 2".
fn of_compound(word: &str) -> Option<(Role, bool)> {
    let after = |meaning| words_for(meaning).iter().filter_map(|start| word.strip_prefix(start));
    let before = |meaning| words_for(meaning).iter().filter_map(|end| word.strip_suffix(end));
    let has_role = |word: &str, roles: &[Role]| named(word).is_some_and(|(role, _)| roles.contains(&role));
    let is_time = |word: &str| has_role(word, &[Role::Duration, Role::RunTime, Role::Run]);
    let is_family = |word: &str| has_role(word, &[Role::Family, Role::Part]);
    let stem = word.trim_end_matches(|character: char| character.is_ascii_digit());
    let is_numbered = stem != word;
    if let Some(found) = before("suffix")
        .filter_map(named)
        .find(|found| found.0.kind() == Kind::Name)
        .or_else(|| after("prefix").find_map(named))
    {
        Some(found)
    } else if before(Role::PerPiece.name()).any(is_time) {
        Some((Role::PerPiece, true))
    } else if let Some(role) =
        [Role::From, Role::To].into_iter().find(|role| after(role.name()).chain(before(role.name())).any(is_family))
    {
        Some((role, true))
    } else if words_for("scenario word").iter().any(|scenario| word.contains(scenario))
        || is_numbered && (stem == "s" || has_role(stem, &[Role::Duration, Role::RunTime]))
    {
        Some((Role::Scenario, true))
    } else {
        named(stem).filter(|(role, _)| is_numbered && [Role::Operator, Role::Tool, Role::Setter].contains(role))
    }
}

/// What a label such as `Machine 3`, `J7` or `T2` counts.
pub fn counted_by(label: &str) -> Option<Role> {
    let name = plain(split_unit(label).0);
    let stem =
        Some(name.trim_end_matches(|character: char| character.is_ascii_digit())).filter(|stem| *stem != name)?;
    which("short", stem).and_then(Role::named).or_else(|| Some(named(stem)?.0))
}

/// Whether a header that has no role sounds as if its numbers change how long work takes.
pub fn looks_like_timing(header: &str) -> bool {
    let names_unit =
        tokens(header).iter().any(|token| token.len() > 1 && seconds_in(token).is_some_and(|unit| unit > 1.0));
    let has_unit = Header::read(header).unit.is_some() || names_unit && !mentions("limit", header);
    (has_unit || mentions("timing", header)) && !mentions("money", header)
}

pub fn is_total(label: &str) -> bool {
    is("total", label)
}

/// Such as "Total time" or "Saw Total".
pub fn mentions_total(label: &str) -> bool {
    let is_chinese = |word: &String| !word.is_ascii() && label.contains(word);
    is_total(label) || tokens(label).iter().any(|word| is_total(word)) || words_for("total").iter().any(is_chinese)
}
