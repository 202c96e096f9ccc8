//! Receives a request's body, within the limits on its size and on the time that it takes.

use std::io::{self, Read};

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::http::{HeaderMap, StatusCode, header};
use flate2::bufread::MultiGzDecoder;
use futures_util::TryStreamExt;
use serde_json::Value;

use super::limits::RequestLimits;
use super::problem::{Problem, Result};
use crate::blocking::blocking;
use crate::formats::{ImportOptions, Imported, Input, Upload, count_values, import, parse_json_within};

/// Far more files than a plant has tables.
const MOST_PARTS: usize = 200;

/// The whole body, unpacked.
pub async fn receive(request: Request, limits: &RequestLimits) -> Result<Vec<u8>> {
    let (is_packed, most_mib) = (is_gzip(request.headers())?, limits.body_mib);
    let bytes = in_time(collect(request.into_body(), most_mib), limits).await??;
    if is_packed { blocking(move || unpack(&bytes, most_mib)).await } else { Ok(bytes) }
}

pub fn parse(bytes: &[u8], limits: &RequestLimits) -> Result<Value> {
    let (count, most) = (count_values(bytes), limits.json_values);
    if count > most {
        let detail = format!("The body has {count} values, more than {most}, the server's --max-json-values.");
        return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
    }
    Ok(parse_json_within(bytes, limits.content.nesting)?)
}

/// The files of a request: its body, or the parts of a multipart one.
#[derive(Clone, Default)]
pub struct Uploads {
    pub files: Vec<Upload>,
    /// The parts that are named `actuals`.
    pub actuals: Vec<Upload>,
}

pub async fn receive_files(request: Request, limits: &RequestLimits) -> Result<Uploads> {
    let media_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let boundary = media_type.and_then(|media_type| multer::parse_boundary(media_type).ok());
    let (bytes, mut uploads) = (receive(request, limits).await?, Uploads::default());
    let Some(boundary) = boundary else {
        return Ok(Uploads { files: vec![Upload { name: "body".into(), bytes }], ..uploads });
    };
    let broken = |error| {
        Problem::bad_request(format!("The body is not the multipart form that its Content-Type says: {error}."))
    };
    let mut form = multer::Multipart::new(futures_util::stream::iter([Ok::<_, io::Error>(bytes)]), boundary);
    while let Some(part) = form.next_field().await.map_err(broken)? {
        let (field, file) = (part.name().unwrap_or_default().to_owned(), part.file_name().map(String::from));
        let bytes: Vec<u8> = part.bytes().await.map_err(broken)?.into();
        if file.is_none() && !bytes.iter().any(|byte| b"\r\n{".contains(byte)) {
            let detail = format!("The form's field {field:?} is no file. Options go into the query string.");
            return Err(Problem::bad_request(detail));
        }
        if uploads.files.len() + uploads.actuals.len() == MOST_PARTS {
            return Err(Problem::bad_request(format!("The form has more than {MOST_PARTS} files. Send fewer.")));
        }
        // A browser sends an empty part for a field in which no file was chosen.
        if file.as_deref() != Some("") || !bytes.is_empty() {
            let list = if field == "actuals" { &mut uploads.actuals } else { &mut uploads.files };
            list.push(Upload { name: file.unwrap_or(field), bytes });
        }
    }
    Ok(uploads)
}

/// `base` is a stored instance with its warnings, which then stands in place of the files.
pub async fn read_uploads(
    uploads: Uploads,
    base: Option<(Value, Vec<String>)>,
    options: ImportOptions,
    limits: RequestLimits,
) -> Result<Imported> {
    if let [only] = &uploads.files[..]
        && only.bytes.trim_ascii().is_empty()
    {
        return Err(Problem::bad_request("The body is empty. Send an instance as JSON, or its tables."));
    }
    blocking(move || {
        let (input, earlier) = base.map_or((Input::Files(&uploads.files), Vec::new()), |(document, warnings)| {
            (Input::Stored(document), warnings)
        });
        let mut imported =
            import(input, &uploads.actuals, &options, &limits.content, |json| parse(json.as_bytes(), &limits))?;
        imported.draft.warnings.splice(..0, earlier);
        Ok(imported)
    })
    .await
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
