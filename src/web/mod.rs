//! The pages, one file each. They stand on the same application as the API, and so have its rights and limits.

mod assets;
mod compare;
mod forms;
mod guard;
mod guesses;
mod lists;
mod page;
mod reading;
mod result;
mod run;
mod runs;
mod sheets;
mod shop;
mod sign_in;
mod solve_form;
mod source_form;
mod start;
mod starting;
mod thresholds;

use axum::Router;
use axum::middleware::from_fn;
use axum::routing::{get, post};

use crate::http::{ASSETS, Context, SIGN_IN, SIGN_OUT};

pub fn pages() -> Router<Context> {
    Router::new()
        .route("/", get(start::page))
        .route("/examples/{name}", get(start::example))
        .route("/uploads", post(reading::upload))
        .route("/jobs", get(runs::page).post(starting::start_run))
        .route("/jobs/{id}", get(run::page))
        .route("/jobs/{id}/progress", get(run::progress))
        .route("/results/{id}", get(result::page))
        .route("/results/{id}/gantt", get(result::gantt))
        .route("/results/{id}/order", get(result::order))
        .route("/results/{id}/lists", get(result::lists))
        .route("/results/{id}/report.html", get(result::download))
        .route("/instances/{id}/thresholds", get(thresholds::page))
        .route("/compare", get(compare::page))
        .route("/shops", post(starting::start_shop))
        .nest("/shops/{id}", shop::pages())
        .route(SIGN_IN, get(sign_in::page).post(sign_in::sign_in))
        .route(SIGN_OUT, post(sign_in::sign_out))
        .route(&format!("{ASSETS}{{name}}"), get(assets::asset))
        .route_layer(from_fn(guard::finish))
}
