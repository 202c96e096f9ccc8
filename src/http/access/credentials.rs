//! Finds the key in a request, and has a browser keep it.

use axum::http::{HeaderMap, header};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::store::key_digest;

const COOKIE: &str = "steadyshop_key=";

pub struct Credentials {
    pub digest: Vec<u8>,
    /// A browser sends a password or a cookie again by itself, also when another site's page makes the request.
    pub is_remembered: bool,
}

impl Credentials {
    pub fn of(headers: &HeaderMap) -> Option<Self> {
        let in_cookie = || Some(Self { digest: key_digest(key_in_cookie(headers)?), is_remembered: true });
        Self::in_authorization(headers).or_else(in_cookie)
    }

    /// A bearer token, or the password of Basic authentication with any user name.
    fn in_authorization(headers: &HeaderMap) -> Option<Self> {
        let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
        match scheme.to_ascii_lowercase().as_str() {
            "bearer" => Some(Self { digest: key_digest(token.trim()), is_remembered: false }),
            "basic" => {
                let pair = String::from_utf8(STANDARD.decode(token.trim()).ok()?).ok()?;
                Some(Self { digest: key_digest(pair.split_once(':')?.1.trim()), is_remembered: true })
            }
            _ => None,
        }
    }
}

pub fn key_in_cookie(headers: &HeaderMap) -> Option<&str> {
    let lines = headers.get_all(header::COOKIE).iter().flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    lines.filter_map(|cookie| str::from_utf8(cookie).ok()).find_map(|cookie| cookie.trim().strip_prefix(COOKIE))
}

/// The Set-Cookie value that keeps a key until the browser closes, or with `None` forgets it.
pub fn key_cookie(key: Option<&str>, request: &HeaderMap) -> String {
    let is_behind_tls = request.get(header::ORIGIN).is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let (secure, expiry) =
        (if is_behind_tls { "; Secure" } else { "" }, if key.is_none() { "; Max-Age=0" } else { "" });
    format!("{COOKIE}{}; Path=/; HttpOnly; SameSite=Lax{secure}{expiry}", key.unwrap_or_default())
}
