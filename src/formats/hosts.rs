//! The hosts that the operator lets this service call back.

use std::str::FromStr;

use url::{Host, Url};

/// A list such as `mes.example.com, 10.0.0.7:8443`. An entry without a port stands for all ports.
///
/// Entries and URLs go through one parser, which is also the HTTP client's, so no spelling can tell them apart.
#[derive(Clone, Debug, Default)]
pub struct CallbackHosts(Vec<(Host, Option<u16>)>);

impl CallbackHosts {
    pub const SETTING: &str = "--webhook-hosts or STEADYSHOP_WEBHOOK_HOSTS";

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Says why the URL may not be called, if so. Looks no name up.
    pub fn check(&self, url: &Url) -> Result<(), String> {
        let (host, port) = (url.host().map(|host| host.to_owned()), url.port_or_known_default());
        if self.0.iter().any(|entry| Some(&entry.0) == host.as_ref() && (entry.1.is_none() || entry.1 == port)) {
            return Ok(());
        }
        let (host, port) = (url.host_str().unwrap_or_default(), port.unwrap_or_default());
        Err(format!("this server may not call {host}:{port}; its operator can allow that with {}", Self::SETTING))
    }
}

impl FromStr for CallbackHosts {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let entries = list.split(',').map(str::trim).filter(|entry| !entry.is_empty()).map(|entry| {
            read_entry(entry).ok_or_else(|| {
                format!("{entry:?} is not HOST or HOST:PORT; use no scheme, path or `*`, and put IPv6 in brackets")
            })
        });
        entries.collect::<Result<_, _>>().map(Self)
    }
}

fn read_entry(entry: &str) -> Option<(Host, Option<u16>)> {
    let (host, port) = match entry.rsplit_once(':').filter(|_| !entry.ends_with(']')) {
        Some((host, port)) => (host, Some(port.parse().ok()?)),
        None => (entry, None),
    };
    Some((Host::parse(host).ok().filter(|_| !host.contains('*'))?, port))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_listed_hosts_and_ports_are_allowed() {
        let hosts: CallbackHosts = " MES.example, erp.example:443,[::1]:81, 127.0.0.1,".parse().unwrap();
        let allows = |url: &str| hosts.check(&url.parse().unwrap()).is_ok();
        for url in ["http://mes.EXAMPLE:9/a", "https://erp.example", "http://[0::1]:81", "http://127.0.0.1:5"] {
            assert!(allows(url), "{url}");
        }
        for url in [
            "http://erp.example",
            "http://[::1]:82",
            "http://a.mes.example",
            "http://mes.example.other.example",
            "http://mes.example@other.example",
            "http://other.example/mes.example",
            "http://localhost",
        ] {
            assert!(!allows(url), "{url}");
        }
    }

    #[test]
    fn what_is_no_host_is_refused() {
        for entry in
            ["*", "*.example", "https://mes.example", "mes.example/a", "mes.example:99999", "::1", "a b", ":80"]
        {
            assert!(entry.parse::<CallbackHosts>().unwrap_err().contains(entry));
        }
        assert!("".parse::<CallbackHosts>().unwrap().is_empty());
    }
}
