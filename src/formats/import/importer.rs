//! Recognises files by their content, and hands them to their readers.

use std::borrow::Cow;

use serde_json::Value;

use super::draft::{Draft, refusal, some_of};
use super::history::{self, Learned};
use super::options::{Format, ImportOptions};
use super::sheets::{Sheet, Text, Upload, decode, is_binary, read_sheets};
use super::tables::{Layout, Mapping, Table, recognise};
use super::words::plain;
use super::{benchmarks, plant, spread};
use crate::formats::fault::Faults;
use crate::formats::json::quoted;
use crate::formats::limits::Limits;

/// Where an instance comes from.
pub enum Input<'a> {
    /// One file in any format, or several of tables.
    Files(&'a [Upload]),
    Stored(Value),
}

#[derive(Debug)]
pub struct Imported {
    pub draft: Draft,
    /// Where the file is a whole request: that, with a null `instance`.
    pub request: Option<Value>,
    pub learned: Option<Learned>,
}

impl Imported {
    /// For a caller that takes only an instance. A whole request stays whole, and the reader of instances refuses it.
    pub fn into_instance(self) -> Draft {
        let Self { mut draft, request, .. } = self;
        if let Some(mut whole) = request {
            whole["instance"] = draft.document.take();
            draft.document = whole;
        }
        draft
    }
}

/// `actuals` are files of past bookings. JSON is parsed by the caller, within its own limits.
pub fn import<E: From<Faults>>(
    input: Input,
    actuals: &[Upload],
    options: &ImportOptions,
    limits: &Limits,
    parse: impl FnOnce(&str) -> Result<Value, E>,
) -> Result<Imported, E> {
    let mapping = &Mapping::read(options.columns.as_deref().unwrap_or_default())?;
    let (mut warnings, mut request, mut sheets, mut history) = (Vec::new(), None, Vec::new(), Vec::new());
    let mut draft = match input {
        Input::Stored(document) => Draft::of(document),
        Input::Files(files) => match content_of(files, options, limits)? {
            Content::Json(json) => {
                let mut whole = parse(&json)?;
                let instance = whole.get_mut("instance").map(Value::take);
                request = instance.is_some().then(|| whole.take());
                Draft::of(instance.unwrap_or(whole))
            }
            Content::Benchmark(draft) => draft,
            Content::Tables => {
                sheets = read_sheets(files, options.encoding.as_deref(), limits, &mut warnings)?;
                choose_sheets(&mut sheets, options)?;
                let tables = recognise(&sheets, mapping, options, &mut warnings)?;
                let (past, tables): (Vec<_>, _) = tables.into_iter().partition(|table| table.0 == Layout::History);
                history.extend(past.into_iter().map(|table| table.1));
                plant::read(tables, options)?
            }
        },
    };
    let booked = read_actuals(actuals, options, limits, &mut warnings)?;
    if !booked.is_empty() {
        history.push(find_bookings(&booked, mapping)?);
    }
    if !sheets.is_empty() || !booked.is_empty() {
        mapping.check()?;
    }
    draft.warnings.append(&mut warnings);
    let learned = if history.is_empty() { None } else { history::learn(&mut draft, history, options, limits)? };
    if let Some((fields, shop)) = draft.document.as_object_mut().zip(options.shop.as_deref()) {
        fields.insert("shop".into(), shop.into());
    }
    spread::apply(&mut draft.document, options)?;
    Ok(Imported { draft, request, learned })
}

enum Content<'a> {
    Json(Cow<'a, str>),
    Benchmark(Draft),
    Tables,
}

