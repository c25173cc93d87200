//! The entities that an XML document declares. External ones are never resolved.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::error::{Fault, excerpt};
use crate::limits;

const DEEPEST: usize = 40;

#[derive(Default)]
pub struct Entities {
    /// None for an external entity.
    declared: FxHashMap<String, Option<String>>,
    expanded: FxHashMap<String, String>,
    /// The bytes that expansion may still add.
    allowance: usize,
}

impl Entities {
    pub fn new(document: &str) -> Self {
        Self {
            allowance: limits::entity_growth(document.len()),
            ..Self::default()
        }
    }

    /// Reads the declarations inside a `<!DOCTYPE …>`.
    pub fn declare(&mut self, mut doctype: &str) -> Result<(), Fault> {
        while let Some((_, rest)) = doctype.split_once("<!") {
            doctype = rest;
            if rest.starts_with("--") {
                doctype = rest.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some(declaration) = rest.strip_prefix("ENTITY") {
                let broken = || {
                    Fault::new(format!(
                        "broken entity declaration {}",
                        excerpt(declaration)
                    ))
                };
                let (name, rest) = declaration
                    .trim_start()
                    .split_once(char::is_whitespace)
                    .ok_or_else(broken)?;
                let rest = rest.trim_start();
                let mut value = None;
                if let Some(quote) = rest.chars().next().filter(|c| ['"', '\''].contains(c)) {
                    let (text, after) = rest[1..].split_once(quote).ok_or_else(broken)?;
                    value = Some(text.to_owned());
                    doctype = after;
                }
                self.declared.entry(name.into()).or_insert(value);
            }
        }
        Ok(())
    }

    /// Replaces declared entities. What comes back is still XML, with as many lines.
    pub fn substitute<'a>(&mut self, raw: &'a str) -> Result<Cow<'a, str>, Fault> {
        if raw.contains('&') {
            self.replace(raw, 0).map(Cow::Owned)
        } else {
            Ok(raw.into())
        }
    }

    fn replace(&mut self, mut raw: &str, depth: usize) -> Result<String, Fault> {
        let mut replaced = String::with_capacity(raw.len());
        while let Some((before, rest)) = raw.split_once('&') {
            let (name, after) = rest
                .split_once(';')
                .ok_or_else(|| Fault::new("a bare `&`").help("write &amp;"))?;
            replaced += before;
            raw = after;
            if name.starts_with('#') || ["lt", "gt", "amp", "quot", "apos"].contains(&name) {
                replaced.extend(["&", name, ";"]);
                continue;
            }

            if !self.expanded.contains_key(name) {
                let expanded = self.expand(name, depth)?;
                self.expanded.insert(name.into(), expanded);
            }
            let value = &self.expanded[name];
            self.allowance = self
                .allowance
                .checked_sub(value.len())
                .ok_or_else(too_large)?;
            replaced += value;
            if depth > 0 && replaced.len() > limits::ENTITY_BYTES {
                return Err(too_large());
            }
        }
        Ok(replaced + raw)
    }

    /// The value of an entity, spelt so that it can stand in an attribute and adds no line.
    fn expand(&mut self, name: &str, depth: usize) -> Result<String, Fault> {
        let refuse = |why: &str| Err(Fault::new(format!("the entity {} {why}", excerpt(name))));
        let value = match self.declared.get(name) {
            None => return refuse("is not declared"),
            Some(None) => return refuse("is external, and external entities are not resolved"),
            Some(Some(value)) => value,
        };
        if value.contains('<') {
            return refuse("holds markup, which is not supported");
        }
        if depth >= DEEPEST {
            return Err(too_large());
        }

        let value = value
            .replace('"', "&quot;")
            .replace('\'', "&apos;")
            .replace('\r', "")
            .replace('\n', "&#10;");
        self.replace(&value, depth + 1)
    }
}

fn too_large() -> Fault {
    Fault::new("XML entities expand past the limit")
        .help("look for entities that repeat each other")
}
