//! JSON-RPC 2.0, one message a line.

use std::io::{self, Write};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::Error;

pub struct Request {
    /// None for a notification, which gets no answer.
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

/// Why a request has no result.
pub enum Failure {
    NotJson(String),
    NotARequest(&'static str),
    UnknownMethod(String),
    BadParameters(String),
    NothingLoaded,
    Cancelled,
    Internal,
    Call(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Call(error)
    }
}

impl Request {
    /// A failure comes with the id to answer under.
    pub fn parse(line: &[u8]) -> Result<Self, (Value, Failure)> {
        let mut fields = match serde_json::from_slice(line) {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => return Err((Value::Null, Failure::NotARequest("it is not one object"))),
            Err(error) => return Err((Value::Null, Failure::NotJson(error.to_string()))),
        };

        let id = fields.remove("id");
        if let Some(Value::Bool(_) | Value::Array(_) | Value::Object(_)) = id {
            let failure = Failure::NotARequest("its id is neither a number nor a string");
            return Err((Value::Null, failure));
        }
        let refusal = |why| Err((id.clone().unwrap_or_default(), Failure::NotARequest(why)));
        if fields.get("jsonrpc").and_then(Value::as_str) != Some("2.0") {
            return refusal(r#"it lacks "jsonrpc": "2.0""#);
        }
        let Some(Value::String(method)) = fields.remove("method") else {
            return refusal("it names no method");
        };

        let params = fields.remove("params").filter(|params| !params.is_null());
        Ok(Self {
            id,
            method,
            params: params.unwrap_or_else(|| json!({})),
        })
    }
}

pub fn parameters<T: DeserializeOwned>(params: Value) -> Result<T, Failure> {
    serde_json::from_value(params).map_err(|error| Failure::BadParameters(error.to_string()))
}

impl Failure {
    fn to_json(&self) -> Value {
        let (code, message) = match self {
            Self::NotJson(why) => (-32700, format!("this line is not JSON: {why}")),
            Self::NotARequest(why) => (-32600, format!("this is no request: {why}")),
            Self::UnknownMethod(name) => (-32601, format!("there is no method `{name}`")),
            Self::BadParameters(why) => (-32602, format!("bad params: {why}")),
            Self::Internal => (-32603, "elprob met a bug of its own; see stderr".into()),
            // This code is the Language Server Protocol's.
            Self::Cancelled => (-32800, "the request was cancelled".into()),
            // These are the exit codes.
            Self::Call(error @ Error::Unsatisfiable(_)) => (1, error.to_string()),
            Self::Call(error @ Error::Unfinished) => (3, error.to_string()),
            Self::Call(error) => (2, error.to_string()),
            Self::NothingLoaded => (2, "nothing is loaded; send `load` first".into()),
        };

        let mut error = json!({ "code": code, "message": message });
        if let Self::Call(Error::Input(input)) = self {
            error["data"] = json!({
                "file": input.file,
                "line": input.line,
                "cause": input.cause,
                "help": input.help,
            });
        }
        error
    }
}

pub fn respond(id: &Value, answer: Result<Value, Failure>) -> io::Result<()> {
    let mut response = json!({ "jsonrpc": "2.0", "id": id });
    match answer {
        Ok(result) => response["result"] = result,
        Err(failure) => response["error"] = failure.to_json(),
    }

    let line = format!("{response}\n");
    let mut stdout = io::stdout().lock();
    stdout.write_all(line.as_bytes())?;
    stdout.flush()
}
