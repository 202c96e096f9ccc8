//! Pieces of messages. What they quote from a document is escaped and kept short.

use serde_json::Value;

const QUOTED_CHARACTERS: usize = 60;
const LISTED_NAMES: usize = 12;

pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARACTERS) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

pub fn shown(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        scalar => scalar.to_string(),
    }
}

/// `"a", "b" or "c"`
pub fn one_of(names: &[impl AsRef<str>]) -> String {
    let mut listed: Vec<_> = names.iter().take(LISTED_NAMES).map(|name| quoted(name.as_ref())).collect();
    if names.len() > LISTED_NAMES {
        listed.push(format!("one of {} more", names.len() - LISTED_NAMES));
    }
    match listed.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => listed.concat(),
    }
}

/// The known name that `name` most likely is a slip for, or a shorter or longer form of.
pub fn nearest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    most_alike(name, known).filter(|&(_, likeness)| likeness >= 0.6).map(|(known, _)| known)
}

/// The known name that is most like `name`, however little.
pub fn closest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    most_alike(name, known).map(|(known, _)| known)
}

fn most_alike<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<(&'a str, f64)> {
    let plain = |name: &str| name.trim().chars().take(QUOTED_CHARACTERS).collect::<String>().to_lowercase();
    let name = plain(name);
    let likeness = |known: &str| {
        let known = plain(known);
        let overlaps = name.len().min(known.len()) >= 3 && (known.starts_with(&name) || name.starts_with(&known));
        strsim::normalized_damerau_levenshtein(&name, &known) + if overlaps { 0.5 } else { 0.0 }
    };
    let rated = known.iter().rev().map(|known| (known.as_ref(), likeness(known.as_ref())));
    rated.max_by(|a, b| a.1.total_cmp(&b.1))
}
