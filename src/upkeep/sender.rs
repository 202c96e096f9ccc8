//! One signed POST, as Standard Webhooks describes it, to an allowed host and nowhere else.

use std::error::Error;
use std::time::Duration;

use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use reqwest::header::{CONTENT_TYPE, HeaderMap, RETRY_AFTER};
use reqwest::redirect::Policy;
use reqwest::{Client, StatusCode};
use rustls::ClientConfig;
use rustls_platform_verifier::ConfigVerifierExt;
use standardwebhooks::{HEADER_WEBHOOK_ID, HEADER_WEBHOOK_SIGNATURE, HEADER_WEBHOOK_TIMESTAMP, Webhook};
use url::Url;
use uuid::Uuid;

use crate::blocking::blocking;
use crate::formats::CallbackHosts;

/// The standard's least key, 24 bytes, in base64.
const SHORTEST_SECRET: usize = 32;
/// A receiver's mistake must not hold a callback back for more than a day.
const LONGEST_ASKED_PAUSE: Duration = Duration::from_secs(86_400);

/// The signing key. It has no `Debug`, so that it cannot reach a log.
#[derive(Clone)]
pub struct Secret(std::sync::Arc<Webhook>);

#[derive(Clone)]
pub struct Sender {
    client: Client,
    secret: Secret,
    hosts: CallbackHosts,
    pub(super) timeout: Duration,
}

/// Why a callback was not accepted. It is logged, so it never holds the URL's path or query.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("Not sent: {0}.")]
    NotSent(String),
    #[error("The receiver did not answer within {} s.", .0.as_secs())]
    TimedOut(Duration),
    #[error("The receiver cannot be reached: {0}.")]
    Unreachable(String),
    #[error("The receiver answered {0}. Redirects are not followed; give the final URL.")]
    Redirected(StatusCode),
    /// The duration is the pause that it has asked for.
    #[error("The receiver answered {0}.")]
    Refused(StatusCode, Option<Duration>),
}

impl Secret {
    /// Takes base64 of at least 24 bytes, with or without `whsec_` before it.
    pub fn read(text: &str) -> Option<Self> {
        // Tools break long base64 into lines.
        let text: String = text.split_whitespace().collect();
        // The crate takes any length, even none, and its error quotes a byte of the secret.
        let is_long = text.strip_prefix("whsec_").unwrap_or(&text).trim_end_matches('=').len() >= SHORTEST_SECRET;
        Webhook::new(&text).ok().filter(|_| is_long).map(|key| Self(key.into()))
    }
}

impl Sender {
    pub fn new(secret: Secret, hosts: CallbackHosts, timeout: Duration) -> anyhow::Result<Self> {
        let client = Client::builder()
            .tls_backend_preconfigured(ClientConfig::with_platform_verifier()?)
            .user_agent(concat!("steadyshop/", env!("CARGO_PKG_VERSION")))
            .redirect(Policy::none())
            .no_proxy()
            .timeout(timeout)
            // A kept connection that the receiver has closed would cost an attempt.
            .pool_max_idle_per_host(0)
            .build()?;
        Ok(Self { client, secret, hosts, timeout })
    }

    /// The answer's body is never read.
    pub(super) async fn send(&self, url: &str, id: Uuid, body: String) -> Result<(), Failure> {
        let url = Url::parse(url).map_err(|error| Failure::NotSent(error.to_string()))?;
        self.hosts.check(&url).map_err(Failure::NotSent)?;

        let (Secret(key), now) = (self.secret.clone(), Timestamp::now().as_second());
        let (body, signature) = blocking(move || {
            let signature = key.sign(&id.to_string(), now, body.as_bytes()).expect("JSON is UTF-8");
            (body, signature)
        })
        .await;
        let request = self
            .client
            .post(url)
            .header(CONTENT_TYPE, "application/json")
            .header(HEADER_WEBHOOK_ID, id.to_string())
            .header(HEADER_WEBHOOK_TIMESTAMP, now)
            .header(HEADER_WEBHOOK_SIGNATURE, signature);
        match request.body(body).send().await {
            Ok(answer) if answer.status().is_success() => Ok(()),
            Ok(answer) if answer.status().is_redirection() => Err(Failure::Redirected(answer.status())),
            Ok(answer) => Err(Failure::Refused(answer.status(), retry_after(answer.headers()))),
            Err(error) if error.is_timeout() => Err(Failure::TimedOut(self.timeout)),
            Err(error) => Err(Failure::Unreachable(root_cause(&error.without_url()))),
        }
    }
}

impl Failure {
    /// Whether the receiver has asked not to be called again.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Refused(StatusCode::GONE, _))
    }

    pub fn asked_pause(&self) -> Duration {
        match self {
            Self::Refused(_, Some(pause)) => (*pause).min(LONGEST_ASKED_PAUSE),
            _ => Duration::ZERO,
        }
    }
}

/// The header holds seconds or a date.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(RETRY_AFTER)?.to_str().ok()?;
    let until_date =
        || DateTimeParser::new().parse_timestamp(text).ok()?.duration_since(Timestamp::now()).try_into().ok();
    text.parse().ok().map(Duration::from_secs).or_else(until_date)
}

fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
