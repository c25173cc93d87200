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
}

/// An ontology in which a reasoner sees the accepted axioms, and none of the rejected.
///
/// Its accepted axioms are facts to the next run, unless that makes them uncertain again, and so decides them anew.
pub struct Decided<'a> {
    pub kb: &'a Kb,
    pub source: &'a Source,
    pub introduced: &'a [Name],
    pub accepted: &'a [Assertion],
    pub rejected: &'a [AxiomId],
    pub syntax: Syntax,
}

/// The statement without an earlier decision; None if nobody has annotated it otherwise, so that it is ours alone.
fn undecided(statement: &Statement) -> Option<Statement> {
    let mut statement = statement.clone();
    statement
        .annotations
        .retain(|it| !matches!(&*it.property, ep::DECISION | ep::POSTERIOR | ep::PIECE_OF));
    (!statement.annotations.is_empty()).then_some(statement)
}

impl Decided<'_> {
    fn edition(&self) -> Edition<'_> {
        let Self {
            kb, source, syntax, ..
        } = *self;
        let statements = &source.document.statements;
        let axioms = kb.axioms_of(statements.iter());
        let rejected: FxHashSet<_> = self.rejected.iter().collect();
        let is_rejected = |at: usize| axioms[at].is_some_and(|axiom| rejected.contains(&axiom));
        let is_decision = |at: usize| {
            statements[at]
                .annotations
                .iter()
                .any(|it| *it.property == *ep::DECISION)
        };
        let is_outdated = |at: usize| {
            is_decision(at)
                && axioms[at].is_some_and(|axiom| kb.standing(axiom) == Standing::Uncertain)
        };
        let all = || 0..statements.len();
        let kept = match (all().any(is_rejected), all().any(is_outdated)) {
            (false, false) => Some(whole(kb, source, syntax)),
            (false, true) if all().all(|at| !is_decision(at) || is_outdated(at)) => {
                self.without_decisions()
            }
            _ => None,
        };
        let annotator = Annotator { kb, location: None };
        let revise = |at: usize| {
            let statement = if is_outdated(at) {
                Cow::Owned(undecided(&statements[at])?)
            } else {
                Cow::Borrowed(&statements[at])
            };
            let rejection = axioms[at]
                .filter(|_| is_rejected(at))
                .map(|axiom| annotator.rejection(axiom, &statement));
            Some(rejection.map_or(statement, Cow::Owned))
        };
        let revised = all().filter_map(revise);
        Edition {
            source,
            syntax,
            base: kept.unwrap_or_else(|| anew(kb, source, syntax, revised)),
        }
    }

    /// The text without the decisions of an earlier run, if they are all in a block that nobody has edited.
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
        let mut caveats = caveats(
            &self.edition(),
            "it states axioms that are rejected or decided anew",
        );
        let stated: FxHashSet<_> = self
            .kb
            .axioms_of(self.source.document.statements.iter())
            .into_iter()
            .collect();
        let is_imported = |&&axiom: &&AxiomId| {
            axiom.index() < self.source.axiom_count && !stated.contains(&Some(axiom))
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
        let edition = self.edition();
        let annotator = Annotator {
            kb: self.kb,
            location: edition.location(),
        };
        let assertions = self
            .accepted
            .iter()
            .filter_map(|it| annotator.acceptance(it.axiom, it.posterior));
        let mut assertions: Vec<_> = assertions.map(Cow::Owned).collect();
        if self.syntax.is_rdf() {
            // Under a mark of their own, so that they are not joined with the input's statement of the same axiom.
            self.kb
                .mark_wholes(&mut assertions, |statement| !fingerprint(statement));
        }
        let assertions: Vec<_> = assertions.into_iter().map(Cow::into_owned).collect();
        // Declarations stand outside the block, and only where they are lacking, so a second run changes nothing.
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
                    serialiser.addition(
                        &annotator.relative(it.clone()),
                        Construct::Class,
                        fingerprint(it),
                    )
                };
                assertions.iter().map(addition).collect()
            };
            block::write(DECISIONS, self.syntax, emit, |emit| {
                stream(&assertions, render, emit)
            })
        })
    }
}