fn content_of<'a>(files: &'a [Upload], options: &ImportOptions, limits: &Limits) -> Result<Content<'a>, Faults> {
    let [Upload { bytes, .. }] = files else {
        if files.is_empty() {
            return Err(refusal("empty_file", "there is no file; add one"));
        }
        let Some(file) = files.iter().find(|file| as_json(&file.bytes).is_some()) else { return Ok(Content::Tables) };
        let remedy = "give it alone, and past durations as `actuals`";
        return Err(refusal(
            "ambiguous_file",
            format_args!("file {} is JSON, and only tables can be joined; {remedy}", quoted(&file.name)),
        ));
    };
    if is_binary(bytes) {
        return Ok(Content::Tables);
    }
    let text = decode(bytes, options.encoding.as_deref())?;
    match options.format {
        None | Some(Format::Json) if looks_like_json(&text) || options.format.is_some() => {
            let unsure = refusal("bad_encoding", "the JSON is not Unicode; save it as UTF-8, or name its `encoding`");
            if text.guess.is_some() { Err(unsure) } else { Ok(Content::Json(text.text)) }
        }
        Some(Format::Table | Format::Matrix) => Ok(Content::Tables),
        None if !benchmarks::is_benchmark(&text.text) => Ok(Content::Tables),
        _ => benchmarks::read(&text.text, options, limits).map(Content::Benchmark),
    }
}

/// The file's text, if it is meant as JSON.
pub fn as_json(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let text = (!is_binary(bytes)).then(|| decode(bytes, None).ok())??;
    (text.guess.is_none() && looks_like_json(&text)).then_some(text.text)
}

fn looks_like_json(text: &Text) -> bool {
    text.text.trim_start().starts_with(['{', '['])
}

fn is_called(sheet: &Sheet, name: &str) -> bool {
    [sheet.title(), sheet.stem(), sheet.file.as_deref().unwrap_or_default()]
        .iter()
        .any(|own| !own.is_empty() && plain(own) == plain(name))
}

/// Keeps those that the option `sheet` names.
fn choose_sheets(sheets: &mut Vec<Sheet>, options: &ImportOptions) -> Result<(), Faults> {
    let Some(list) = options.sheet.as_deref().filter(|_| sheets.iter().any(|sheet| !sheet.title().is_empty())) else {
        return Ok(());
    };
    let exists = |name: &str| sheets.iter().any(|sheet| is_called(sheet, name));
    let names: Vec<_> = if exists(list) { vec![list] } else { list.split(',').collect() };
    if let Some(missing) = names.iter().find(|name| !exists(name)) {
        let known = some_of(&sheets.iter().map(|sheet| quoted(sheet.title())).collect::<Vec<_>>());
        return Err(refusal(
            "bad_option",
            format_args!("no sheet {} has any cells; set `sheet` to some of {known}", quoted(missing)),
        ));
    }
    sheets.retain(|sheet| names.iter().any(|name| is_called(sheet, name)));
    Ok(())
}

/// Their messages always name the file, since the instance has another.
fn read_actuals(
    files: &[Upload],
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<Sheet>, Faults> {
    let Some(first) = files.first() else { return Ok(Vec::new()) };
    let mut sheets = read_sheets(files, options.encoding.as_deref(), limits, warnings).map_err(|mut faults| {
        faults.0.iter_mut().for_each(|fault| fault.detail.insert_str(0, "past durations: "));
        faults
    })?;
    // `sheet` may be meant for the instance's file alone.
    choose_sheets(&mut sheets, options).ok();
    sheets.iter_mut().for_each(|sheet| _ = sheet.file.get_or_insert_with(|| first.name.clone()));
    Ok(sheets)
}

fn find_bookings<'a>(sheets: &'a [Sheet], mapping: &Mapping) -> Result<Table<'a>, Faults> {
    let tables = sheets.iter().filter_map(|sheet| Table::find(sheet, mapping));
    let mut tables: Vec<_> = tables.filter(history::lists_bookings).collect();
    tables.sort_by_key(|table| !table.has(&[super::words::Role::Actual, super::words::Role::ActualEnd]));
    tables.into_iter().next().ok_or_else(|| {
        let detail = "past durations need a column for the job, the part, the operation or the machine, and one for \
                      the duration or two for the start and the end; name them with `columns`";
        refusal("missing_column", detail)
    })
}
