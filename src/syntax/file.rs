//! One ontology file, from its bytes to its document.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::bytes::{self, Unmarked};
use super::{functional, manchester, obo, owlxml, rdf, sniff};
use crate::error::{Error, Fault, Result};
use crate::owl::vocab::owl;
use crate::owl::{Document, Layout, Source, Storage, Syntax, Template, block};

pub struct File {
    pub path: PathBuf,
    pub source: Source,
    /// The first line and the number of lines of the block of bounds, which is cut out before parsing.
    cut: (u32, u32),
}

impl File {
    /// With `will_write`, keeps what writing the ontology back needs.
    pub fn read(path: &Path, will_write: bool) -> Result<Self> {
        let (text, storage) = bytes::read_text(path, Unmarked::Refuse)?;
        Self::parse(path, text, storage, will_write)
    }

    pub fn parse(path: &Path, mut text: String, storage: Storage, will_write: bool) -> Result<Self> {
        let name = bytes::name_of(path);
        let syntax = sniff::syntax(&text).map_err(|fault| fault.in_file(&name))?;
        let mut cut = (0, 0);
        if let Some(block) = block::find_intact(&text, syntax) {
            cut = (
                1 + bytes::newlines(&text.as_bytes()[..block.start]),
                bytes::newlines(&text.as_bytes()[block.clone()]),
            );
            text.replace_range(block, "");
        }
        let (location, document) = (bytes::file_iri(path), Document::default());
        let source = Source { name, syntax, storage, location, document, graph: None, unread: 0, template: None };
        let mut file = Self { path: path.into(), source, cut };
        match parse(&mut file.source, text, will_write) {
            Ok(()) => Ok(file),
            Err(fault) => Err(file.error(fault)),
        }
    }

    /// The line of the file that a line of the parsed text is.
    pub fn line(&self, parsed: u32) -> u32 {
        if parsed >= self.cut.0 { parsed + self.cut.1 } else { parsed }
    }

    pub fn error(&self, mut fault: Fault) -> Error {
        fault.0.line = fault.0.line.map(|line| self.line(line));
        fault.in_file(&self.source.name)
    }

    /// The IRIs that it imports, each with its line.
    pub fn imports(&self) -> Vec<(String, u32)> {
        let Some(graph) = &self.source.graph else {
            return self.source.document.imports.iter().map(|(iri, line)| (iri.to_string(), *line)).collect();
        };
        let imports =
            graph.triples().enumerate().filter(|&(_, [_, predicate, _])| graph.iri(predicate) == owl::IMPORTS);
        imports.map(|(index, [.., object])| (graph.iri(object).into(), graph.line(index))).collect()
    }

    /// Whether the ontology or its version has this IRI.
    pub fn is_named(&self, iri: &str) -> bool {
        let Source { document, graph, .. } = &self.source;
        let names = |graph: &crate::owl::graph::Graph| {
            graph.triples().any(|[subject, predicate, object]| {
                graph.iri(subject) == iri && graph.iri(object) == owl::ONTOLOGY
                    || graph.iri(object) == iri && graph.iri(predicate) == owl::VERSION_IRI
            })
        };
        [&document.iri, &document.version].iter().any(|name| name.as_deref() == Some(iri))
            || graph.as_ref().is_some_and(names)
    }
}

/// RDF is read only as far as its graph: the kinds of its properties may be declared in its imports.
fn parse(source: &mut Source, text: String, will_write: bool) -> Result<(), Fault> {
    let (syntax, base) = (source.syntax, &source.location);
    let layout;
    (source.document, layout) = match syntax {
        Syntax::Functional => functional::read(&text, base)?,
        Syntax::OwlXml => owlxml::read(&text, base)?,
        Syntax::Manchester => manchester::read(&text, base)?,
        Syntax::Obo => (obo::read(&text, will_write)?, Layout::default()),
        Syntax::RdfXml | Syntax::Turtle | Syntax::NTriples => {
            let (graph, prefixes) = rdf::parse(&text, syntax, base)?;
            let layout = if will_write { rdf::layout(&text, syntax, &prefixes)? } else { Layout::default() };
            source.graph = Some(graph);
            (Document { prefixes, ..Document::default() }, layout)
        }
    };
    if will_write {
        let has_stale = !layout.stale.is_empty();
        source.template = template(text, layout).filter(|template| keeps_the_rest(source, &template.text, has_stale));
    }
    Ok(())
}

/// RDF has many spellings, so check that cutting bounds out of the text took them all, and nothing else.
fn keeps_the_rest(source: &Source, text: &str, has_changed: bool) -> bool {
    let Some(graph) = &source.graph else { return true };
    let others = graph.bound_triples().iter().filter(|&&is_bound| !is_bound).count();
    if !has_changed {
        return others == graph.len();
    }
    let left = rdf::parse(text, source.syntax, &source.location);
    left.is_ok_and(|(left, _)| left.len() == others && !left.bound_triples().contains(&true))
}

/// The start of the line, if only spaces stand between it and `offset`.
fn line_start(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then_some(before.len())
}

fn template(text: String, mut layout: Layout) -> Option<Template> {
    // A gap at the start of a line leaves every line whole. At the very end, a line end can be added.
    let whole = layout.gaps.iter().rev().find_map(|&gap| line_start(&text, gap).or((gap == text.len()).then_some(gap)));
    let gap = whole.or(layout.gaps.last().copied())?;
    if layout.stale.is_empty() {
        return Some(Template { text, gap });
    }
    layout.stale.sort_by_key(|span| span.start);
    let mut spans: Vec<Range<usize>> = Vec::new();
    for span in layout.stale {
        match spans.last_mut() {
            Some(last) if span.start <= last.end || text[last.end..span.start].trim().is_empty() => {
                last.end = last.end.max(span.end)
            }
            _ => spans.push(span),
        }
    }
    let (mut kept, mut from, mut moved_gap) = (String::with_capacity(text.len()), 0, gap);
    for mut span in spans {
        let after = text[span.end..].trim_start_matches([' ', '\t', '\r']);
        if let Some(start) = line_start(&text, span.start).filter(|_| after.starts_with('\n')) {
            span = start..text.len() - after.len() + 1;
        }
        kept += &text[from..span.start];
        moved_gap -= span.end.min(gap).saturating_sub(span.start);
        from = span.end;
    }
    Some(Template { text: kept + &text[from..], gap: moved_gap })
}
