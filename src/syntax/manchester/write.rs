//! Writes Manchester syntax, with the OWL API's extensions for rules and for `SuperClassOf:`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::owl::Construct::{self, *};
use crate::owl::mapping::{
    BINARY_AXIOMS, CARDINALITIES, CHARACTERISTICS, ENTITIES, FACET_SIGNS, RESTRICTIONS, SET_AXIOMS,
};
use crate::owl::vocab::xsd;
use crate::owl::{Annotation, Document, Prefixes, Slot, Statement, Term};
use crate::syntax::contents::Contents;
use crate::syntax::functional;

/// Whether this is an inclusion with a name on neither side.
fn lacks_manchester_form(statement: &Statement) -> bool {
    statement.construct == SubClassOf
        && statement
            .arguments
            .iter()
            .all(|side| side.as_node().is_some())
}

/// The OWL API cannot read annotations on a rule, a declaration or a datatype, so they become comments.
fn has_annotations_as_comment(statement: &Statement) -> bool {
    matches!(
        statement.construct,
        DLSafeRule | Declaration | DatatypeDefinition
    ) && !statement.annotations.is_empty()
}

/// Whether the OWL API can read this axiom in no form, so that it is written as a comment.
fn is_only_a_comment(statement: &Statement) -> bool {
    let is_odd_atom = |atom: &Term| match atom.as_node() {
        Some((DataRangeAtom, [range, argument])) => {
            range.as_iri().is_none() || argument.as_literal().is_some()
        }
        _ => false,
    };
    let is_empty = |list: &Term| list.as_node().is_some_and(|(_, all)| all.is_empty());
    match (statement.construct, &statement.arguments[..]) {
        (HasKey, [class, keys @ ..]) => class.as_iri().is_none() || keys.iter().all(is_empty),
        (DisjointUnion | DatatypeDefinition, [subject, ..]) => subject.as_iri().is_none(),
        (DLSafeRule, sides) => {
            sides.iter().any(is_empty)
                || sides
                    .iter()
                    .filter_map(Term::as_node)
                    .any(|it| it.1.iter().any(is_odd_atom))
        }
        _ => false,
    }
}

/// What this syntax cannot say as the document does.
pub fn caveats(contents: &Contents) -> impl Iterator<Item = String> {
    let count = |is_affected: fn(&Statement) -> bool| {
        contents
            .iter()
            .filter(|statement| is_affected(statement))
            .count()
    };
    let caveats = [
        (
            count(lacks_manchester_form),
            "inclusions with a name on neither side; each C ⊑ D is written as C ≡ C ⊓ D",
        ),
        (
            count(has_annotations_as_comment),
            "annotated rules, declarations and datatypes; their annotations are written as comments",
        ),
        (
            count(is_only_a_comment),
            "keys, rules or definitions; they are written as comments",
        ),
    ];
    caveats
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("Manchester syntax has no form for {count} {what}"))
}

#[derive(Clone, Copy)]
struct Writer<'a>(&'a Prefixes);

