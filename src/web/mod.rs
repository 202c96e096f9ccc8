//! The pages, one file each. They change nothing but through the API's own code, and so have its rights and limits.

mod assets;
mod compare;
mod guard;
mod job;
mod jobs;
mod page;
mod reading;
mod result;
mod sign_in;
mod solve_form;
mod start;
mod thresholds;

use axum::Router;
use axum::middleware::from_fn;
use axum::routing::{get, post};

use crate::api::{ASSETS, App, SIGN_IN, SIGN_OUT};

pub fn pages() -> Router<App> {
    Router::new()
        .route("/", get(start::page))
        .route("/examples/{name}", get(start::example))
        .route("/uploads", post(reading::upload))
        .route("/jobs", get(jobs::page))
        .route("/jobs/{id}", get(job::page))
        .route("/jobs/{id}/progress", get(job::progress))
        .route("/results/{id}", get(result::page))
        .route("/results/{id}/gantt", get(result::gantt))
        .route("/results/{id}/report.html", get(result::download))
        .route("/instances/{id}/thresholds", get(thresholds::page))
        .route("/compare", get(compare::page))
        .route(SIGN_IN, get(sign_in::page).post(sign_in::sign_in))
        .route(SIGN_OUT, post(sign_in::sign_out))
        .route(&format!("{ASSETS}{{name}}"), get(assets::asset))
        .route_layer(from_fn(guard::finish))
}
