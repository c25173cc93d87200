//! The `meta` objects of OBO Graphs, as annotations.

use super::Reader;
use super::model::{Meta, Scalar, Value};
use crate::owl::vocab::{obo_in_owl, owl, rdfs, xsd};
use crate::owl::{Annotation, Term};
use crate::syntax::Purpose;
use crate::syntax::obo::property_of;

impl Reader<'_> {
    /// `line` is that of what they annotate.
    pub(super) fn annotations(
        &self,
        meta: Option<&Meta>,
        purpose: Purpose,
        line: u32,
    ) -> Vec<Annotation> {
        let Some(meta) = meta else { return Vec::new() };
        let mut all = Vec::new();

        let tagged = [
            ("def", meta.definition.as_slice()),
            ("xref", &meta.xrefs.0),
            ("RELATED", &meta.synonyms.0),
        ];
        for (tag, values) in tagged.into_iter().filter(|(_, values)| !values.is_empty()) {
            let usual = property_of(tag);
            for value in values {
                let own = value
                    .pred
                    .as_ref()
                    .filter(|_| tag == "RELATED")
                    .map(|pred| self.property(&pred.0));
                let property = own.as_deref().unwrap_or(&usual);
                if purpose.wants(property) {
                    all.extend(self.annotation(property, value, line));
                }
            }
        }

        for value in &meta.basic_property_values.0 {
            let Some(pred) = &value.pred else { continue };
            let property = self.property(&pred.0);
            if purpose.wants(&property) || value.meta.is_some() {
                all.extend(self.annotation(&property, value, self.line(pred).unwrap_or(line)));
            }
        }

        let mut add = |property: &str, value| all.push(Annotation::new(property, value, line));
        for comment in &meta.comments.0 {
            if purpose.wants(rdfs::COMMENT) {
                add(rdfs::COMMENT, Term::string(&*comment.0));
            }
        }
        for subset in &meta.subsets.0 {
            let property = property_of("subset");
            if purpose.wants(&property) {
                add(&property, self.name(subset));
            }
        }
        if meta.deprecated == Some(true) {
            add(owl::DEPRECATED, Term::typed("true", xsd::BOOLEAN));
        }
        all
    }

    /// A bare name, such as `hasExactSynonym`, is one of OBO's.
    fn property(&self, pred: &str) -> String {
        self.document
            .prefixes
            .expand_obo_id(pred)
            .unwrap_or_else(|| [obo_in_owl::NS, pred].concat())
    }

    fn annotation(&self, property: &str, value: &Value, line: u32) -> Option<Annotation> {
        // The format writes IRIs and literals alike.
        let is_iri = |text: &str| {
            text.starts_with("http://purl.obolibrary.org/") && !text.contains(char::is_whitespace)
        };
        let term = match value.val.as_ref()? {
            Scalar::Text(text) if is_iri(&text.0) && value.pred.is_some() => Term::iri(&text.0),
            Scalar::Text(text) => Term::string(&*text.0),
            Scalar::Number(number) => Term::string(number.to_string()),
            Scalar::Truth(truth) => Term::typed(truth.to_string(), xsd::BOOLEAN),
        };

        let mut annotations = self.annotations(value.meta.as_deref(), Purpose::Writing, line);
        let mut add =
            |tag, value| annotations.push(Annotation::new(&property_of(tag), value, line));
        for xref in &value.xrefs.0 {
            add("xref", Term::string(&*xref.0));
        }
        if let Some(kind) = &value.synonym_type
            && !kind.0.is_empty()
        {
            add("synonym_type", self.name(kind));
        }

        Some(Annotation {
            annotations,
            ..Annotation::new(&crate::owl::clean_iri(property), term, line)
        })
    }
}
