//! Lists in pages. A cursor names the last item's place in the order, so pages stay right while items come and go.

use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::http::{Problem, Result};

const DEFAULT_LIMIT: u32 = 100;
const MAX_LIMIT: u32 = 1000;

#[derive(Serialize, ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Send it as `cursor` for the next page. Null on the last.
    pub next_cursor: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The most items on one page.
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 100)]
    limit: Option<Limit>,
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
struct Limit(u32);

/// A place in a list that is sorted by `N` numbers and then by id.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Place<const N: usize>(pub [f64; N], pub Uuid);

impl TryFrom<i64> for Limit {
    type Error = String;

    fn try_from(limit: i64) -> std::result::Result<Self, String> {
        let allowed = u32::try_from(limit).ok().filter(|limit| (1..=MAX_LIMIT).contains(limit));
        allowed.map(Self).ok_or_else(|| format!("give a number from 1 to {MAX_LIMIT}"))
    }
}

impl Paging {
    /// One more than a page holds, which shows whether another page follows.
    pub fn fetch_count(&self) -> u32 {
        self.limit.map_or(DEFAULT_LIMIT, |limit| limit.0) + 1
    }

    pub fn after<C: FromStr>(&self) -> Result<Option<C>> {
        let parsed = self.cursor.as_deref().map(str::parse).transpose();
        parsed.map_err(|_| Problem::bad_request("`cursor` must be a `next_cursor` of this list, unchanged."))
    }

    pub fn page<T, C: Display>(&self, mut items: Vec<T>, cursor_of: impl Fn(&T) -> C) -> Page<T> {
        let limit = self.fetch_count() as usize - 1;
        let next_cursor = (items.len() > limit).then(|| cursor_of(&items[limit - 1]).to_string());
        items.truncate(limit);
        Page { items, next_cursor }
    }
}

impl<const N: usize> Display for Place<N> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|number| write!(out, "{number}_"))?;
        write!(out, "{}", self.1)
    }
}

impl<const N: usize> FromStr for Place<N> {
    type Err = ();

    fn from_str(text: &str) -> std::result::Result<Self, ()> {
        let (numbers, id) = text.rsplit_once('_').ok_or(())?;
        let numbers = numbers.split('_').map(|number| number.parse().ok().filter(|number: &f64| !number.is_nan()));
        let numbers: Vec<f64> = numbers.collect::<Option<_>>().ok_or(())?;
        Ok(Self(numbers.try_into().map_err(drop)?, id.parse().map_err(drop)?))
    }
}
