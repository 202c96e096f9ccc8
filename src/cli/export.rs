//! The file that `--out` names.

use std::path::PathBuf;

use anyhow::Context;

use crate::formats::{ResultDocument, schedule_csv, schedule_xlsx};

#[derive(Clone)]
pub struct Export {
    path: PathBuf,
    is_workbook: bool,
}

impl Export {
    /// Checked before the search, so that a slip does not cost its time.
    pub fn parse(name: &str) -> Result<Self, String> {
        let path = PathBuf::from(name);
        if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
            return Err("its folder does not exist".into());
        }
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "csv" || ending == "xlsx" => Ok(Self { path, is_workbook: ending == "xlsx" }),
            _ => Err("the name must end in .csv or .xlsx".into()),
        }
    }

    pub fn write(&self, result: &ResultDocument) -> anyhow::Result<()> {
        let bytes = if self.is_workbook { schedule_xlsx(result)? } else { schedule_csv(&result.details.schedule) };
        std::fs::write(&self.path, bytes).with_context(|| format!("cannot write {}", self.path.display()))
    }
}
