//! Writes an instance as the workbook that a planner would keep, and that the importer reads back.

mod book;
mod fields;
mod operations;
mod sheets;

use std::fmt::Write;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::fault::Faults;
use super::import::{ImportOptions, Input, Upload, import};
use super::json::InstanceFile;
use super::limits::LIMITS;
use crate::model::Instance;

const TEMPLATE: &str = include_str!("template.json");
const HELP: &str = include_str!("help.txt");

/// A small plant with every kind of sheet, and a first one that explains them.
pub fn template() -> Vec<u8> {
    let document = serde_json::from_str(TEMPLATE).expect("the template is JSON");
    let file = InstanceFile::read(&document).expect("the template is valid");
    sheets::of(document, &file.instance).save(Some(HELP)).expect("the template fits a workbook")
}

/// The error says why no workbook would read back as this instance.
pub fn plant_workbook(document: &Value, file: &InstanceFile) -> Result<Vec<u8>, String> {
    let bytes = sheets::of(document.clone(), &file.instance).save(None).map_err(|error| error.to_string())?;
    let upload = [Upload { name: String::new(), bytes }];
    let not_json = |_: &str| Err(Faults(Vec::new()));
    let read = import(Input::Files(&upload), &[], &ImportOptions::default(), &LIMITS, not_json)
        .and_then(|imported| InstanceFile::read(&imported.draft.document))
        .map_err(|faults| format!("it would not read back: {faults}"))?;
    if digest(read.instance) != digest(file.instance.clone()) {
        return Err("it would read back as another shop, as when names differ only in case or in spaces".into());
    }
    let [Upload { bytes, .. }] = upload;
    Ok(bytes)
}

/// Of all that a search sees, however the document spells it.
fn digest(instance: Instance) -> impl PartialEq {
    struct Hasher(Sha256);
    impl Write for Hasher {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0.update(text);
            Ok(())
        }
    }
    let mut hasher = Hasher(Sha256::new());
    write!(hasher, "{:?}", Instance { intersections: Default::default(), warnings: Vec::new(), ..instance }).ok();
    hasher.0.finalize()
}
