//! Moves the fields of a JSON object into cells, where a cell reads back as the same value.

use serde_json::{Map, Value};

use super::book::{Cell, Row};
use crate::formats::json::{as_number, id_of};

pub type Fields = Map<String, Value>;

/// The header of the cell that holds, as JSON, whatever has no column of its own.
pub const OTHER: &str = "Other fields";

/// An id alone stands for an object with that id. Nulls stand for nothing.
pub fn fields_of(value: Value) -> Fields {
    match value {
        Value::Object(fields) => fields.into_iter().filter(|(_, value)| !value.is_null()).collect(),
        id => Fields::from_iter([("id".into(), id)]),
    }
}

pub fn take_id(fields: &mut Fields) -> String {
    fields.shift_remove("id").as_ref().and_then(id_of).unwrap_or_default()
}

pub fn take_list(fields: &mut Fields, key: &str) -> Vec<Fields> {
    if let Some(Value::Array(list)) = fields.shift_remove(key) {
        list.into_iter().map(fields_of).collect()
    } else {
        Vec::new()
    }
}

/// A text that reads back from a cell as it is.
pub fn name(value: &Value) -> Option<Cell> {
    id_of(value)
        .filter(|text| {
            !["-", "–", "—"].contains(&&**text) && text.split_whitespace().collect::<Vec<_>>().join(" ") == *text
        })
        .map(Cell::Text)
}

pub fn number(value: &Value) -> Option<Cell> {
    as_number(value).map(Cell::Number)
}

pub fn duration(value: &Value) -> Option<Cell> {
    let ends = ["min", "max"]
        .map(|key| as_number(&value[key]).filter(|end| end.fract() == 0.0 && value["distribution"].is_null()));
    let range = ends[0].zip(ends[1]).map(|(min, max)| format!("{min}-{max}"));
    number(value).or_else(|| Some(Cell::Text(range.unwrap_or_else(|| value.to_string()))))
}

/// Moves a field into its column, if a cell can hold it.
pub fn take(
    row: &mut Row,
    header: &'static str,
    fields: &mut Fields,
    key: &str,
    cell: impl Fn(&Value) -> Option<Cell>,
) {
    if let Some(cell) = fields.get(key).and_then(cell) {
        fields.shift_remove(key);
        row.push((header, cell));
    }
}

pub fn with_rest(mut row: Row, fields: Fields) -> Row {
    row.extend((!fields.is_empty()).then(|| (OTHER, Cell::Text(Value::Object(fields).to_string()))));
    row
}

/// Takes a list out if each of its entries becomes a row with nothing left over.
pub fn take_rows(fields: &mut Fields, key: &str, row_of: impl Fn(&mut Fields) -> Option<Row>) -> Vec<Row> {
    let whole = |entry: &Value| {
        let mut fields = fields_of(entry.clone());
        row_of(&mut fields).filter(|_| fields.is_empty())
    };
    let rows =
        fields.get(key).and_then(Value::as_array).and_then(|list| list.iter().map(whole).collect::<Option<Vec<_>>>());
    rows.inspect(|_| _ = fields.shift_remove(key)).unwrap_or_default()
}

/// Whether a name can stand in a cell that lists several.
pub fn is_listable(name: &str) -> bool {
    name.chars().all(|sign| sign.is_alphanumeric() || " -_.#".contains(sign))
        && name.split(' ').skip(1).all(|word| word.len() > 4 || !word.chars().all(char::is_alphabetic))
}
