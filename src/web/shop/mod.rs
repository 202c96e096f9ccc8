//! The pages of a stored shop.

mod board;
mod entries;
mod export;
mod frame;
mod log;
mod machine;
mod moves;
mod new_order;
mod news;
mod order;
mod plans;
mod review;
mod work_lists;

use axum::Router;
use axum::routing::{get, post};

use crate::http::Context;

/// Below `/shops/{id}`.
pub fn pages() -> Router<Context> {
    Router::new()
        .route("/", get(board::page))
        .route("/delete", post(plans::delete_shop))
        .route("/export", get(export::page).post(export::replace))
        .route("/lists", get(work_lists::page))
        .route("/lists.xlsx", get(work_lists::workbook))
        .route("/machine", get(machine::page))
        .route("/moves", post(moves::try_move))
        .route("/news", get(news::page).post(entries::enter))
        .route("/order", get(order::page))
        .route("/plans", get(plans::page).post(plans::start))
        .route("/review", get(review::page).post(review::decide))
        .route("/sales", get(new_order::page).post(new_order::ask))
}
