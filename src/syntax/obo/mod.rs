//! Reads OBO 1.2 and 1.4, by the OBO specification's mapping to OWL, as the OWL API applies it.

mod annotations;
mod clause;
mod header;
mod ids;
mod logic;
mod stanzas;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use self::annotations::property_of;
use self::clause::Clause;
use self::ids::Ids;
use self::stanzas::Stanza;
use super::Purpose;
use crate::error::Fault;
use crate::owl::Construct::*;
use crate::owl::vocab::obo_in_owl;
use crate::owl::{Annotation, Document, Statement, Term};

/// The stanzas that one task reads.
const BATCH: usize = 512;

/// Reads some of the stanzas into a document of its own.
struct Reader<'a> {
    ids: &'a Ids<'a>,
    purpose: Purpose,
    /// The OBO namespace of the stanzas that name none.
    default_namespace: Option<&'a str>,
    /// The IRI of each id and the property of each tag met so far, so that their uses share one text.
    iris: FxHashMap<&'a str, Arc<str>>,
    properties: FxHashMap<&'a str, Arc<str>>,
    document: Document,
}

pub fn read(text: &str, purpose: Purpose) -> Result<Document, Fault> {
    if !text.contains('\n') && text.contains('\r') {
        return read(&text.replace('\r', "\n"), purpose);
    }
    let (header, stanzas) = stanzas::parse(text, purpose)?;
    let ids = Ids::new(&header, &stanzas)?;
    let default_namespace = header.value("default-namespace").filter(|_| purpose.wants(&property_of("namespace")));
    let new_reader = || {
        let (iris, properties, document) = Default::default();
        Reader { ids: &ids, purpose, default_namespace, iris, properties, document }
    };
    let mut whole = new_reader();
    whole.header(&header)?;
    let read_batch = |batch| {
        let mut reader = new_reader();
        <[Stanza]>::iter(batch).try_for_each(|stanza| reader.stanza(stanza)).map(|()| reader.document)
    };
    let batches: Vec<_> = stanzas.par_chunks(BATCH).map(read_batch).collect();
    whole.document.statements.reserve_exact(batches.iter().flatten().map(|batch| batch.statements.len()).sum());
    for batch in batches {
        let Document { statements, warnings, .. } = batch?;
        whole.document.statements.extend(statements);
        whole.document.warnings.extend(warnings);
    }
    if let Some(relation) = header.value("logical-definition-view-relation") {
        whole.apply_view(relation);
    }
    Ok(Document { prefixes: ids.prefixes.clone(), ..whole.document })
}

impl<'a> Reader<'a> {
    fn iri(&mut self, id: &'a str) -> Arc<str> {
        self.iris.entry(id).or_insert_with(|| self.ids.iri(id)).clone()
    }

    fn name(&mut self, id: &'a str) -> Term {
        Term::Iri(self.iri(id))
    }

    fn state(&mut self, axiom: Term, annotations: Vec<Annotation>, line: u32) {
        self.document.statements.push(Statement::new(axiom, annotations, line));
    }

    fn stanza(&mut self, stanza: &Stanza<'a>) -> Result<(), Fault> {
        let id = stanzas::id_of(stanza)?;
        let iri = self.iri(id);
        let is_metadata = stanza.kind == ObjectProperty && self.ids.metadata_tags.contains(&iri);
        let (kind, subject) = (if is_metadata { AnnotationProperty } else { stanza.kind }, Term::Iri(iri));
        self.state(Term::declaration(kind, subject.clone()), Vec::new(), stanza.line);
        if stanza.kind == ObjectProperty && self.ids.shorthands.contains_key(id) {
            let shorthand = Annotation::new(obo_in_owl::SHORTHAND, Term::string(id), stanza.line);
            self.document.statements.push(Statement::assertion(subject.clone(), shorthand));
        }
        let namespace = self.default_namespace.filter(|_| stanza.value("namespace").is_none());
        let namespace =
            namespace.map(|value| Clause { tag: "namespace", value, qualifiers: Vec::new(), line: stanza.line });
        for clause in stanza.clauses.iter().chain(&namespace) {
            let is_logical = self.logical_clause(kind, &subject, clause).map_err(|fault| fault.near(clause.line))?;
            if !is_logical && self.wants(clause) {
                let annotation = self.annotation(clause)?;
                self.document.statements.push(Statement::assertion(subject.clone(), annotation));
            }
        }
        if kind == Class {
            self.definition(&subject, stanza, "intersection_of", ObjectIntersectionOf)?;
            self.definition(&subject, stanza, "union_of", ObjectUnionOf)?;
        }
        Ok(())
    }

    fn wants(&mut self, clause: &Clause<'a>) -> bool {
        let property = match clause.tag {
            "property_value" | "relationship" => self.iri(clause.value.split([' ', '\t']).next().unwrap_or_default()),
            tag => self.property(tag),
        };
        !clause.qualifiers.is_empty() || self.purpose.wants(&property)
    }
}
