//! The files that `--out` and `--report` name.

use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::formats::{JobDocument, schedule_csv, schedule_xlsx};
use crate::report::{self, Shown};

#[derive(clap::Args)]
pub struct ExportArgs {
    /// Also write the schedule to this .csv or .xlsx file
    #[arg(long, value_name = "FILE", value_parser = |name: &str| writable(name, &["csv", "xlsx"]))]
    out: Option<PathBuf>,
    /// Also write the result with its charts to this .html file, which needs no server or network
    #[arg(long, value_name = "FILE", value_parser = |name: &str| writable(name, &["html", "htm"]))]
    report: Option<PathBuf>,
}

/// Checked before the search, so that a slip does not cost its time.
pub fn writable(name: &str, endings: &[&str]) -> Result<PathBuf, String> {
    let path = PathBuf::from(name);
    if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
        return Err("its folder does not exist".into());
    }
    if !endings.iter().any(|ending| ends_in(&path, ending)) {
        return Err(format!("the name must end in .{}", endings.join(" or .")));
    }
    Ok(path)
}

pub fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> anyhow::Result<()> {
    std::fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

impl ExportArgs {
    pub fn write(&self, shown: Shown, job: Option<&JobDocument>) -> anyhow::Result<()> {
        match &self.out {
            Some(path) if ends_in(path, "xlsx") => write(path, schedule_xlsx(shown.result, shown.instance())?)?,
            Some(path) => write(path, schedule_csv(&shown.result.details))?,
            None => {}
        }
        self.report.iter().try_for_each(|path| write(path, report::as_file(shown, job)))
    }
}
