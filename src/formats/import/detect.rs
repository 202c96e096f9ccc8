//! Recognises a file by its content, and hands it to its reader.

use std::borrow::Cow;

use super::draft::{Draft, refusal, some_of};
use super::headers::{Role, named, plain};
use super::matrices::{self, Matrix};
use super::options::{Format, ImportOptions};
use super::sheet::Sheet;
use super::table::Table;
use super::text::{self, Text};
use super::{benchmarks, delimited, routings, spread, workbook};
use crate::formats::fault::Faults;
use crate::formats::json::quoted;
use crate::formats::limits::Limits;

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_OFFICE: &[u8] = b"\xD0\xCF\x11\xE0";

pub enum Content<'a> {
    /// Still to be parsed, within the caller's own limits.
    Json(Cow<'a, str>),
    Instance(Draft),
}

pub fn read_content<'a>(bytes: &'a [u8], options: &ImportOptions, limits: &Limits) -> Result<Content<'a>, Faults> {
    let mut warnings = Vec::new();
    let sheets = if is_workbook(bytes) {
        read_workbook(bytes, options, limits)?
    } else {
        let text = text::decode(bytes, options.encoding.as_deref())?;
        match options.format {
            None | Some(Format::Json) if looks_like_json(&text) || options.format.is_some() => {
                let unsure =
                    refusal("bad_encoding", "the JSON is not Unicode; save it as UTF-8, or name its `encoding`");
                return if text.guess.is_some() { Err(unsure) } else { Ok(Content::Json(text.text)) };
            }
            Some(Format::Table | Format::Matrix) => {}
            None if !benchmarks::is_benchmark(&text.text) => {}
            _ => return benchmarks::read(&text.text, options, limits).map(Content::Instance),
        }
        read_delimited(&text, limits, &mut warnings)?
    };
    let mut draft = read_tables(&sheets, options)?;
    draft.warnings.append(&mut warnings);
    Ok(Content::Instance(draft))
}

/// The file's text, if it is meant as JSON.
pub fn as_json(bytes: &[u8]) -> Option<Cow<'_, str>> {
    text::decode(bytes, None).ok().filter(|text| text.guess.is_none() && looks_like_json(text)).map(|text| text.text)
}

/// An empty file does too, for its message.
fn looks_like_json(text: &Text) -> bool {
    text.text.trim_start().chars().next().is_none_or(|first| matches!(first, '{' | '['))
}

impl Draft {
    /// Applies the options that hold for an instance in any format.
    pub fn adjust(&mut self, options: &ImportOptions) -> Result<(), Faults> {
        if let Some((fields, shop)) = self.document.as_object_mut().zip(options.shop.as_deref()) {
            fields.insert("shop".into(), shop.into());
        }
        spread::apply(&mut self.document, options)
    }
}

fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_OFFICE)
}

