//! One signed POST, as Standard Webhooks describes it, to an allowed host and nowhere else.

use std::error::Error;
use std::time::Duration;

use jiff::Timestamp;
use reqwest::header::CONTENT_TYPE;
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
    #[error("The receiver answered {0}.")]
    Refused(StatusCode),
}

impl Secret {
    /// Takes base64 of at least 24 bytes, with or without `whsec_` before it.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        // The crate takes any length, even none, and its error quotes a byte of the secret.
        let is_long = text.strip_prefix("whsec_").unwrap_or(text).trim_end_matches('=').len() >= SHORTEST_SECRET;
        Webhook::new(text).ok().filter(|_| is_long).map(|key| Self(key.into()))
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
        match request.body(body).send().await.map(|answer| answer.status()) {
            Ok(status) if status.is_success() => Ok(()),
            Ok(status) if status.is_redirection() => Err(Failure::Redirected(status)),
            Ok(status) => Err(Failure::Refused(status)),
            Err(error) if error.is_timeout() => Err(Failure::TimedOut(self.timeout)),
            Err(error) => Err(Failure::Unreachable(root_cause(&error.without_url()))),
        }
    }
}

impl Failure {
    /// Whether the receiver has asked not to be called again.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Refused(StatusCode::GONE))
    }
}

fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}
