//! Gives an ontology back with its bounds: spliced into its own text, or converted to another syntax.

use std::io::{self, Write};
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::annotations::Annotator;
use super::atomic;
use crate::error::{Fault, Result, excerpt};
use crate::findings::Row;
use crate::kb::{Kb, Name};
use crate::owl::{Construct, Document, Source, Storage, Syntax, Template, block};
use crate::syntax::{Serialiser, manchester, stream};

/// The syntax to write: the one asked for, or the one that the extension names, or else the input's.
pub fn syntax_for(path: &Path, format: Option<&str>, source: &Source) -> Result<Syntax> {
    let extension = atomic::extension(path);
    // These extensions name no one syntax.
    let is_like_input =
        ["owl", "xml"].contains(&&*extension) && atomic::extension(Path::new(&source.name)) == extension;
    let unknown =
        |name| Fault::new(format!("unknown format {}", excerpt(name))).help("use owl, ttl, nt, owx, ofn or omn");
    let asked = format.map(|name| Syntax::named(name).ok_or_else(|| unknown(name))).transpose()?;
    let own = Some(source.syntax).filter(|&own| is_like_input && own != Syntax::Obo);
    match asked.or(own).or(Syntax::named(&extension)).unwrap_or(source.syntax) {
        Syntax::Obo => {
            let help = "name the output .owl, .ttl or .ofn, or write the bounds alone with --report or --only-bounds";
            Err(Fault::new("elprob does not write OBO, which has no good place for bounds").help(help).into())
        }
        syntax => Ok(syntax),
    }
}

pub struct Output<'a> {
    pub kb: &'a Kb,
    pub source: &'a Source,
    pub introduced: &'a [Name],
    pub rows: &'a [Row],
    pub syntax: Syntax,
    /// Whether to write the bounds as an ontology of their own.
    pub is_only_bounds: bool,
}

/// Encodes text as the input was.
struct Encoder<'a> {
    sink: &'a mut dyn Write,
    storage: Storage,
}

impl Encoder<'_> {
    fn put(&mut self, text: &str) -> io::Result<()> {
        match self.storage.encoding {
            encoding if encoding == UTF_8 => self.sink.write_all(text.as_bytes()),
            encoding if encoding == UTF_16LE => {
                self.sink.write_all(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
            }
            encoding if encoding == UTF_16BE => {
                self.sink.write_all(&text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>())
            }
            // Only XML declares other encodings, and what they lack becomes a character reference.
            encoding => self.sink.write_all(&encoding.encode(text).0),
        }
    }
}

impl Output<'_> {
    fn template(&self) -> Option<&Template> {
        self.source.template.as_ref().filter(|_| self.syntax == self.source.syntax && !self.is_only_bounds)
    }

    /// What the user should know about this way of writing.
    pub fn caveats(&self) -> Vec<String> {
        let Source { name, unread, document, .. } = self.source;
        let mut caveats = Vec::new();
        if self.is_only_bounds || self.template().is_some() {
            return caveats;
        }
        if self.syntax == self.source.syntax {
            caveats.push(format!(
                "{name}: bounds cannot be spliced into this text, so it is written anew, with all its content"
            ));
        }
        if *unread > 0 && !self.syntax.is_rdf() {
            caveats.push(format!(
                "{name}: the {unread} unread triples have no form in this syntax; an RDF output keeps them"
            ));
        }
        if self.syntax == Syntax::Manchester {
            caveats.extend(manchester::caveats(document));
        }
        caveats
    }

    pub fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        match self.template() {
            Some(template) => self.splice(template, &mut Encoder { sink, storage: self.source.storage }),
            None => self.convert(&mut Encoder { sink, storage: Storage::PLAIN }),
        }
    }

    fn splice(&self, Template { text, gap }: &Template, encoder: &mut Encoder) -> io::Result<()> {
        let (before, after) = text.split_at(*gap);
        encoder.put(if self.source.storage.has_bom { "\u{feff}" } else { "" })?;
        encoder.put(before)?;
        let has_crlf = text.find('\n').is_some_and(|end| text[..end].ends_with('\r'));
        let mut emit = |text: &str| if has_crlf { encoder.put(&text.replace('\n', "\r\n")) } else { encoder.put(text) };
        if !self.rows.is_empty() && !before.ends_with('\n') {
            emit("\n")?;
        }
        let serialiser = Serialiser::inside(self.syntax, &self.source.document.prefixes, text);
        self.block(&serialiser, Some(&self.source.location), &mut emit)?;
        encoder.put(after)
    }

    fn convert(&self, encoder: &mut Encoder) -> io::Result<()> {
        let Source { document, graph, .. } = self.source;
        let iri = document.iri.as_ref().map(|iri| format!("{}/bounds", iri.trim_end_matches(['#', '/'])).into());
        let own = Document { iri, ..Document::default() };
        let (content, graph) = if self.is_only_bounds { (&own, None) } else { (document, graph.as_ref()) };
        let serialiser = Serialiser::new(self.syntax, &document.prefixes);
        serialiser.document(content, graph, &mut |text| encoder.put(text))?;
        self.block(&serialiser, None, &mut |text| encoder.put(text))?;
        encoder.put(serialiser.closing())
    }

    fn block(
        &self,
        serialiser: &Serialiser,
        location: Option<&str>,
        emit: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        emit(&block::opening(self.syntax))?;
        let (annotator, mut checksum) = (Annotator { kb: self.kb, location }, block::Checksum::default());
        let mut summed = |text: &str| {
            checksum.add(text);
            emit(text)
        };
        let individual = Construct::NamedIndividual;
        let preamble = annotator.preamble(self.introduced);
        preamble.iter().try_for_each(|statement| summed(&serialiser.addition(statement, individual, 0)?))?;
        let render = |start: usize, rows: &[Row]| {
            let statements = rows.iter().map(|row| annotator.statement(row));
            (start..)
                .zip(statements)
                .map(|(number, (statement, kind))| serialiser.addition(&statement, kind, number))
                .collect()
        };
        stream(self.rows, render, summed)?;
        emit(&checksum.closing(self.syntax))
    }
}
