//! The clauses and qualifiers of OBO that are annotations.

use super::Reader;
use super::clause::{Clause, quoted, split, unescape};
use crate::error::Fault;
use crate::owl::Construct::*;
use crate::owl::vocab::{obo, obo_in_owl, owl, rdfs, xsd};
use crate::owl::{Annotation, Statement, Term, clean_iri};

/// Qualifiers that shape an axiom.
const LOGICAL_QUALIFIERS: [&str; 7] =
    ["gci_relation", "gci_filler", "cardinality", "minCardinality", "maxCardinality", "all_only", "all_some"];

fn property_of(tag: &str) -> String {
    let (namespace, local) = match tag {
        "name" => return rdfs::LABEL.into(),
        "comment" | "remark" => return rdfs::COMMENT.into(),
        "is_obsolete" => return owl::DEPRECATED.into(),
        "def" => (obo::NS, "IAO_0000115"),
        "replaced_by" => (obo::NS, "IAO_0100001"),
        "expand_expression_to" => (obo::NS, "IAO_0000424"),
        "expand_assertion_to" => (obo::NS, "IAO_0000425"),
        "is_anti_symmetric" => (obo::NS, "IAO_0000427"),
        "xref" => (obo_in_owl::NS, "hasDbXref"),
        "alt_id" => (obo_in_owl::NS, "hasAlternativeId"),
        "namespace" => (obo_in_owl::NS, "hasOBONamespace"),
        "subset" => (obo_in_owl::NS, "inSubset"),
        "format-version" => (obo_in_owl::NS, "hasOBOFormatVersion"),
        "subsetdef" => (obo_in_owl::NS, "SubsetProperty"),
        "synonymtypedef" => (obo_in_owl::NS, "SynonymTypeProperty"),
        "synonym_type" => (obo_in_owl::NS, "hasSynonymType"),
        "scope" => (obo_in_owl::NS, "hasScope"),
        "EXACT" => (obo_in_owl::NS, "hasExactSynonym"),
        "BROAD" => (obo_in_owl::NS, "hasBroadSynonym"),
        "NARROW" => (obo_in_owl::NS, "hasNarrowSynonym"),
        "RELATED" => (obo_in_owl::NS, "hasRelatedSynonym"),
        other => (obo_in_owl::NS, other),
    };
    clean_iri(&[namespace, local].concat()).into()
}

/// `id "description"`
fn xref(text: &str, line: u32) -> Annotation {
    let (id, description) = text.split_at(text.find(" \"").unwrap_or(text.len()));
    let mut xref = Annotation::new(&property_of("xref"), Term::string(unescape(id.trim())), line);
    xref.annotations
        .extend(quoted(description.trim()).map(|(text, _)| Annotation::new(rdfs::LABEL, Term::string(text), line)));
    xref
}

impl<'a> Reader<'a> {
    pub(super) fn qualifiers(&mut self, clause: &Clause<'a>) -> Vec<Annotation> {
        let plain = clause.qualifiers.iter().filter(|(key, _)| !LOGICAL_QUALIFIERS.contains(key));
        let annotation = |&(key, ref value): &(&'a str, std::borrow::Cow<str>)| {
            let property = if key.contains(':') { self.iri(key).to_string() } else { property_of(key) };
            Annotation::new(&property, Term::string(&**value), clause.line)
        };
        plain.map(annotation).collect()
    }

    pub(super) fn annotation(&mut self, clause: &Clause<'a>) -> Result<Annotation, Fault> {
        let Clause { tag, value, line, .. } = *clause;
        let needs = |what: &str| Fault::new(format!("{tag} needs {what}")).near(line);
        let mut annotation = match tag {
            "xref" => xref(value, line),
            "def" | "synonym" | "expand_expression_to" | "expand_assertion_to" => {
                let (text, rest) = quoted(value).ok_or_else(|| needs("a quoted text"))?;
                let (words, xrefs) = rest.split_once('[').unwrap_or((rest, ""));
                let words = split(words, b' ');
                let property = property_of(if tag == "synonym" { words.first().unwrap_or(&"RELATED") } else { tag });
                let mut annotation = Annotation::new(&property, Term::string(text), line);
                let kind =
                    words.get(1).map(|kind| Annotation::new(&property_of("synonym_type"), self.name(kind), line));
                let xrefs =
                    split(xrefs.strip_suffix(']').unwrap_or(xrefs), b',').into_iter().map(|text| xref(text, line));
                annotation.annotations.extend(kind.into_iter().chain(xrefs));
                annotation
            }
            "property_value" | "relationship" => {
                let (property, rest) = value.split_once(' ').ok_or_else(|| needs("a property and a value"))?;
                let rest = rest.trim();
                let value = match quoted(rest).or_else(|| rest.split_once(' ').map(|(text, rest)| (text.into(), rest)))
                {
                    Some((text, "" | "xsd:string")) => Term::string(text),
                    Some((text, datatype)) => Term::typed(text, &self.iri(datatype)),
                    None => self.name(rest),
                };
                Annotation::new(&self.iri(property), value, line)
            }
            "subset" | "replaced_by" => Annotation::new(&property_of(tag), self.name(value), line),
            _ if tag.starts_with("is_") && matches!(value, "true" | "false") => {
                Annotation::new(&property_of(tag), Term::typed(value, xsd::BOOLEAN), line)
            }
            _ => Annotation::new(&property_of(tag), Term::string(unescape(value)), line),
        };
        annotation.annotations.extend(self.qualifiers(clause));
        Ok(annotation)
    }

    /// A `subsetdef` or a `synonymtypedef`.
    pub(super) fn define_tag(&mut self, clause: &Clause<'a>) {
        let (id, rest) = clause.value.split_once(' ').unwrap_or((clause.value, ""));
        let (subject, line) = (self.name(id), clause.line);
        self.state(Term::declaration(AnnotationProperty, subject.clone()), Vec::new(), line);
        let inclusion = Term::Node(SubAnnotationPropertyOf, vec![subject.clone(), Term::iri(&property_of(clause.tag))]);
        self.state(inclusion, Vec::new(), line);
        let Some((text, scope)) = quoted(rest.trim()) else { return };
        let property = if clause.tag == "subsetdef" { rdfs::COMMENT } else { rdfs::LABEL };
        let scope =
            (!scope.is_empty()).then(|| Annotation::new(&property_of("scope"), Term::iri(&property_of(scope)), line));
        for annotation in [Annotation::new(property, Term::string(text), line)].into_iter().chain(scope) {
            self.document.statements.push(Statement::assertion(subject.clone(), annotation));
        }
    }
}
