//! The frame around every page.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::HeaderMap;
use axum::http::request::Parts;
use axum::response::Html;
use jiff::Timestamp;
use maud::{Markup, html};

use crate::http::{ASSETS, SIGN_OUT, key_in_cookie};
use crate::report;

pub type Page = Html<String>;

#[derive(Clone, Copy)]
pub struct Visitor {
    is_signed_in: bool,
}

impl<S: Sync> FromRequestParts<S> for Visitor {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(&parts.headers))
    }
}

impl Visitor {
    pub fn of(headers: &HeaderMap) -> Self {
        Self { is_signed_in: key_in_cookie(headers).is_some() }
    }

    pub fn page(self, title: &str, content: Markup) -> Page {
        let head = html! {
            link rel="icon" href={ (ASSETS) "icon.svg" };
            @for name in ["report.css", "pages.css"] { link rel="stylesheet" href={ (ASSETS) (name) }; }
            @for name in ["board.js", "actions.js", "files.js", "live.js", "moves.js"] { script type="module" src={ (ASSETS) (name) } {} }
        };
        let body = html! {
            nav.site aria-label="Steadyshop" {
                a.brand href="/" { img src={ (ASSETS) "icon.svg" } alt="" width="20" height="20"; "Steadyshop" }
                a href="/" { "Shops" }
                a href="/jobs" { "Runs" }
                a href="/docs/" { "API" }
                @if self.is_signed_in { form method="post" action=(SIGN_OUT) { button.link { "Sign out" } } }
            }
            main {
                noscript { p.problem { "These pages need JavaScript." } }
                (content)
            }
        };
        Html(report::document(title, head, body))
    }
}

/// In UTC, until the browser rewrites it in its own zone.
pub fn local_time(moment: Timestamp) -> Markup {
    html! { time datetime=(moment) { (moment.strftime("%Y-%m-%d %H:%M UTC")) } }
}