pub fn read_sheets(
    bytes: &[u8],
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<Sheet>, Faults> {
    if is_workbook(bytes) {
        return read_workbook(bytes, options, limits);
    }
    read_delimited(&text::decode(bytes, options.encoding.as_deref())?, limits, warnings)
}

fn read_delimited(
    Text { text, guess }: &Text,
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<Sheet>, Faults> {
    warnings
        .extend(guess.map(|name| {
            format!("the file is not Unicode, and is read as {name}; if names look wrong, set `encoding`")
        }));
    Ok(vec![delimited::read(text, limits)?])
}

fn read_workbook(bytes: &[u8], options: &ImportOptions, limits: &Limits) -> Result<Vec<Sheet>, Faults> {
    if bytes.starts_with(OLD_OFFICE) {
        return Err(refusal(
            "unreadable_file",
            "this is an old or encrypted Office file; save it as a plain xlsx workbook or as CSV",
        ));
    }
    let mut sheets = workbook::read(bytes, limits)?;
    if let Some(chosen) = &options.sheet {
        let names = names_of(&sheets);
        sheets.retain(|sheet| sheet.name.as_ref().is_some_and(|name| name.to_lowercase() == chosen.to_lowercase()));
        if sheets.is_empty() {
            return Err(refusal(
                "bad_option",
                format_args!("no sheet {} has any cells; set `sheet` to one of {names}", quoted(chosen)),
            ));
        }
    }
    Ok(sheets)
}

fn names_of<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> String {
    some_of(&sheets.into_iter().filter_map(|sheet| sheet.name.as_deref()).map(quoted).collect::<Vec<_>>())
}

fn read_tables(sheets: &[Sheet], options: &ImportOptions) -> Result<Draft, Faults> {
    let find = |is_header: fn(&[Role]) -> bool| {
        sheets
            .iter()
            .filter_map(|sheet| Table::find(sheet, options, is_header).transpose())
            .collect::<Result<Vec<_>, _>>()
    };
    let is_matrix = options.format == Some(Format::Matrix);
    let mut tables = if is_matrix { Vec::new() } else { find(routings::is_header)? };
    if tables.len() > 1 {
        return Err(refusal(
            "ambiguous_file",
            format_args!(
                "several sheets hold operations; set `sheet` to one of {}",
                names_of(tables.iter().map(|table| table.sheet))
            ),
        ));
    }
    let (mut draft, used) = if let Some(table) = tables.pop() {
        let used = vec![table.sheet];
        (routings::read(table, options)?, used)
    } else if let Some(((machines, routes), (durations, times))) = named_matrix(sheets, Role::Machine)
        .zip(named_matrix(sheets, Role::Duration))
        .filter(|(a, b)| !std::ptr::eq(a.0, b.0))
    {
        let terms = find(matrices::is_terms_header)?.into_iter().next();
        let used = [machines, durations].into_iter().chain(terms.as_ref().map(|table| table.sheet)).collect();
        (routes.read_routes(&times, terms, options)?, used)
    } else {
        let found = sheets
            .iter()
            .find_map(|sheet| Some((sheet, Matrix::find(sheet).filter(|matrix| is_matrix || matrix.is_evident())?)));
        let (sheet, matrix) = found.ok_or_else(|| no_header(sheets))?;
        (matrix.read_durations(options)?, vec![sheet])
    };
    let unused = names_of(sheets.iter().filter(|sheet| used.iter().all(|used| !std::ptr::eq(*used, *sheet))));
    draft.warnings.extend((!unused.is_empty()).then(|| format!("these sheets are not used: {unused}")));
    Ok(draft)
}

/// The sheet that a word of its name gives this role, such as `Machines Sequence` or `Processing Time`.
fn named_matrix(sheets: &[Sheet], role: Role) -> Option<(&Sheet, Matrix<'_>)> {
    let says_so = |name: &str| {
        name.split([' ', '_', '-'])
            .chain([name])
            .any(|word| named(&plain(word)) == Some(role) || named(plain(word).trim_end_matches('s')) == Some(role))
    };
    sheets
        .iter()
        .filter(|sheet| sheet.name.as_deref().is_some_and(says_so))
        .find_map(|sheet| Some((sheet, Matrix::find(sheet)?)))
}

fn no_header(sheets: &[Sheet]) -> Faults {
    let widest = sheets
        .first()
        .and_then(|sheet| Some((sheet, sheet.rows.iter().take(10).rev().max_by_key(|row| row.filled().count())?)));
    let seen = widest.map(|(sheet, row)| {
        let headers: Vec<_> = row.filled().map(|(_, cell)| quoted(&cell.shown())).collect();
        format!(": {} {} has {}", sheet.row_prefix(), row.number, some_of(&headers))
    });
    let detail = format_args!(
        "no header names a job and a duration{}; name the columns with `columns`, as in \
         job=Lot,machine=Cell,duration=Takt, or set `format`",
        seen.unwrap_or_default()
    );
    refusal("missing_column", detail)
}
