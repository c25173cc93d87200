//! YAML, and so JSON, as prefix maps and the metadata of SSSOM use it.

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{ScanError, Yaml, YamlLoader};

use crate::error::Fault;
use crate::limits;
use crate::syntax::lexer::too_deep;

/// The first document; null if there is none.
pub fn parse(text: &str) -> Result<Yaml, Fault> {
    let broken = |error: ScanError| {
        Fault::new(format!("broken YAML: {}", error.info())).near(error.marker().line() as u32)
    };
    // The loader recurses, and copies what an alias names, so a few lines could exhaust the stack
    // or the memory.
    let mut parser = Parser::new_from_str(text);
    let mut depth = 0;
    let mut scalars = Vec::new();
    loop {
        let (event, place) = parser.next_token().map_err(broken)?;
        match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
            Event::MappingEnd | Event::SequenceEnd => depth -= 1,
            Event::Scalar(_, _, anchor @ 1.., _) => scalars.push(anchor),
            Event::Alias(anchor) if !scalars.contains(&anchor) => {
                return Err(Fault::new("a YAML alias of a list or a map is not read")
                    .near(place.line() as u32));
            }
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(too_deep().near(place.line() as u32));
        }
    }
    Ok(YamlLoader::load_from_str(text)
        .map_err(broken)?
        .into_iter()
        .next()
        .unwrap_or(Yaml::Null))
}

/// The text of a string, a number or a truth value.
pub fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        Yaml::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}

/// The first line that starts with a key, for messages: the parsed document keeps no places.
pub fn line_of(key: &str, text: &str) -> u32 {
    let has_key = |line: &str| {
        let after = line
            .trim_start_matches([' ', '\t', '{', '"', '\''])
            .strip_prefix(key);
        after.is_some_and(|after| after.trim_start_matches([' ', '"', '\'']).starts_with(':'))
    };
    1 + text.lines().position(has_key).unwrap_or(0) as u32
}
