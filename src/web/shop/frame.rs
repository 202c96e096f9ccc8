//! What stands around every page of a shop: its name, its time, and the way to its other pages.

use maud::{Markup, html};
use uuid::Uuid;

use crate::app::{App, AppError, Depth, ShopView};
use crate::blocking::blocking;
use crate::figures::when;
use crate::formats::ShopClock;
use crate::http::Result;
use crate::model::Instance;
use crate::report::Overview;
use crate::web::forms::{action, field};
use crate::web::page::{Page, Visitor};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Plan,
    Lists,
    News,
    Sales,
    Plans,
}

const TABS: [(Tab, &str, &str); 5] = [
    (Tab::Plan, "", "Plan"),
    (Tab::Lists, "/lists", "Work lists"),
    (Tab::News, "/news", "What happened"),
    (Tab::Sales, "/sales", "When can it ship?"),
    (Tab::Plans, "/plans", "All plans"),
];

/// A shop that has at least one order, as its pages see it.
pub struct ShopPage<'a> {
    pub view: &'a ShopView,
    pub instance: &'a Instance,
    pub path: String,
    order_path: String,
}

impl<'a> ShopPage<'a> {
    pub fn of(view: &'a ShopView) -> Result<Self> {
        let none = || AppError::Conflict("The shop has no order. Load a fresh export first.".into());
        let path = format!("/shops/{}", view.shop.id);
        Ok(Self {
            view,
            instance: view.instance.as_ref().ok_or_else(none)?,
            order_path: format!("{path}/order?id="),
            path,
        })
    }

    pub fn to(&self, rest: &str) -> String {
        format!("{}{rest}", self.path)
    }

    /// `None` until a plan is released.
    pub fn overview(&self) -> Option<Overview<'_>> {
        let (details, released) = self.view.forecast.as_ref().zip(self.view.released.as_ref())?;
        Some(Overview {
            instance: self.instance,
            details,
            confidence: released.head.model.confidence,
            order_path: Some(&self.order_path),
        })
    }

    pub fn now(&self) -> String {
        when(self.instance, self.view.shop.now)
    }

    pub fn has_own_clock(&self) -> bool {
        self.view.shop.settings.clock == ShopClock::Events
    }

    /// The field for the time of an event. By the real clock it is empty, which stands for the moment it is sent.
    pub fn time_field(&self, label: &str) -> Markup {
        if self.has_own_clock() {
            field(label, "at", &self.now(), "")
        } else {
            field(label, "at", "", &format!("Empty for now, or such as {}", self.now()))
        }
    }

    pub fn without_plan(&self) -> Markup {
        html! { p.headline { "No plan is released yet. Choose Replan, or one of " a href=(self.to("/plans")) { "the plans so far" } "." } }
    }
}

/// Draws a page off the async threads.
pub async fn draw(
    app: &App,
    visitor: Visitor,
    id: Uuid,
    depth: Depth,
    tab: Tab,
    content: impl FnOnce(&ShopPage) -> Result<Markup> + Send + 'static,
) -> Result<Page> {
    let view = app.view(id, depth).await?;
    blocking(move || {
        let content = match ShopPage::of(&view) {
            Ok(page) => content(&page)?,
            Err(_) => html! { p.headline { "The shop has no order. " a href={ "/shops/" (id) "/export" } { "Load a fresh export" } "." } },
        };
        Ok(framed(visitor, &view, tab, content))
    })
    .await
}

pub fn framed(visitor: Visitor, view: &ShopView, current: Tab, content: Markup) -> Page {
    let (name, path) = (view.shop.name(), format!("/shops/{}", view.shop.id));
    let page = html! {
        header.title {
            div {
                h1 { (name) }
                @if let Ok(page) = ShopPage::of(view) {
                    p.faint #now { "It is now " (page.now()) ". " @if page.has_own_clock() { a.screen href=(page.to("/news#time")) { "Move the time on" } } }
                }
            }
            .screen { (action(&format!("{path}/plans"), &[], html! { button.primary { "Replan" } })) }
        }
        nav.tabs aria-label="The shop's pages" {
            @for (tab, rest, label) in TABS { a href={ (path) (rest) } aria-current=[(tab == current).then_some("page")] { (label) } }
        }
        #notice role="status" {}
        (content)
    };
    visitor.page(&format!("{}: {name}", TABS[current as usize].2), page)
}
