//! Reads a table of settings, which lets a workbook carry its own start, time zone and unit.

use serde_json::{Map, Value};

use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;
use crate::formats::import::options::ImportOptions;
use crate::formats::import::sheets::Cell;
use crate::formats::import::tables::Table;
use crate::formats::import::words::{self, Role};
use crate::formats::json::{parse_json, quoted};

pub struct Settings {
    /// The caller's, and where those are silent the table's.
    pub options: ImportOptions,
    /// Whether `start` is the table's, which then keeps the offset that it is written in.
    pub has_own_start: bool,
    /// For the instance.
    pub fields: Map<String, Value>,
}

pub fn read<'a>(tables: impl Iterator<Item = &'a Table<'a>>, given: &ImportOptions) -> Result<Settings, Faults> {
    let (mut options, mut fields) = (given.clone(), Map::new());
    for table in tables {
        let [keys, values] =
            [Role::Setting, Role::Value].map(|role| table.column(role).map_or(0, |column| column.index));
        // JSON that is too long for one cell goes on in the next row.
        let mut json = String::new();
        for row in table.rows.iter().filter(|row| !row.cell(values).is_empty()) {
            let (key, value) = (row.cell(keys).shown(), row.cell(values).shown().into_owned());
            match (words::which("setting", &key), row.cell(values)) {
                (Some("name"), _) => _ = fields.insert("name".into(), value.into()),
                (Some("start"), _) => _ = options.start.get_or_insert(value),
                (Some("now"), _) => _ = options.now.get_or_insert(value),
                (Some("time_zone"), _) => _ = options.time_zone.get_or_insert(value),
                (Some("time_unit"), _) => _ = options.time_unit.get_or_insert(value),
                (Some("shop"), _) => _ = options.shop.get_or_insert(value),
                (Some("json"), Cell::Text(text)) => json += text,
                _ => {
                    let (place, key) = (table.sheet.place(row), quoted(&key));
                    let remedy = "use Name, Start, Now, Time zone, Time unit or Kind of shop, or remove the row";
                    return Err(refusal("bad_cell", format_args!("{place}: there is no setting {key}; {remedy}")));
                }
            }
        }
        match parse_json(json.as_bytes()) {
            _ if json.is_empty() => {}
            Ok(Value::Object(other)) => fields.extend(other),
            _ => {
                return Err(refusal(
                    "bad_cell",
                    format_args!("{}: its other fields are no JSON object; correct them", table.sheet),
                ));
            }
        }
    }
    Ok(Settings { options, has_own_start: given.start.is_none(), fields })
}
