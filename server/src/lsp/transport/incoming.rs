//! From a frame to a message, mending what real clients send and tower-lsp would refuse.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::Url;

pub(super) enum Incoming {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    /// To be answered with this error.
    Malformed(Response),
}

pub(super) fn decode(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str::<Value>(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok(mut message) = parsed else {
        return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = message.get("id").and_then(|id| serde_json::from_value::<Id>(id.clone()).ok());
    let decoded = match (message.get("method").is_some(), id.clone()) {
        (true, _) => {
            mend_params(&mut message);
            serde_json::from_value(message).ok().map(Incoming::Call)
        }
        (false, Some(id)) if message.get("params").is_none() => {
            let error = message.get("error").filter(|error| !error.is_null()).map(|error| {
                serde_json::from_value(error.clone()).unwrap_or_else(|_| Error::internal_error())
            });
            let result = error.map_or_else(|| Ok(message["result"].take()), Err);
            Some(Incoming::Reply(Response::from_parts(id, result)))
        }
        _ => None,
    };
    let invalid = || Response::from_error(id.unwrap_or(Id::Null), Error::invalid_request());
    decoded.unwrap_or_else(|| Incoming::Malformed(invalid()))
}

fn mend_params(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    match fields["method"].as_str() {
        Some("shutdown" | "exit") => drop(fields.remove("params")),
        Some("initialize") => fields.get_mut("params").into_iter().for_each(mend_initialize),
        Some("initialized") => drop(fields.insert("params".into(), json!({}))),
        _ => fields.get_mut("params").into_iter().for_each(clamp_positions),
    }
}

/// lsp-types refuses some valid capabilities, and every enumeration value that it does not know.
/// So they all travel unread as `experimental`, and only what the server uses stays beside them.
fn mend_initialize(params: &mut Value) {
    let uri = |value: &Value| Url::parse(value.as_str()?).ok();
    let root_path = || Url::from_file_path(params["rootPath"].as_str()?).ok();
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let folders =
        folders.filter_map(|folder| Some(json!({ "uri": uri(&folder["uri"])?, "name": "" })));
    *params = json!({
        "processId": params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "clientInfo": { "name": params["clientInfo"]["name"].as_str().unwrap_or_default() },
        "rootUri": uri(&params["rootUri"]).or_else(root_path),
        "workspaceFolders": folders.collect::<Vec<_>>(),
        "initializationOptions": params["initializationOptions"],
        "capabilities": { "experimental": params["capabilities"] },
    });
}

/// "To the end" may arrive as the largest JavaScript number. Refusing such an edit would
/// leave our copy of the text wrong from then on.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            fields.shift_remove("rangeLength");
            for (key, field) in fields {
                match (key.as_str(), field.as_f64()) {
                    ("line" | "character", Some(number)) => *field = json!(number as u32),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

/// A JavaScript string may hold half of a surrogate pair. U+FFFD takes its place, and has the
/// same length in every position encoding.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        let (plain, escape) = rest.split_at(backslash);
        mended += plain;
        let (kept, length) = match unit(escape) {
            Some(0xD800..=0xDBFF) if matches!(unit(&escape[6..]), Some(0xDC00..=0xDFFF)) => {
                (&escape[..12], 12)
            }
            Some(0xD800..=0xDFFF) => ("\\ufffd", 6),
            _ if escape.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended += kept;
        rest = &escape[length..];
    }
    mended + rest
}
