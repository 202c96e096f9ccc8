//! Stores instances, and fetches them with their results.

use uuid::Uuid;

use super::App;
use super::error::{AppError, Result};
use crate::blocking::blocking;
use crate::formats::{Draft, InstanceFile, ResultDocument, TableRead};
use crate::store::{InstanceEntry, NewInstance};

pub struct Stored {
    pub file: InstanceFile,
    pub entry: InstanceEntry,
    pub is_new: bool,
    pub warnings: Vec<String>,
    pub tables: Vec<TableRead>,
}

impl App {
    pub async fn store_draft(&self, draft: Draft) -> Result<Stored> {
        let limits = self.rules.limits;
        let check = move || {
            let file = InstanceFile::read_within(&draft.document, &limits).map_err(|faults| draft.trace(faults))?;
            Result::Ok((NewInstance::encode(&file), file, draft.warnings, draft.tables))
        };
        let (encoded, file, of_reading, tables) = blocking(check).await?;
        let (entry, is_new) = self.store.add_instance(&encoded, &of_reading).await?;
        let warnings = [of_reading, file.instance.warnings.clone()].concat();
        Ok(Stored { file, entry, is_new, warnings, tables })
    }

    pub async fn instance(&self, id: Uuid) -> Result<InstanceFile> {
        let document = self.store.instance_document(id).await?.ok_or(AppError::NoSuch("instance", id))?;
        Ok(blocking(move || InstanceFile::read(&document)).await?)
    }

    pub async fn result(&self, id: Uuid) -> Result<ResultDocument> {
        self.store.result(id).await?.ok_or(AppError::NoSuch("result", id))
    }

    pub async fn result_with_instance(&self, id: Uuid) -> Result<(ResultDocument, InstanceFile)> {
        let result = self.result(id).await?;
        let file = self.instance(result.head.instance_id).await?;
        Ok((result, file))
    }
}
