//! The clauses and qualifiers of OBO that are annotations.

use std::sync::Arc;

use super::Reader;
use super::clause::{
    Clause, Qualifiers, broken_qualifiers, quoted, trailing_qualifiers, unescape, unquoted, words,
};
use crate::error::Fault;
use crate::owl::vocab::{obo, obo_in_owl, owl, rdfs, xsd};
use crate::owl::{Annotation, Term, clean_iri};

/// Qualifiers that shape an axiom.
const LOGICAL_QUALIFIERS: [&str; 7] = [
    "gci_relation",
    "gci_filler",
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_only",
    "all_some",
];

pub fn property_of(tag: &str) -> String {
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
        "EXACT" | "exact_synonym" => (obo_in_owl::NS, "hasExactSynonym"),
        "BROAD" | "broad_synonym" => (obo_in_owl::NS, "hasBroadSynonym"),
        "NARROW" | "narrow_synonym" => (obo_in_owl::NS, "hasNarrowSynonym"),
        "RELATED" | "related_synonym" => (obo_in_owl::NS, "hasRelatedSynonym"),
        other => (obo_in_owl::NS, other),
    };
    clean_iri(&[namespace, local].concat()).into()
}

/// The xrefs of a list. As in the OWL API, a comma with no space after it is part of an xref.
fn listed(list: &str) -> Vec<&str> {
    let mut xrefs = Vec::new();
    let mut start = 0;
    let mut is_qualified = false;

    for (at, byte) in unquoted(list) {
        match byte {
            b'{' | b'}' => is_qualified = byte == b'{',
            b',' if !is_qualified
                && (list[at + 1..].starts_with([' ', '\t'])
                    || list[..at].ends_with(['"', '}'])) =>
            {
                xrefs.push(list[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    xrefs.push(list[start..].trim());
    xrefs.retain(|xref| !xref.is_empty());
    xrefs
}

impl<'a> Reader<'a> {
    pub(super) fn property(&mut self, tag: &'a str) -> Arc<str> {
        self.properties
            .entry(tag)
            .or_insert_with(|| property_of(tag).into())
            .clone()
    }

    fn tagged(&mut self, tag: &'a str, value: Term, line: u32) -> Annotation {
        Annotation {
            property: self.property(tag),
            value,
            annotations: Vec::new(),
            line,
        }
    }

    pub(super) fn qualifiers(&mut self, qualifiers: &Qualifiers<'a>, line: u32) -> Vec<Annotation> {
        let mut annotations = Vec::new();
        for (key, value) in qualifiers
            .iter()
            .filter(|(key, _)| !LOGICAL_QUALIFIERS.contains(key))
        {
            let property = if key.contains(':') {
                self.iri(key)
            } else {
                self.property(key)
            };
            annotations.push(Annotation {
                property,
                value: Term::string(&**value),
                annotations: Vec::new(),
                line,
            });
        }
        annotations
    }

    pub(super) fn annotation(&mut self, clause: &Clause<'a>) -> Result<Annotation, Fault> {
        let Clause {
            tag, value, line, ..
        } = *clause;
        let mut annotation = match tag {
            "xref" => self.xref(value, line),
            "def" | "expand_expression_to" | "expand_assertion_to" => self.sourced_text(clause)?,
            "synonym" | "exact_synonym" | "broad_synonym" | "narrow_synonym"
            | "related_synonym" => self.sourced_text(clause)?,
            "property_value" | "relationship" => self.property_value(clause)?,
            "subset" | "replaced_by" => {
                let target = self.name(value);
                self.tagged(tag, target, line)
            }
            _ if tag.starts_with("is_") && matches!(value, "true" | "false") => {
                self.tagged(tag, Term::typed(value, xsd::BOOLEAN), line)
            }
            _ => self.tagged(tag, Term::string(unescape(value)), line),
        };
        annotation
            .annotations
            .extend(self.qualifiers(&clause.qualifiers, line));
        Ok(annotation)
    }

    /// `id "description"`
    fn xref(&mut self, text: &str, line: u32) -> Annotation {
        let start = text.find(" \"").or(text.find("\t\""));
        let (id, description) = text.split_at(start.unwrap_or(text.len()));
        let mut xref = self.tagged("xref", Term::string(unescape(id.trim())), line);
        let label = quoted(description.trim())
            .map(|(text, _)| self.tagged("name", Term::string(text), line));
        xref.annotations.extend(label);
        xref
    }

    /// `"text" SCOPE TYPE [xrefs]`
    fn sourced_text(&mut self, clause: &Clause<'a>) -> Result<Annotation, Fault> {
        let Clause {
            tag, value, line, ..
        } = *clause;
        let (text, rest) = quoted(value)
            .ok_or_else(|| Fault::new(format!("{tag} needs a quoted text")).near(line))?;
        let (before, list) = rest.split_once('[').unwrap_or((rest, ""));
        let before = words(before);

        let tag = if tag == "synonym" {
            before.first().unwrap_or(&"RELATED")
        } else {
            tag
        };
        let mut annotation = self.tagged(tag, Term::string(text), line);
        if let Some(kind) = before.get(1) {
            let kind = self.name(kind);
            annotation
                .annotations
                .push(self.tagged("synonym_type", kind, line));
        }

        for xref in listed(list.strip_suffix(']').unwrap_or(list)) {
            let brace = unquoted(xref)
                .find(|&(_, byte)| byte == b'{')
                .map_or(xref.len(), |(at, _)| at);
            let (xref, qualifiers) = match trailing_qualifiers(&xref[brace..]) {
                Some(qualifiers) => (xref[..brace].trim_end(), qualifiers),
                None if xref[brace..].contains("=\"") => return Err(broken_qualifiers().near(line)),
                None => (xref, Vec::new()),
            };
            annotation.annotations.push(self.xref(xref, line));
            // The OWL API gives them to the clause.
            annotation
                .annotations
                .extend(self.qualifiers(&qualifiers, line));
        }
        Ok(annotation)
    }

    /// `property id`, or `property "text" datatype`
    fn property_value(&mut self, clause: &Clause<'a>) -> Result<Annotation, Fault> {
        let Clause {
            tag, value, line, ..
        } = *clause;
        let no_value = || Fault::new(format!("{tag} needs a property and a value")).near(line);
        let (property, rest) = value.split_once([' ', '\t']).ok_or_else(no_value)?;
        let rest = rest.trim();

        let bare = || {
            rest.split_once([' ', '\t'])
                .map(|(text, datatype)| (unescape(text), datatype.trim()))
        };
        let value = match quoted(rest).or_else(bare) {
            Some((text, "" | "xsd:string")) => Term::string(text),
            Some((text, datatype)) => Term::typed(text, &self.iri(datatype)),
            None => self.name(rest),
        };
        Ok(Annotation {
            property: self.iri(property),
            value,
            annotations: Vec::new(),
            line,
        })
    }
}
