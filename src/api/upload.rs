//! Receives a request's body, within the limits on its size and on the time that it takes.

use std::io::{self, Read};

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::{HeaderMap, StatusCode, header};
use flate2::bufread::MultiGzDecoder;
use futures_util::TryStreamExt;

use super::limits::RequestLimits;
use super::problem::{Problem, Result};
use crate::blocking::blocking;

/// The whole body, unpacked.
pub async fn receive(request: Request, limits: &RequestLimits) -> Result<Vec<u8>> {
    let (is_packed, most_mib) = (is_gzip(request.headers())?, limits.body_mib);
    let bytes = in_time(collect(request.into_body(), most_mib), limits).await??;
    if is_packed { blocking(move || unpack(&bytes, most_mib)).await } else { Ok(bytes) }
}

/// Gives up on the reading of a body that takes too long.
pub async fn in_time<T>(reading: impl Future<Output = T>, limits: &RequestLimits) -> Result<T> {
    tokio::time::timeout(limits.body_timeout, reading).await.map_err(|_| {
        let seconds = limits.body_timeout.as_secs();
        let detail =
            format!("The body did not arrive in {seconds} s, the server's --body-timeout-seconds. Send it again.");
        Problem::new(StatusCode::REQUEST_TIMEOUT, detail)
    })
}

fn is_gzip(headers: &HeaderMap) -> Result<bool> {
    let codings: Vec<_> =
        headers.get_all(header::CONTENT_ENCODING).iter().map(|coding| coding.as_bytes().to_ascii_lowercase()).collect();
    match codings.join(&b',').as_slice() {
        b"" | b"identity" => Ok(false),
        b"gzip" | b"x-gzip" => Ok(true),
        _ => Err(Problem::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "The server cannot unpack this Content-Encoding. Send the body plain, or as gzip.",
        )),
    }
}

async fn collect(body: Body, most_mib: usize) -> Result<Vec<u8>> {
    check_size("body", body.size_hint().lower(), most_mib)?;
    let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
    let broken = |error| Problem::bad_request(format!("The body broke off: {error}. Send it again."));
    while let Some(chunk) = chunks.try_next().await.map_err(broken)? {
        check_size("body", (bytes.len() + chunk.len()) as u64, most_mib)?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// Unpacks twice, first only to count, so that a small body cannot claim memory that it will be refused for.
fn unpack(packed: &[u8], most_mib: usize) -> Result<Vec<u8>> {
    let unpacked = || MultiGzDecoder::new(packed).take(((most_mib as u64) << 20) + 1);
    let damaged =
        |error| Problem::bad_request(format!("The body is not the gzip that its Content-Encoding says: {error}."));
    let size = io::copy(&mut unpacked(), &mut io::sink()).map_err(damaged)?;
    check_size("unpacked body", size, most_mib)?;
    let mut bytes = Vec::with_capacity(size as usize);
    unpacked().read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

fn check_size(what: &str, bytes: u64, most_mib: usize) -> Result<()> {
    if bytes <= (most_mib as u64) << 20 {
        return Ok(());
    }
    let detail = format!("The {what} exceeds {most_mib} MiB, the server's --max-body-mib.");
    Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail))
}