impl Writer<'_> {
    fn joined(self, terms: &[Term], separator: &str) -> String {
        terms
            .iter()
            .map(|term| self.operand(term))
            .collect::<Vec<_>>()
            .join(separator)
    }

    /// An expression, in brackets unless it stands firm without.
    fn operand(self, term: &Term) -> String {
        match term.as_node() {
            Some((construct, _)) if matches!(construct.sort(), Slot::Class | Slot::DataRange) => {
                format!("({})", self.term(term))
            }
            _ => self.term(term),
        }
    }

    fn term(self, term: &Term) -> String {
        let Some((construct, all)) = term.as_node() else {
            return term.functional(self.0);
        };
        let is_either = |a: Construct, b: Construct| construct == a || construct == b;
        if let Some((.., word)) = RESTRICTIONS.iter().find(|row| is_either(row.0, row.1)) {
            return self.joined(all, &format!(" {word} "));
        }
        if let Some((.., word)) = CARDINALITIES.iter().find(|row| is_either(row.0, row.1)) {
            return format!(
                "{} {word} {} {}",
                self.term(&all[1]),
                self.term(&all[0]),
                self.joined(&all[2..], "")
            )
            .trim_end()
            .into();
        }
        match construct {
            ObjectIntersectionOf | DataIntersectionOf => self.joined(all, " and "),
            ObjectUnionOf | DataUnionOf => self.joined(all, " or "),
            ObjectComplementOf | DataComplementOf => format!("not {}", self.operand(&all[0])),
            ObjectOneOf | DataOneOf => format!("{{{}}}", self.joined(all, ", ")),
            ObjectHasSelf => format!("{} Self", self.term(&all[0])),
            ObjectInverseOf => format!("inverse ({})", self.term(&all[0])),
            ObjectPropertyChain => self.joined(all, " o "),
            DatatypeRestriction => {
                format!("{}[{}]", self.term(&all[0]), self.joined(&all[1..], ", "))
            }
            FacetRestriction => {
                let local = all[0]
                    .as_iri()
                    .and_then(|iri| iri.rsplit('#').next())
                    .unwrap_or_default();
                format!(
                    "{} {}",
                    FACET_SIGNS
                        .iter()
                        .find(|(_, name)| *name == local)
                        .map_or(local, |(sign, _)| sign),
                    self.term(&all[1])
                )
            }
            Variable => format!("?<{}>", all[0].as_iri().unwrap_or_default()),
            SameIndividualAtom => format!("SameAs({})", self.joined(all, ", ")),
            DifferentIndividualsAtom => format!("DifferentFrom({})", self.joined(all, ", ")),
            BuiltInAtom => format!("{}({})", self.value(&all[0]), self.joined(&all[1..], ", ")),
            _ if construct.sort() == Slot::Atom => {
                format!(
                    "{}({})",
                    self.operand(&all[0]),
                    self.joined(&all[1..], ", ")
                )
            }
            _ => self.joined(all, ", "),
        }
    }

    /// The OWL API takes a short name only for an entity, and the value of an annotation may be any IRI.
    fn value(self, value: &Term) -> String {
        value
            .as_iri()
            .map_or_else(|| self.term(value), |iri| format!("<{iri}>"))
    }

    /// `Annotations: … `, or nothing.
    fn annotations(self, annotations: &[Annotation]) -> String {
        let item = |a: &Annotation| {
            format!(
                "{}{} {}",
                self.annotations(&a.annotations),
                self.0.spell(&a.property),
                self.value(&a.value)
            )
        };
        if annotations.is_empty() {
            String::new()
        } else {
            format!(
                "Annotations: {} ",
                annotations.iter().map(item).collect::<Vec<_>>().join(", ")
            )
        }
    }

    fn title(self, kind: Construct, annotations: &str, subject: &Term) -> String {
        let keyword = ENTITIES
            .iter()
            .find(|row| row.0 == kind)
            .map_or("Class", |row| row.2);
        format!("{keyword}: {annotations}{}\n", self.term(subject))
    }

    /// The title of the statement's frame, and its section. `kind_of` tells what an annotated IRI is.
    fn place(
        self,
        statement: &Statement,
        kind_of: impl Fn(&Term) -> Construct,
    ) -> (String, String) {
        let (construct, all, annotations) = (
            statement.construct,
            &statement.arguments[..],
            self.annotations(&statement.annotations),
        );
        let comment =
            |text: &str| format!("    # {}\n", text.trim_end().replace(['\n', '\r'], " "));
        if is_only_a_comment(statement) {
            return (
                String::new(),
                comment(&functional::statement(statement, self.0)),
            );
        }
        if has_annotations_as_comment(statement) {
            let (title, section) = self.place(
                &Statement {
                    annotations: Vec::new(),
                    ..statement.clone()
                },
                kind_of,
            );
            return (title, section + &comment(&annotations));
        }
        let apart = |keyword: &str, text: String| {
            (format!("{keyword}: {annotations}{text}\n"), String::new())
        };
        let own_kind = construct.slot(0).and_then(Slot::entity).unwrap_or(Class);
        let (kind, subject, keyword, text) = match (construct, all) {
            (Declaration, [Term::Node(kind, entity)]) => {
                return (self.title(*kind, &annotations, &entity[0]), String::new());
            }
            (DLSafeRule, _) => return apart("Rule", self.joined(all, " -> ")),
            _ if lacks_manchester_form(statement) => {
                return apart(
                    "EquivalentClasses",
                    format!("{}, {}", self.term(&all[0]), self.joined(all, " and ")),
                );
            }
            (AnnotationAssertion, [property, subject, value]) => (
                kind_of(subject),
                subject,
                "Annotations",
                format!("{} {}", self.term(property), self.value(value)),
            ),
            (SubClassOf, [sub @ Term::Node(..), sup]) => {
                (Class, sup, "SuperClassOf", self.term(sub))
            }
            (SubObjectPropertyOf, [chain @ Term::Node(ObjectPropertyChain, _), sup]) => {
                (ObjectProperty, sup, "SubPropertyChain", self.term(chain))
            }
            (ClassAssertion, [class, individual]) => {
                (NamedIndividual, individual, "Types", self.term(class))
            }
            (DisjointUnion, [class, members @ ..]) => {
                (Class, class, "DisjointUnionOf", self.joined(members, ", "))
            }
            (HasKey, [class, Term::Node(_, objects), Term::Node(_, data)]) => (
                Class,
                class,
                "HasKey",
                self.joined(&[&objects[..], data].concat(), ", "),
            ),
            (_, [property, subject, object]) if construct.signature().0.len() == 3 => {
                let not = if matches!(
                    construct,
                    NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion
                ) {
                    "not "
                } else {
                    ""
                };
                (
                    NamedIndividual,
                    subject,
                    "Facts",
                    format!("{not}{} {}", self.term(property), self.term(object)),
                )
            }
            _ => match (
                SET_AXIOMS.iter().find(|row| row.0 == construct),
                CHARACTERISTICS.iter().find(|row| row.0 == construct),
            ) {
                (Some((_, keyword)), _) if all.len() != 2 || all[0].as_node().is_some() => {
                    return apart(keyword, self.joined(all, ", "));
                }
                (_, Some((.., word))) => (own_kind, &all[0], "Characteristics", word.to_string()),
                _ => {
                    let keyword = BINARY_AXIOMS
                        .iter()
                        .find(|row| row.0 == construct)
                        .expect("every other axiom relates two arguments")
                        .2;
                    let is_iri = construct.slot(1) == Some(Slot::Iri);
                    (
                        own_kind,
                        &all[0],
                        keyword,
                        if is_iri {
                            self.value(&all[1])
                        } else {
                            self.term(&all[1])
                        },
                    )
                }
            },
        };
        (
            self.title(kind, "", subject),
            format!("    {keyword}: {annotations}{text}\n"),
        )
    }
}

