//! Gives an ontology back with the axioms that `resolve` accepted.

use std::borrow::Cow;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::{anew, caveats, whole};
use crate::kb::{AxiomId, Kb, Name, Standing};
use crate::owl::vocab::{DECISIONS, ep};
use crate::owl::{Construct, Source, Statement, Syntax, Template};
use crate::syntax::{Base, Edition, block, entities, missing_declarations, stream};
use crate::write::annotations::{ACCEPTED, Annotator, fingerprint};

/// An uncertain axiom that is to be stated as a fact.
pub struct Assertion {
    pub axiom: AxiomId,
    pub posterior: Option<f64>,
    pub approximate_posterior: Option<f64>,
}

/// An ontology in which a reasoner sees the accepted axioms, and none of the rejected.
///
/// Its accepted axioms are facts to the next run, unless that makes them uncertain again, and so
/// decides them anew.
pub struct Decided<'a> {
    pub kb: &'a Kb,
    pub source: &'a Source,
    pub introduced: &'a [Name],
    pub accepted: &'a [Assertion],
    pub rejected: &'a [AxiomId],
    pub syntax: Syntax,
}

/// The statement without an earlier decision; None if nobody has annotated it otherwise, so that it
/// is ours alone.
fn undecided(statement: &Statement) -> Option<Statement> {
    let mut statement = statement.clone();
    statement.annotations.retain(|it| {
        !matches!(
            &*it.property,
            ep::DECISION | ep::POSTERIOR | ep::APPROXIMATE_POSTERIOR | ep::PIECE_OF
        )
    });
    (!statement.annotations.is_empty()).then_some(statement)
}

fn is_decision(statement: &Statement) -> bool {
    let mut annotations = statement.annotations.iter();
    annotations.any(|it| *it.property == *ep::DECISION)
}

/// What becomes of a statement of the input.
pub(super) enum Revision {
    Keep,
    /// It is an earlier decision, on an axiom that is decided anew.
    Drop,
    /// By the text of a rejected axiom, or by the axiom without an earlier decision.
    Replace(AxiomId, Statement),
}

impl Revision {
    pub(super) fn is_change(&self) -> bool {
        !matches!(self, Self::Keep)
    }
}

