use serde_json::json;

use crate::formats::parse_json;

#[test]
fn malformed_json_is_located() {
    let error = parse_json(b"{\n  \"jobs\": [1,]\n}").unwrap_err();
    assert_eq!(error.to_string(), "line 2, column 14: trailing comma");
    assert!(parse_json(b" \n").unwrap_err().detail.contains("empty"));
    assert!(parse_json(b"{} {}").is_err());
}

#[test]
fn a_byte_order_mark_is_tolerated() {
    assert_eq!(parse_json(b"\xEF\xBB\xBF{\"a\": 1}"), Ok(json!({"a": 1})));
}

#[test]
fn a_repeated_key_is_refused() {
    let error = parse_json(br#"{"jobs": [{"due": 1, "due": 2}]}"#).unwrap_err();
    assert!(error.detail.contains("\"due\" stands twice"), "{error}");
}

#[test]
fn deep_nesting_is_refused() {
    assert!(parse_json("[".repeat(100_000).as_bytes()).unwrap_err().detail.contains("nesting"));
}

#[test]
fn meta_is_kept_exactly_or_refused() {
    let text = r#"{"meta":{"z":[null,18446744073709551615,0.1,1e+300],"a":"\"123456789012345678901234567890"}}"#;
    assert_eq!(parse_json(text.as_bytes()).unwrap().to_string(), text);
    let error = parse_json(b"{\"meta\":\n 123456789012345678901234567890}").unwrap_err();
    assert_eq!((error.line, error.column), (2, 2));
    assert!(parse_json(br#"{"meta": {"$serde_json::private::RawValue": 1}}"#).is_err());
}
