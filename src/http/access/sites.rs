//! Keeps the pages of other sites from using a visitor's browser to reach this server.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, header};

use crate::http::problem::{Problem, Result};

/// Whom the server answers while the database has no key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// It listens on loopback.
    ThisMachine,
    /// It listens on a network, and the operator has said that it needs no key.
    Anyone,
    /// It listens on a network, so nobody.
    KeyHolders,
}

pub struct Sites {
    pub audience: Audience,
    /// The operator's own names for this server.
    pub names: Vec<String>,
}

impl Sites {
    /// Another site can point its own name at this address, and its pages then count as ours to a browser.
    pub(super) fn check_host(&self, headers: &HeaderMap) -> Result<()> {
        let is_ours = |host: Authority| match host.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            _ if self.is_named(&host) => true,
            Ok(address) => self.audience == Audience::Anyone || address.is_loopback() || address.is_unspecified(),
            Err(_) => host.host().eq_ignore_ascii_case("localhost"),
        };
        if headers.get_all(header::HOST).iter().all(|host| Authority::try_from(host.as_bytes()).is_ok_and(is_ours)) {
            return Ok(());
        }
        let detail = "The Host header names another site. Use localhost, or have the operator create an API key or add \
                      the name to --allowed-hosts.";
        Err(Problem::new(StatusCode::FORBIDDEN, detail))
    }

    pub(super) fn check_origin(&self, headers: &HeaderMap) -> Result<()> {
        let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
        let site = origin.to_str().ok().and_then(|origin| origin.split_once("://")?.1.parse::<Authority>().ok());
        let host = headers.get(header::HOST).and_then(|host| host.to_str().ok());
        if site.is_some_and(|site| host.is_some_and(|host| site == host) || self.is_named(&site)) {
            return Ok(());
        }
        let detail = "The Origin header names another site, whose pages may not call this server. If it is a name of \
                      this server, have the operator add it to --allowed-hosts.";
        Err(Problem::new(StatusCode::FORBIDDEN, detail))
    }

    fn is_named(&self, site: &Authority) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case(site.host()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_is_ours_by_its_whole_name_or_by_its_address() {
        let passes = |audience, host: &str| {
            let headers = HeaderMap::from_iter([(header::HOST, host.parse().unwrap())]);
            Sites { audience, names: vec!["plan.example".into()] }.check_host(&headers).is_ok()
        };
        for host in ["localhost", "LOCALHOST:80", "127.0.0.1:8080", "[::1]:8080", "Plan.example:443"] {
            assert!(passes(Audience::ThisMachine, host), "{host}");
        }
        for host in ["localhost.other.example", "127.0.0.1.other.example", "my.plan.example", "", "a b"] {
            assert!(!passes(Audience::ThisMachine, host) && !passes(Audience::Anyone, host), "{host}");
        }
        assert!(passes(Audience::Anyone, "192.0.2.7:8080") && !passes(Audience::ThisMachine, "192.0.2.7:8080"));
    }
}