impl Decided<'_> {
    /// The axioms that the source itself states.
    fn stated(&self) -> FxHashSet<AxiomId> {
        let statements = self.source.document.statements.iter();
        self.kb
            .axioms_of(statements)
            .into_iter()
            .flatten()
            .collect()
    }

    /// The axiom that has the statement's `ep:id`. The statement may be only a piece of it.
    fn identified(&self, statement: &Statement) -> Option<AxiomId> {
        let mut annotations = statement.annotations.iter();
        let id = annotations.find(|it| *it.property == *ep::ID)?;
        self.kb.with_id(id.value.as_literal()?.text.trim())
    }

    pub(super) fn revisions(&self, statements: &[Statement]) -> Vec<Revision> {
        let kb = self.kb;
        let annotator = Annotator { kb, location: None };
        let rejected: FxHashSet<_> = self.rejected.iter().collect();

        let revise = |(statement, axiom): (&Statement, Option<AxiomId>)| {
            let Some(axiom) = self.identified(statement).or(axiom) else {
                return Revision::Keep;
            };
            let is_outdated = is_decision(statement) && kb.standing(axiom) == Standing::Uncertain;
            let is_rejected = rejected.contains(&axiom);
            if !is_outdated && !is_rejected {
                return Revision::Keep;
            }

            let left = if is_outdated {
                undecided(statement)
            } else {
                Some(statement.clone())
            };
            match left {
                None => Revision::Drop,
                Some(left) if is_rejected => {
                    Revision::Replace(axiom, annotator.rejection(axiom, &left))
                }
                Some(left) => Revision::Replace(axiom, left),
            }
        };
        let axioms = kb.axioms_of(statements.iter());
        statements.iter().zip(axioms).map(revise).collect()
    }

    fn edition(&self) -> Edition<'_> {
        let Self {
            kb, source, syntax, ..
        } = *self;
        let statements = &source.document.statements;
        let revisions = self.revisions(statements);

        let stated = self.stated();
        let states_rejected = self.rejected.iter().any(|axiom| stated.contains(axiom));
        let keeps_a_decision = statements
            .iter()
            .zip(&revisions)
            .any(|(statement, revision)| is_decision(statement) && !revision.is_change());
        let kept = if !revisions.iter().any(Revision::is_change) {
            Some(whole(kb, source, syntax))
        } else if states_rejected || keeps_a_decision {
            None
        } else {
            self.without_decisions()
        };

        let revised = statements.iter().zip(revisions);
        let revised = revised.filter_map(|(statement, revision)| match revision {
            Revision::Keep => Some(Cow::Borrowed(statement)),
            Revision::Drop => None,
            Revision::Replace(_, other) => Some(Cow::Owned(other)),
        });
        Edition {
            source,
            syntax,
            base: kept.unwrap_or_else(|| anew(kb, source, syntax, revised)),
        }
    }

    /// The text without the decisions of an earlier run, if they are all in a block that nobody has
    /// edited.
    fn without_decisions(&self) -> Option<Base<'_>> {
        let template = self
            .source
            .template
            .as_ref()
            .filter(|_| self.syntax == self.source.syntax)?;
        let block = block::find_intact(&template.text, DECISIONS, self.syntax)?;
        let text = [&template.text[..block.start], &template.text[block.end..]].concat();
        let values = [format!("\"{ACCEPTED}\""), format!(">{ACCEPTED}<")];
        let has_more = values.iter().any(|value| text.contains(value));
        (!has_more).then_some(Base::Text(Cow::Owned(Template {
            text,
            gap: block.start,
        })))
    }

    /// What the user should know about this way of writing.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = if self.syntax == Syntax::Obo {
            // Whatever fails here is reported by `write`.
            self.obo_caveats().unwrap_or_default()
        } else {
            let why_anew = "it states axioms that are rejected or decided anew";
            caveats(&self.edition(), why_anew)
        };

        let stated = self.stated();
        let is_imported = |&&axiom: &&AxiomId| {
            axiom.index() < self.source.axiom_count && !stated.contains(&axiom)
        };
        let count = self.rejected.iter().filter(is_imported).count();
        if count > 0 {
            caveats.push(format!(
                "rejected axioms that an import or another input states are still there: {count}"
            ));
        }
        caveats
    }

    pub fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        if self.syntax == Syntax::Obo {
            return self.write_obo(sink);
        }

        let edition = self.edition();
        let annotator = Annotator {
            kb: self.kb,
            location: edition.location(),
        };

        let assertions = self
            .accepted
            .iter()
            .filter_map(|it| annotator.acceptance(it));
        let mut assertions: Vec<_> = assertions.map(Cow::Owned).collect();
        if self.syntax.is_rdf() {
            // Under a mark of their own, so that they are not joined with the input's statement of
            // the same axiom.
            self.kb
                .mark_wholes(&mut assertions, |statement| !fingerprint(statement));
        }
        let assertions: Vec<_> = assertions.into_iter().map(Cow::into_owned).collect();

        // Declarations stand outside the block, and only where they are lacking, so a second run
        // changes nothing.
        let declarations = missing_declarations(
            entities(assertions.iter()),
            self.source.document.statements.iter(),
        );
        let preamble = annotator.introductions(declarations, self.introduced);

        edition.write(sink, |serialiser, emit| {
            if assertions.is_empty() {
                return Ok(());
            }
            for (statement, kind) in preamble {
                emit(&serialiser.addition(&annotator.relative(statement), kind, 0)?)?;
            }

            let render = |_, assertions: &[Statement]| {
                let addition = |it: &Statement| {
                    let relative = annotator.relative(it.clone());
                    serialiser.addition(&relative, Construct::Class, fingerprint(it))
                };
                assertions.iter().map(addition).collect()
            };
            block::write(DECISIONS, self.syntax, emit, |emit| {
                stream(&assertions, render, emit)
            })
        })
    }
}
