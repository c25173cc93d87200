//! Reads OBO 1.2 and 1.4, by the OBO specification's mapping to OWL.

mod annotations;
mod clause;
mod logic;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::clause::Clause;
use crate::error::{Fault, excerpt};
use crate::owl::Construct::*;
use crate::owl::vocab::{ep, obo, obo_in_owl};
use crate::owl::{Annotation, Construct, Document, Statement, Term, clean_iri};

struct Stanza<'a> {
    kind: Construct,
    line: u32,
    clauses: Vec<Clause<'a>>,
}

impl<'a> Stanza<'a> {
    fn value(&self, tag: &str) -> Option<&'a str> {
        self.clauses.iter().find(|clause| clause.tag == tag).map(|clause| clause.value)
    }
}

struct Reader<'a> {
    document: Document,
    /// The namespace of ids that have no prefix.
    local_namespace: String,
    /// The OBO namespace of the stanzas that name none.
    default_namespace: Option<&'a str>,
    /// Every id met so far; at first, the relations whose IRI comes from an xref.
    iris: FxHashMap<&'a str, Arc<str>>,
    /// The relations that are annotation properties.
    metadata_tags: FxHashSet<&'a str>,
    /// Whether to read synonyms, definitions and the like, which only a conversion needs.
    is_thorough: bool,
}

pub fn read(text: &str, is_thorough: bool) -> Result<Document, Fault> {
    let (header, stanzas) = stanzas(text)?;
    let ontology = header.value("ontology").unwrap_or("TEMP");
    let local_namespace =
        if ontology.contains(':') { format!("{ontology}#") } else { format!("{}{ontology}#", obo::NS) };
    let (iris, metadata_tags) = Default::default();
    let mut reader = Reader {
        document: Document::default(),
        local_namespace,
        default_namespace: header.value("default-namespace"),
        iris,
        metadata_tags,
        is_thorough,
    };
    reader.header(&header)?;
    stanzas.iter().filter(|stanza| stanza.kind == ObjectProperty).for_each(|typedef| reader.announce(typedef));
    stanzas.iter().try_for_each(|stanza| reader.stanza(stanza))?;
    Ok(reader.document)
}

fn stanzas(text: &str) -> Result<(Stanza<'_>, Vec<Stanza<'_>>), Fault> {
    let mut header = Stanza { kind: AnnotationProperty, line: 1, clauses: Vec::new() };
    let mut stanzas: Vec<Stanza> = Vec::new();
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if let Some(title) = text.strip_prefix('[') {
            let kind = match title.split_once(']').map(|(name, _)| name) {
                Some("Term") => Class,
                Some("Typedef") => ObjectProperty,
                Some("Instance") => NamedIndividual,
                _ => return Err(Fault::new(format!("unknown stanza {}", excerpt(text))).near(line)),
            };
            stanzas.push(Stanza { kind, line, clauses: Vec::new() });
        } else if !text.is_empty() && !text.starts_with('!') {
            stanzas.last_mut().unwrap_or(&mut header).clauses.push(Clause::parse(text, line)?);
        }
    }
    Ok((header, stanzas))
}

impl<'a> Reader<'a> {
    fn iri(&mut self, id: &'a str) -> Arc<str> {
        let Self { document, local_namespace, iris, .. } = self;
        let expand = || {
            let id = clause::unescape(id);
            let iri = document.prefixes.expand_by_custom(&id).unwrap_or_else(|| format!("{local_namespace}{id}"));
            clean_iri(&iri).into()
        };
        iris.entry(id).or_insert_with(expand).clone()
    }

    fn name(&mut self, id: &'a str) -> Term {
        Term::Iri(self.iri(id))
    }

    fn state(&mut self, axiom: Term, annotations: Vec<Annotation>, line: u32) {
        self.document.statements.push(Statement::new(axiom, annotations, line));
    }

