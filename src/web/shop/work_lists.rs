//! A shop's work lists, as a page and as a workbook.

use axum::extract::State;
use axum::response::Response;
use uuid::Uuid;

use super::frame::{ShopPage, Tab, draw};
use crate::app::{App, AppError, Depth};
use crate::blocking::blocking;
use crate::formats::{work_lists, work_lists_xlsx};
use crate::http::{File, Path, Result, XLSX, attachment};
use crate::web::lists::lists;
use crate::web::page::{Page, Visitor};

pub async fn page(State(app): State<App>, visitor: Visitor, Path(id): Path<Uuid>) -> Result<Page> {
    let content = |page: &ShopPage| {
        let Some(details) = &page.view.forecast else { return Ok(page.without_plan()) };
        Ok(lists(page.instance, details, &page.to("/lists.xlsx"), Some(&page.to("/machine?id="))))
    };
    draw(&app, visitor, id, Depth::MeanDurations, Tab::Lists, content).await
}

pub async fn workbook(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Response> {
    let view = app.view(id, Depth::MeanDurations).await?;
    let (instance, details) =
        view.instance.zip(view.forecast).ok_or_else(|| AppError::Conflict("No plan is released yet.".into()))?;
    let file = blocking(move || work_lists_xlsx(&instance, &work_lists(&instance, &details.schedule))).await;
    let file = file
        .map_err(|error| AppError::Conflict(format!("A workbook cannot hold these lists: {error}. Print the page.")))?;
    Ok(attachment(File(file), XLSX, "work-lists.xlsx"))
}
