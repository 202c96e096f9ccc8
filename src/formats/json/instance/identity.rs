//! An instance's id: a hash of its content, blind to key order, nulls and the spelling of numbers.
//!
//! Stored instances are found by this id, so what is hashed for a given document must never change.

use serde_json::{Number, Value};
use sha2::{Digest, Sha256};
use uuid::{Builder, Uuid};

use crate::formats::json::reader::{Form, Kind, as_number};

pub fn of(document: &Value, form: &'static Form) -> Uuid {
    hash_as(document, &Kind::Object(form))
}

/// A hash of any JSON, valid as a request or not. It is blind only to key order and to `1.0` for `1`.
pub fn fingerprint(document: &Value) -> Uuid {
    hash_as(document, &Kind::Any)
}

fn hash_as(document: &Value, kind: &Kind) -> Uuid {
    let mut hash = Sha256::new();
    feed(&mut hash, document, kind);
    let digest = hash.finalize();
    Builder::from_custom_bytes(std::array::from_fn(|index| digest[index])).into_uuid()
}

/// `kind` tells a numeric string from text, and the fields of a form from the caller's own `meta`.
fn feed(hash: &mut Sha256, value: &Value, kind: &Kind) {
    match (kind, value) {
        (Kind::Either(kinds), _) => {
            let fits = |kind: &&Kind| match kind {
                Kind::List(..) => value.is_array(),
                Kind::Object(_) => value.is_object(),
                _ => !value.is_array() && !value.is_object(),
            };
            feed(hash, value, kinds.iter().find(fits).unwrap_or(&Kind::Any));
        }
        (Kind::Moment(_), Value::String(text)) if as_number(value).is_none() => feed_text(hash, b's', text),
        (Kind::Number(_) | Kind::Moment(_) | Kind::Whole(..), _) => {
            hash.update(b"#");
            hash.update(as_number(value).unwrap_or_default().to_le_bytes());
        }
        (Kind::Id, Value::Number(number)) => feed_text(hash, b's', &digits(number)),
        (_, Value::Number(number)) => feed_text(hash, b'n', &digits(number)),
        (_, Value::String(text)) => feed_text(hash, b's', text),
        (_, Value::Null | Value::Bool(_)) => feed_text(hash, b'w', &value.to_string()),
        (_, Value::Array(items)) => {
            let item_kind =
                if let Kind::List(item_kind, _) | Kind::AnyList(item_kind, _) = kind { item_kind } else { &Kind::Any };
            hash.update(b"[");
            items.iter().for_each(|item| feed(hash, item, item_kind));
            hash.update(b"]");
        }
        (_, Value::Object(object)) => {
            let fields = if let Kind::Object(form) = kind { form.fields } else { &[] };
            let mut entries: Vec<_> =
                object.iter().filter(|(_, value)| fields.is_empty() || !value.is_null()).collect();
            entries.sort_unstable_by_key(|&(key, _)| key);
            hash.update(b"{");
            for (key, value) in entries {
                feed_text(hash, b'k', key);
                feed(
                    hash,
                    value,
                    fields.iter().find(|field| field.name == key).map_or(&Kind::Any, |field| &field.kind),
                );
            }
            hash.update(b"}");
        }
    }
}

fn feed_text(hash: &mut Sha256, tag: u8, text: &str) {
    hash.update([tag]);
    hash.update((text.len() as u64).to_le_bytes());
    hash.update(text);
}

fn digits(number: &Number) -> String {
    match number.as_f64() {
        Some(float) if number.is_f64() => (float + 0.0).to_string(),
        _ => number.to_string(),
    }
}
