//! Rows as annotation assertions, which no reasoner takes for facts.

use crate::findings::{Row, Status};
use crate::kb::{Entity, Kb, Name, Shape, Sort, Style};
use crate::owl::vocab::{EP_ROW_DETAILS, EP_ROWS, ep, rdfs, xsd};
use crate::owl::{Annotation, Construct, Statement, Term};

pub struct Annotator<'a> {
    pub kb: &'a Kb,
    /// The IRI of the file that the annotations are spliced into.
    pub location: Option<&'a str>,
}

impl Annotator<'_> {
    /// An IRI that was relative to the file stays so, since the output may lie elsewhere.
    fn term(&self, name: Name) -> Term {
        let iri = self.kb.names.iri(name);
        let relative = self.location.and_then(|file| {
            let fragment = iri.strip_prefix(file).filter(|rest| rest.starts_with('#'));
            fragment.or(iri.strip_prefix(file.trim_end_matches(|c| c != '/')).filter(|rest| !rest.contains(':')))
        });
        Term::Iri(relative.map_or(iri.clone(), Into::into))
    }

    /// The declarations that the rows need, and the labels of the individuals that a table introduced.
    pub fn preamble(&self, introduced: &[Name]) -> Vec<Statement> {
        let declare = |kind, iri| Statement::new(Term::declaration(kind, iri), Vec::new(), 0);
        let properties =
            EP_ROWS.iter().chain(&EP_ROW_DETAILS).map(|iri| declare(Construct::AnnotationProperty, Term::iri(iri)));
        let individual = |&name: &Name| {
            let label = self.kb.names.label(name).map(|label| Annotation::new(rdfs::LABEL, Term::string(label), 0));
            [declare(Construct::NamedIndividual, self.term(name))]
                .into_iter()
                .chain(label.map(|label| Statement::assertion(self.term(name), label)))
        };
        properties.chain(introduced.iter().flat_map(individual)).collect()
    }

    /// The assertion, and the kind of its subject.
    pub fn statement(&self, row: &Row) -> (Statement, Construct) {
        let names = &self.kb.names;
        let [lower, upper] = row.bounds.decimals().map(|decimal| Term::typed(decimal, xsd::DECIMAL));
        let mut details = vec![Annotation::new(ep::LOWER_BOUND, lower, 0), Annotation::new(ep::UPPER_BOUND, upper, 0)];
        if row.bounds.status != Status::Exact {
            details.push(Annotation::new(ep::STATUS, Term::string(row.bounds.status.name()), 0));
        }
        let (subject, kind, property, value) = match row
            .triple
            .filter(|triple| ![triple.subject, triple.object].iter().any(|&name| names.is_anonymous(name)))
        {
            Some(triple) => {
                details.extend(
                    triple.shape.property().map(|property| Annotation::new(ep::ON_PROPERTY, self.term(property), 0)),
                );
                let property = match triple.shape {
                    Shape::SubClassOf => ep::SUB_CLASS_OF,
                    Shape::Type => ep::TYPE,
                    _ => ep::RELATED,
                };
                let kind =
                    if let Entity::Class(_) = triple.left() { Construct::Class } else { Construct::NamedIndividual };
                (triple.subject, kind, property, self.term(triple.object))
            }
            None => {
                let axiom = row.axiom(self.kb);
                let topics = axiom.topics().into_iter().filter(|&name| !names.is_anonymous(name));
                let subject = topics.min_by_key(|&name| names.iri(name)).unwrap_or(Name::THING);
                let kinds = [(Sort::Class, Construct::Class), (Sort::Property, Construct::ObjectProperty)];
                let kind = kinds
                    .iter()
                    .find(|(sort, _)| names.is(subject, *sort))
                    .map_or(Construct::NamedIndividual, |(_, kind)| *kind);
                (subject, kind, ep::AXIOM, Term::string(self.kb.axiom_text(&axiom, Style::Functional)))
            }
        };
        (
            Statement::assertion(
                self.term(subject),
                Annotation { annotations: details, ..Annotation::new(property, value, 0) },
            ),
            kind,
        )
    }
}
