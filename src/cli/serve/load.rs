//! The options of `load`. Each is the flag of its name, so the command line's parser reads them.

use std::path::Path;

use clap::{CommandFactory, FromArgMatches, Parser};
use serde_json::{Map, Value};

use super::super::console::RunOptions;
use super::super::inputs::Inputs;
use super::super::options::{Assumptions, Conflicts, Solving};
use super::message::Failure;
use crate::Editable;

/// The options that name files.
const FILES: [&str; 4] = ["input", "probabilities", "prefixes", "catalog"];

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct Options {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    pub conflicts: Conflicts,
    #[command(flatten)]
    pub run: RunOptions,
}

impl Options {
    pub fn of(params: &Map<String, Value>) -> Result<Self, Failure> {
        let command = Self::command().mut_arg("input", |input| input.required(false));
        let mut arguments = Vec::new();
        for (name, value) in params {
            if !command.get_arguments().any(|flag| flag.get_id() == name) {
                return Err(Failure::BadParameters(format!("unknown field `{name}`")));
            }
            add_flags(name, value, &mut arguments)?;
        }

        let matches = command.try_get_matches_from(arguments);
        let options = matches.and_then(|matches| Self::from_arg_matches(&matches));
        options.map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            Failure::BadParameters(cause.trim_start_matches("error: ").trim().into())
        })
    }

    pub fn open(&self) -> crate::Result<Editable> {
        let loader = self.assumptions.apply(self.inputs.loader()?);
        let loader = loader.method(self.solving.chosen());
        loader.editable(self.inputs.ontology())
    }
}

fn add_flags(name: &str, value: &Value, arguments: &mut Vec<String>) -> Result<(), Failure> {
    let flag = format!("--{}", name.replace('_', "-"));
    match value {
        Value::Null | Value::Bool(false) => {}
        Value::Bool(true) => arguments.push(flag),
        Value::Number(number) => arguments.push(format!("{flag}={number}")),
        Value::String(text) => {
            if FILES.contains(&name) {
                require_file(Path::new(text))?;
            }
            arguments.push(format!("{flag}={text}"));
        }
        Value::Array(all) => {
            for each in all {
                add_flags(name, each, arguments)?;
            }
        }
        Value::Object(prefixes) if name == "prefix" => {
            for (prefix, namespace) in prefixes {
                let namespace = namespace.as_str().unwrap_or_default();
                arguments.push(format!("{flag}={prefix}: {namespace}"));
            }
        }
        Value::Object(_) => return Err(Failure::BadParameters(format!("`{name}` is an object"))),
    }
    Ok(())
}

/// Stdin and stdout carry the messages, and a pipe can be read only once.
pub fn require_file(path: &Path) -> Result<(), Failure> {
    let is_stream = |kind: std::fs::Metadata| !kind.is_file() && !kind.is_dir();
    if path == Path::new("-") || path.metadata().is_ok_and(is_stream) {
        let why = format!("`{}` is a stream, not a file", path.display());
        return Err(Failure::BadParameters(why));
    }
    Ok(())
}
