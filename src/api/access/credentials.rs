//! Finds the key in a request.

use axum::http::{HeaderMap, header};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::store::key_digest;

pub struct Credentials {
    pub digest: Vec<u8>,
    /// A browser sends a password again by itself, also when another site's page makes the request.
    pub is_remembered: bool,
}

impl Credentials {
    /// A bearer token, or the password of Basic authentication with any user name.
    pub fn of(headers: &HeaderMap) -> Option<Self> {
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
