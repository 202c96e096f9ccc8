//! From bytes to a JSON value, refusing what a plain parser would lose in silence.

use std::cell::Cell;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::map::Entry;
use serde_json::{Map, Value};

use crate::formats::limits::LIMITS;

/// serde_json gives keys that start like this a meaning, so a document with one could not be read back from storage.
const RESERVED_KEY: &str = "$serde_json::private::";

/// Text that is not JSON, or JSON that cannot be read without loss.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {detail}")]
pub struct Malformed {
    /// Counted from 1.
    pub line: usize,
    /// The place in that line, in bytes.
    pub column: usize,
    /// What is wrong there.
    pub detail: String,
}

pub fn parse_json(bytes: &[u8]) -> Result<Value, Malformed> {
    parse_json_within(bytes, LIMITS.nesting)
}

pub fn parse_json_within(bytes: &[u8], nesting: usize) -> Result<Value, Malformed> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    if bytes.trim_ascii().is_empty() {
        return Err(Malformed { line: 1, column: 1, detail: "the document is empty; give a JSON object".into() });
    }
    let huge_in_meta = Cell::new(false);
    let mut parser = serde_json::Deserializer::from_slice(bytes);
    let value = Strict { depth: 0, nesting, in_meta: false, huge_in_meta: &huge_in_meta }.deserialize(&mut parser)?;
    parser.end()?;
    match huge_in_meta.get().then(|| overlong_integer(bytes)).flatten() {
        Some(offset) => {
            let lines = || bytes[..offset].split(|&byte| byte == b'\n');
            let column = lines().next_back().map_or(0, <[u8]>::len) + 1;
            let detail = "an integer of more than 64 bits would lose digits; write it as a string".into();
            Err(Malformed { line: lines().count(), column, detail })
        }
        None => Ok(value),
    }
}

/// How many values parsing would allocate, found without allocating. An empty list or object counts twice.
pub fn count_values(bytes: &[u8]) -> usize {
    let (mut count, mut in_string, mut bytes) = (1, false, bytes.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b',' | b'[' | b'{' if !in_string => count += 1,
            _ => {}
        }
    }
    count
}

/// Where valid JSON has an integer that the parser rounds. The parser cannot tell one from a float such as `1e30`.
fn overlong_integer(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut in_string) = (0, false);
    while let Some(&byte) = bytes.get(at) {
        let mut length = 1;
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => length = 2,
            b'-' | b'0'..=b'9' if !in_string => {
                length = bytes[at..].iter().take_while(|byte| b"+-.0123456789eE".contains(byte)).count();
                let number = str::from_utf8(&bytes[at..at + length]).ok()?;
                if !number.contains(['.', 'e', 'E']) && number.parse::<i64>().is_err() && number.parse::<u64>().is_err()
                {
                    return Some(at);
                }
            }
            _ => {}
        }
        at += length;
    }
    None
}

impl From<serde_json::Error> for Malformed {
    fn from(error: serde_json::Error) -> Self {
        let (line, column) = (error.line(), error.column());
        let detail = error.to_string().trim_end_matches(&format!(" at line {line} column {column}")).to_owned();
        Self { line, column, detail }
    }
}

#[derive(Clone, Copy)]
struct Strict<'a> {
    depth: usize,
    nesting: usize,
    in_meta: bool,
    /// Elsewhere a huge number is out of range, which the readers say better.
    huge_in_meta: &'a Cell<bool>,
}

impl Strict<'_> {
    fn deeper<E: Error>(self) -> Result<Self, E> {
        if self.depth == self.nesting {
            return Err(E::custom(format_args!("more than {} levels of nesting; flatten the data", self.nesting)));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Strict<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Strict<'_> {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        if self.in_meta && value.abs() >= i64::MAX as f64 {
            self.huge_in_meta.set(true);
        }
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(inner)? {
            list.push(item);
        }
        // A value takes 72 bytes, so spare capacity would be a large share of a document's memory.
        list.shrink_to_fit();
        Ok(Value::Array(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let mut object = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            if key.starts_with(RESERVED_KEY) {
                return Err(Error::custom(format_args!("the key {key:?} is reserved; rename it")));
            }
            let in_meta = self.in_meta || key == "meta";
            match object.entry(key) {
                Entry::Vacant(free) => _ = free.insert(entries.next_value_seed(Self { in_meta, ..inner })?),
                Entry::Occupied(taken) => {
                    let key = taken.key();
                    return Err(Error::custom(format_args!("the key {key:?} stands twice in one object; remove one")));
                }
            }
        }
        Ok(object.into())
    }
}
