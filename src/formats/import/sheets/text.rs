//! From bytes to text, in the encodings that people save in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;
use crate::formats::import::words::has_chinese_header;

/// Enough to tell encodings apart.
const SAMPLE_BYTES: usize = 1 << 16;

pub struct Text<'a> {
    pub text: Cow<'a, str>,
    /// The encoding, if nothing but statistics speaks for it.
    pub guess: Option<&'static str>,
}

pub fn decode<'a>(bytes: &'a [u8], named: Option<&str>) -> Result<Text<'a>, Faults> {
    let unknown = |name| {
        refusal("bad_option", format_args!("there is no encoding {name:?}; use one such as utf-8, windows-1252 or gbk"))
    };
    let named = named
        .map(|name| Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| unknown(name)))
        .transpose()?;
    let (marked, body) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(encoding, mark)| (Some(encoding), &bytes[mark..]));
    let sure =
        marked.or(named).or_else(|| unmarked_utf16(body)).or_else(|| str::from_utf8(body).is_ok().then_some(UTF_8));
    let encoding = sure.unwrap_or_else(|| guess(body));
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        let (lossy, _) = encoding.decode_without_bom_handling(body);
        let line = lossy.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().matches('\n').count() + 1;
        let detail = format_args!(
            "line {line} is not valid {}; save the file as UTF-8, or name its `encoding`",
            encoding.name()
        );
        return Err(refusal("bad_encoding", detail));
    };
    Ok(Text { text, guess: sure.is_none().then(|| encoding.name()) })
}

/// Text in any other encoding has no zero bytes, and mostly Latin text has one in every other place.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(1024)];
    let [even, odd] = [0, 1].map(|first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count());
    (even.max(odd) * 8 > sample.len()).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// Headers settle Chinese, and lone accented letters Western text. Statistics need more than a small table has.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    if has_chinese_header(&GBK.decode_without_bom_handling(sample).0) {
        return GBK;
    }
    if sample.split(u8::is_ascii).all(|run| run.len() <= 2) && sample.split(u8::is_ascii).any(|run| run.len() == 1) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// Recodes UTF-16. Anything else stays as it is, for the JSON parser to name the place of a bad byte.
pub fn json_as_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    match decode(bytes, None) {
        Ok(Text { text: Cow::Owned(text), guess: None }) => text.into_bytes().into(),
        _ => bytes.into(),
    }
}
