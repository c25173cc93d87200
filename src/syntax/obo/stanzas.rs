//! Cuts an OBO file into stanzas of clauses.

use rustc_hash::FxHashMap;

use super::annotations::property_of;
use super::clause::{Clause, tag_and_rest};
use super::logic::is_logical;
use crate::error::{Fault, excerpt};
use crate::owl::Construct::{self, *};
use crate::syntax::Purpose;
use crate::syntax::bytes::newlines;

/// The bytes that one task reads.
const PIECE: usize = 1 << 17;

pub struct Stanza<'a> {
    pub kind: Construct,
    pub line: u32,
    pub clauses: Vec<Clause<'a>>,
}

impl<'a> Stanza<'a> {
    pub fn tagged(&self, tag: &'static str) -> impl Iterator<Item = &Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    pub fn value(&self, tag: &'static str) -> Option<&'a str> {
        self.tagged(tag).next().map(|clause| clause.value)
    }
}

/// Whole stanzas, which can be read apart from the rest. The first piece begins with the header.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    text: &'a str,
    line: u32,
}

/// The header and the relations, which the other stanzas depend on.
pub fn preface<'a>(pieces: &[Piece<'a>]) -> Result<(Stanza<'a>, Vec<Stanza<'a>>), Fault> {
    let mut header = Stanza {
        kind: AnnotationProperty,
        line: 1,
        clauses: Vec::new(),
    };
    let mut typedefs = Vec::new();
    for piece in pieces {
        if piece.line == 1 || memchr::memmem::find(piece.text.as_bytes(), b"[Typedef]").is_some() {
            let (leading, stanzas) = piece.parse(Purpose::Reasoning(|_| false))?;
            header.clauses.extend(leading);
            typedefs.extend(
                stanzas
                    .into_iter()
                    .filter(|stanza| stanza.kind == ObjectProperty),
            );
        }
    }
    Ok((header, merged(typedefs)?))
}

/// Stanzas with one id are one, at the place of the first.
pub fn merged(all: Vec<Stanza>) -> Result<Vec<Stanza>, Fault> {
    let mut stanzas = Vec::<Stanza>::new();
    let mut places = FxHashMap::default();
    for stanza in all {
        let place = *places.entry(id_of(&stanza)?).or_insert(stanzas.len());
        match stanzas.get_mut(place) {
            Some(first) => first.clauses.extend(stanza.clauses),
            None => stanzas.push(stanza),
        }
    }
    Ok(stanzas)
}

pub fn id_of<'a>(stanza: &Stanza<'a>) -> Result<&'a str, Fault> {
    let id = stanza.value("id").filter(|id| !id.is_empty());
    let id = id.ok_or_else(|| Fault::new("this stanza has no id").near(stanza.line))?;
    match stanza.tagged("id").find(|other| other.value != id) {
        Some(second) => Err(Fault::new("this stanza has two ids")
            .help("is a [Term] missing?")
            .near(second.line)),
        None => Ok(id),
    }
}

pub fn pieces(mut text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut line = 1;
    while !text.is_empty() {
        let next = text
            .as_bytes()
            .get(PIECE..)
            .and_then(|rest| memchr::memmem::find(rest, b"\n["));
        let (piece, rest) = text.split_at(next.map_or(text.len(), |at| PIECE + at + 1));
        pieces.push(Piece { text: piece, line });
        line += newlines(piece.as_bytes());
        text = rest;
    }
    pieces
}

impl<'a> Piece<'a> {
    /// The clauses before the first stanza, and the stanzas.
    pub fn parse(self, purpose: Purpose) -> Result<(Vec<Clause<'a>>, Vec<Stanza<'a>>), Fault> {
        let mut leading = Vec::new();
        let mut stanzas = Vec::<Stanza>::new();
        let mut is_wanted = FxHashMap::default();

        for (line, text) in (self.line..).zip(whole_lines(self.text).map(str::trim)) {
            if text.starts_with('[') {
                stanzas.push(Stanza {
                    kind: kind_of(text).map_err(|fault| fault.near(line))?,
                    line,
                    clauses: Vec::new(),
                });
                continue;
            }
            if text.is_empty() || text.starts_with('!') {
                continue;
            }

            let (tag, rest) = tag_and_rest(text).map_err(|fault| fault.near(line))?;
            let wants = || {
                matches!(tag, "id" | "property_value")
                    || is_logical(tag)
                    || purpose.wants(&property_of(tag))
            };
            let clauses = match stanzas.last_mut() {
                None => &mut leading,
                // A relation's xrefs give its IRI.
                Some(stanza) if stanza.kind == ObjectProperty => &mut stanza.clauses,
                Some(stanza)
                    if *is_wanted.entry(tag).or_insert_with(wants) || rest.contains('{') =>
                {
                    &mut stanza.clauses
                }
                Some(_) => continue,
            };
            clauses.push(Clause::parse(tag, rest, line).map_err(|fault| fault.near(line))?);
        }
        Ok((leading, stanzas))
    }
}

/// The lines with their ends, which are carriage returns in a text that has no line feed.
pub fn whole_lines(mut text: &str) -> impl Iterator<Item = &str> {
    let separator = if text.contains('\n') { b'\n' } else { b'\r' };
    std::iter::from_fn(move || {
        let end = memchr::memchr(separator, text.as_bytes()).map_or(text.len(), |at| at + 1);
        let (line, rest) = text.split_at(end);
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

pub fn kind_of(title: &str) -> Result<Construct, Fault> {
    match title[1..].split_once(']').map(|(name, _)| name) {
        Some("Term") => Ok(Class),
        Some("Typedef") => Ok(ObjectProperty),
        Some("Instance") => Ok(NamedIndividual),
        _ => Err(Fault::new(format!("unknown stanza {}", excerpt(title)))),
    }
}
