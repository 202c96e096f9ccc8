//! Reads `callback_url`, and tells how far its delivery has come.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use super::reader::{Field, Kind, Node};
use crate::formats::hosts::CallbackHosts;
use crate::formats::limits::LIMITS;

pub const FIELD: Field = Field::optional(
    "callback_url",
    Kind::Url,
    "Gets a signed POST when the job ends. The server's operator must have allowed its host.",
);

/// The delivery of a job's end to its `callback_url`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Callback {
    pub url: String,
    pub status: CallbackStatus,
    /// How often sending has begun.
    pub attempts: u32,
    /// When it is sent again, unless an attempt under way succeeds.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub next_attempt_at: Option<Timestamp>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub delivered_at: Option<Timestamp>,
    /// Why the last attempt failed.
    pub error: Option<String>,
}

/// `pending` until the receiver has accepted it, or the server has given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CallbackStatus {
    Pending,
    Delivered,
    Failed,
}

/// `hosts` is `None` where there is no service.
pub fn read(node: Node, hosts: Option<&CallbackHosts>) -> Option<Url> {
    const WANTED: &str = "a whole URL that begins with http:// or https://";
    let Some(hosts) = hosts else {
        return node.refuse("not_supported", "`callback_url` needs the service; remove it");
    };
    let Some(text) = node.value.as_str() else { return node.refuse_value("wrong_type", WANTED) };
    if text.chars().nth(LIMITS.url_length).is_some() {
        return node.refuse_value("too_long", format_args!("at most {} characters", LIMITS.url_length));
    }
    // The parser would drop tabs and line breaks in silence.
    let url = Url::parse(text).ok().filter(|_| !text.contains(char::is_control));
    let Some(url) = url.filter(|url| matches!(url.scheme(), "http" | "https")) else {
        return node.refuse_value("bad_url", WANTED);
    };
    if !url.username().is_empty() || url.password().is_some() {
        let detail = "`callback_url` holds a user name or password, which all who read the job would see; \
                      remove it, and check the callback's signature instead";
        return node.refuse("bad_url", detail);
    }
    match hosts.check(&url) {
        Ok(()) => Some(url),
        Err(refusal) => node.refuse("host_not_allowed", refusal),
    }
}