    fn header(&mut self, header: &Stanza<'a>) -> Result<(), Fault> {
        for clause in header.clauses.iter().filter(|clause| clause.tag == "idspace") {
            if let [prefix, namespace, ..] = clause::split(clause.value, b' ')[..] {
                self.document.prefixes.insert(prefix, &clean_iri(namespace));
            }
        }
        let purl = |path: String| Arc::from(clean_iri(&[obo::NS, &path].concat()));
        let ontology_iri =
            |name: &str| if name.contains(':') { clean_iri(name).into() } else { purl(format!("{name}.owl")) };
        let name = header.value("ontology");
        self.document.iri = name.map(ontology_iri);
        for clause in &header.clauses {
            match clause.tag {
                "ontology" | "idspace" => {}
                "data-version" => {
                    self.document.version = name.map(|name| purl(format!("{name}/{}/{name}.owl", clause.value)))
                }
                "import" => {
                    let is_file = clause.value.contains(['.', '/']);
                    let iri = if is_file { clean_iri(clause.value).into() } else { ontology_iri(clause.value) };
                    self.document.imports.push((iri, clause.line));
                }
                "owl-axioms" => {
                    let text = clause::unescape(clause.value);
                    let embedded = crate::syntax::functional::read(&text, &self.local_namespace);
                    let (embedded, _) = embedded.map_err(|fault| fault.within("in owl-axioms").on_line(clause.line))?;
                    let here = |statement| Statement { line: clause.line, ..statement };
                    self.document.statements.extend(embedded.statements.into_iter().map(here));
                }
                "subsetdef" | "synonymtypedef" => self.define_tag(clause),
                _ => {
                    let annotation = self.annotation(clause)?;
                    self.document.annotations.push(annotation);
                }
            }
        }
        Ok(())
    }

    /// Takes note of what a relation's stanza says about its name, before any stanza uses it.
    fn announce(&mut self, typedef: &Stanza<'a>) {
        let Some(id) = typedef.value("id") else { return };
        if typedef.value("is_metadata_tag") == Some("true") {
            self.metadata_tags.insert(id);
        }
        let xrefs = typedef.clauses.iter().filter(|clause| clause.tag == "xref");
        let xrefs = xrefs.filter_map(|clause| clause.value.split(' ').next());
        let best = xrefs.min_by_key(|xref| !xref.starts_with("BFO") && !xref.starts_with("RO"));
        if let Some(xref) = best.filter(|_| !id.contains(':')) {
            let iri = self.iri(xref);
            let shorthand = Annotation::new(obo_in_owl::SHORTHAND, Term::string(id), typedef.line);
            self.document.statements.push(Statement::assertion(Term::Iri(iri.clone()), shorthand));
            self.iris.insert(id, iri);
        }
    }

    fn stanza(&mut self, stanza: &Stanza<'a>) -> Result<(), Fault> {
        let id = stanza.value("id").filter(|id| !id.is_empty());
        let id = id.ok_or_else(|| Fault::new("this stanza has no id").near(stanza.line))?;
        let kind = if stanza.kind == ObjectProperty && self.metadata_tags.contains(id) {
            AnnotationProperty
        } else {
            stanza.kind
        };
        let subject = self.name(id);
        self.state(Term::declaration(kind, subject.clone()), Vec::new(), stanza.line);
        for clause in &stanza.clauses {
            let is_logical = self.logical_clause(kind, &subject, clause).map_err(|fault| fault.near(clause.line))?;
            let may_matter = matches!(clause.tag, "name" | "relationship" | "alt_id" | "replaced_by" | "is_obsolete")
                || clause.tag == "property_value" && (clause.value.starts_with("ep:") || clause.value.contains(ep::NS))
                || !clause.qualifiers.is_empty();
            if !is_logical && (self.is_thorough || may_matter) {
                let annotation = self.annotation(clause)?;
                self.document.statements.push(Statement::assertion(subject.clone(), annotation));
            }
        }
        if let Some(namespace) =
            self.default_namespace.filter(|_| self.is_thorough && stanza.value("namespace").is_none())
        {
            let annotation = self.annotation(&Clause {
                tag: "namespace",
                value: namespace,
                qualifiers: Vec::new(),
                line: stanza.line,
            })?;
            self.document.statements.push(Statement::assertion(subject.clone(), annotation));
        }
        if kind == Class {
            self.definition(&subject, stanza, "intersection_of", ObjectIntersectionOf)?;
            self.definition(&subject, stanza, "union_of", ObjectUnionOf)?;
        }
        Ok(())
    }
}