pub fn frame(statement: &Statement, kind: Construct, prefixes: &Prefixes) -> String {
    let (title, section) = Writer(prefixes).place(statement, |_| kind);
    title + &section
}

pub fn opening(document: &Document, prefixes: &Prefixes) -> String {
    let writer = Writer(prefixes);
    let mut text: String = prefixes
        .iter()
        .map(|(prefix, namespace)| format!("Prefix: {prefix}: <{namespace}>\n"))
        .collect();
    text += "\nOntology:";
    text.extend(
        document
            .iri
            .iter()
            .chain(&document.version)
            .map(|iri| format!(" <{iri}>")),
    );
    text.extend(
        document
            .imports
            .iter()
            .map(|(iri, _)| format!("\nImport: <{iri}>")),
    );
    text + &format!(
        "\n{}\n",
        writer.annotations(&document.annotations).trim_end()
    )
}

/// The anonymous individuals and the datatypes of literals.
fn hidden_entities(contents: &Contents) -> IndexSet<(Construct, Term)> {
    fn in_term(term: &Term, found: &mut IndexSet<(Construct, Term)>) {
        match term {
            Term::Blank(_) => _ = found.insert((NamedIndividual, term.clone())),
            Term::Literal(literal) => {
                let datatype = literal
                    .datatype
                    .clone()
                    .filter(|datatype| !datatype.starts_with(xsd::NS));
                found.extend(datatype.map(|datatype| (Datatype, Term::Iri(datatype))));
            }
            Term::Node(_, all) => all.iter().for_each(|inner| in_term(inner, found)),
            _ => {}
        }
    }
    fn in_annotations(annotations: &[Annotation], found: &mut IndexSet<(Construct, Term)>) {
        for annotation in annotations {
            in_term(&annotation.value, found);
            in_annotations(&annotation.annotations, found);
        }
    }
    let mut found = IndexSet::new();
    in_annotations(&contents.header.annotations, &mut found);
    for statement in contents.iter() {
        statement
            .arguments
            .iter()
            .for_each(|argument| in_term(argument, &mut found));
        in_annotations(&statement.annotations, &mut found);
    }
    found
}

pub fn frames(contents: &Contents, prefixes: &Prefixes) -> String {
    let writer = Writer(prefixes);
    // The OWL API reads only entities that have frames.
    let entities = contents.entities();
    let titles = entities.iter().map(|(kind, iri)| {
        (
            writer.title(*kind, "", &Term::Iri(iri.clone())),
            String::new(),
        )
    });
    let mut frames: IndexMap<_, _> = titles.collect();
    for (kind, subject) in hidden_entities(contents) {
        frames.entry(writer.title(kind, "", &subject)).or_default();
    }
    let kinds: FxHashMap<_, _> = entities
        .iter()
        .rev()
        .map(|(kind, iri)| (&**iri, *kind))
        .collect();
    for statement in contents.iter() {
        let (title, section) = writer.place(statement, |subject| {
            subject
                .as_iri()
                .and_then(|iri| kinds.get(iri))
                .copied()
                .unwrap_or(NamedIndividual)
        });
        *frames.entry(title).or_default() += &section;
    }
    frames
        .into_iter()
        .flat_map(|(title, sections)| [title, sections, "\n".into()])
        .collect()
}
