//! Recognises each file by its content, and gathers the sheets of all.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::archive::{Archive, Unpacking};
use super::grid::{Allowance, damaged};
use super::sheet::Sheet;
use super::text::{self, Text};
use super::{delimited, ods, xls, xlsx};
use crate::formats::fault::{Fault, Faults};
use crate::formats::import::draft::{refusal, some_of};
use crate::formats::json::quoted;
use crate::formats::limits::{Limits, over};

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_OFFICE: &[u8] = b"\xD0\xCF\x11\xE0";
/// Of a zip's files, only those with these endings are read.
const TABLE_ENDINGS: [&str; 8] = [".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"];
/// Far more than a plant has. Each is compared with the others.
const MOST_SHEETS: usize = 1000;

/// A file that a user has given.
#[derive(Clone)]
pub struct Upload {
    pub name: String,
    pub bytes: Vec<u8>,
}

struct Gatherer<'a> {
    encoding: Option<&'a str>,
    unpacking: Unpacking,
    allowance: Allowance,
    warnings: &'a mut Vec<String>,
}

/// Whether it is a workbook or a zip.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_OFFICE)
}

pub fn read_sheets(
    files: &[Upload],
    encoding: Option<&str>,
    limits: &Limits,
    warnings: &mut Vec<String>,
) -> Result<Vec<Sheet>, Faults> {
    let mut gatherer = Gatherer { encoding, unpacking: Unpacking::new(), allowance: Allowance::of(limits), warnings };
    let mut sheets = Vec::new();
    for Upload { name, bytes } in files {
        sheets.extend(gatherer.read(bytes, name.rsplit(['/', '\\']).next().filter(|_| files.len() > 1), false)?);
    }
    over(sheets.len(), MOST_SHEETS, "tables").map_or(Ok(sheets), |excess| Err(refusal("too_large", excess)))
}

impl Gatherer<'_> {
    /// `file` is the name to show, where there are several.
    fn read(&mut self, bytes: &[u8], file: Option<&str>, is_packed: bool) -> Result<Vec<Sheet>, Faults> {
        // calamine panics on some damaged files.
        let read = catch_unwind(AssertUnwindSafe(|| self.read_by_content(bytes, file, is_packed)));
        let read = read.unwrap_or_else(|_| Err(damaged("its content is inconsistent")));
        let is_empty = || refusal("empty_file", "the file is empty; give a table with a header and some rows, or JSON");
        let mut sheets =
            read.and_then(|sheets| if sheets.is_empty() { Err(is_empty()) } else { Ok(sheets) }).map_err(|faults| {
                let in_file = |fault: Fault| match file {
                    Some(file) => Fault { detail: format!("file {}: {}", quoted(file), fault.detail), ..fault },
                    None => fault,
                };
                Faults(faults.0.into_iter().map(in_file).collect())
            })?;
        sheets.iter_mut().filter(|sheet| sheet.file.is_none()).for_each(|sheet| sheet.file = file.map(String::from));
        Ok(sheets)
    }

    fn read_by_content(&mut self, bytes: &[u8], file: Option<&str>, is_packed: bool) -> Result<Vec<Sheet>, Faults> {
        if bytes.starts_with(OLD_OFFICE) {
            return xls::read(bytes, &mut self.allowance);
        }
        if !bytes.starts_with(ZIP) {
            let Text { text, guess } = text::decode(bytes, self.encoding)?;
            let file = file.map_or("the file".into(), |file| format!("file {}", quoted(file)));
            self.warnings.extend(guess.map(|name| {
                format!("{file} is not Unicode, and is read as {name}; if names look wrong, set `encoding`")
            }));
            let sheet = delimited::read(&text, &mut self.allowance)?;
            return Ok(Vec::from_iter((!sheet.rows.is_empty()).then_some(sheet)));
        }
        let archive = Archive::open(bytes)?;
        let names = archive.names();
        if names.iter().any(|name| name == "content.xml") {
            ods::read(bytes, &mut self.unpacking, &mut self.allowance)
        } else if is_packed || names.iter().any(|name| name == "[Content_Types].xml" || name.starts_with("xl/")) {
            xlsx::read(bytes, &mut self.unpacking, &mut self.allowance)
        } else {
            self.read_zip(archive, names)
        }
    }

    fn read_zip(&mut self, mut archive: Archive, mut names: Vec<String>) -> Result<Vec<Sheet>, Faults> {
        archive.survey([], &mut self.unpacking)?;
        // Systems and spreadsheet programs leave files of their own beside the user's.
        let is_own = |part: &str| ![".", "__MACOSX", "~$"].iter().any(|start| part.starts_with(start) && part != ".");
        names.retain(|name| !name.ends_with('/') && name.split('/').all(is_own));
        let is_table = |name: &String| TABLE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending));
        let (tables, others): (Vec<_>, Vec<_>) = names.into_iter().partition(is_table);
        if let Some(excess) = over(tables.len(), MOST_SHEETS, "files in a zip") {
            return Err(refusal("too_large", excess));
        }
        if tables.is_empty() {
            return Err(refusal("empty_file", "the zip holds no CSV file and no workbook; add the plant's tables"));
        }
        let others = some_of(&others.iter().map(|name| quoted(name)).collect::<Vec<_>>());
        self.warnings.extend((!others.is_empty()).then(|| format!("these files of the zip are not read: {others}")));
        let mut sheets = Vec::new();
        for name in tables {
            sheets.extend(self.read(&archive.read(&name)?, name.rsplit('/').next(), true)?);
        }
        Ok(sheets)
    }
}
