//! Gives an ontology back with its bounds, or with the axioms that `resolve` accepted.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashSet;

use super::annotations::{ACCEPTED, Annotator, fingerprint};
use super::atomic;
use crate::error::{Fault, Result, excerpt};
use crate::findings::Row;
use crate::kb::{AxiomId, Kb, Name, Standing};
use crate::owl::vocab::{BOUNDS, DECISIONS, ep};
use crate::owl::{Construct, Source, Statement, Syntax, Template};
use crate::syntax::{Base, Contents, Edition, block, entities, missing_declarations, stream};

/// The syntax to write: the one asked for, or the one that the extension names, or else the input's.
pub fn syntax_for(path: &Path, format: Option<&str>, source: &Source) -> Result<Syntax> {
    let extension = atomic::extension(path);
    // These extensions name no one syntax.
    let is_like_input = ["owl", "xml"].contains(&&*extension)
        && atomic::extension(Path::new(&source.name)) == extension;
    let unknown = |name| {
        Fault::new(format!("unknown format {}", excerpt(name)))
            .help("use owl, ttl, nt, owx, ofn or omn")
    };
    let asked = format
        .map(|name| Syntax::named(name).ok_or_else(|| unknown(name)))
        .transpose()?;
    let own = Some(source.syntax).filter(|&own| is_like_input && own.is_written());
    let cause = match asked
        .or(own)
        .or(Syntax::named(&extension))
        .unwrap_or(source.syntax)
    {
        Syntax::Obo => "elprob does not write OBO, which has no good place for bounds",
        Syntax::OboGraphs => "elprob does not write OBO Graphs, which cannot hold every axiom",
        syntax => return Ok(syntax),
    };
    let help = "name the output .owl, .ttl or .ofn, or write the bounds alone with --report or --only-bounds";
    Err(Fault::new(cause).help(help).into())
}

/// All of the source but its stale bounds, in the way that changes least.
fn whole<'a>(kb: &Kb, source: &'a Source, syntax: Syntax) -> Base<'a> {
    match (&source.template, &source.graph) {
        (Some(template), _) if syntax == source.syntax => Base::Text(Cow::Borrowed(template)),
        (_, Some(graph)) if syntax.is_rdf() => {
            let is_stale = graph.generated_triples(BOUNDS);
            Base::Triples(
                (0..graph.len())
                    .filter(|&triple| !is_stale[triple])
                    .collect(),
            )
        }
        _ => anew(
            kb,
            source,
            syntax,
            source.document.statements.iter().map(Cow::Borrowed),
        ),
    }
}

fn anew<'a>(
    kb: &Kb,
    source: &'a Source,
    syntax: Syntax,
    all: impl Iterator<Item = Cow<'a, Statement>>,
) -> Base<'a> {
    let mut statements: Vec<_> = all
        .filter(|statement| !BOUNDS.includes(statement))
        .collect();
    if syntax.is_rdf() {
        kb.mark_wholes(&mut statements, fingerprint);
    }
    Base::Statements(Contents {
        header: &source.document,
        statements,
    })
}

fn caveats(edition: &Edition, why_anew: &str) -> Vec<String> {
    let Edition {
        source,
        syntax,
        base,
    } = edition;
    let is_rewritten =
        *syntax == source.syntax && matches!(base, Base::Triples(_) | Base::Statements(_));
    let rewritten = format!(
        "{}: {why_anew}, so it is written anew, with all its content",
        source.name
    );
    is_rewritten
        .then_some(rewritten)
        .into_iter()
        .chain(edition.caveats())
        .collect()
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

impl Output<'_> {
    fn edition(&self) -> Edition<'_> {
        let Self {
            kb, source, syntax, ..
        } = *self;
        let iri = source
            .document
            .iri
            .as_ref()
            .map(|iri| format!("{}/bounds", iri.trim_end_matches(['#', '/'])));
        Edition {
            source,
            syntax,
            base: if self.is_only_bounds {
                Base::Nothing(iri)
            } else {
                whole(kb, source, syntax)
            },
        }
    }

    /// What the user should know about this way of writing.
    pub fn caveats(&self) -> Vec<String> {
        caveats(&self.edition(), "bounds cannot be spliced into this text")
    }

    pub fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        let edition = self.edition();
        let annotator = Annotator {
            kb: self.kb,
            location: edition.location(),
        };
        edition.write(sink, |serialiser, emit| {
            if self.rows.is_empty() {
                return Ok(());
            }
            block::write(BOUNDS.title, self.syntax, emit, |emit| {
                for (statement, kind) in annotator.preamble(self.rows, self.introduced) {
                    emit(&serialiser.addition(&statement, kind, 0)?)?;
                }
                let render = |start: usize, rows: &[Row]| {
                    let statements =
                        (start as u64..).zip(rows.iter().map(|row| annotator.statement(row)));
                    statements
                        .map(|(number, (statement, kind))| {
                            serialiser.addition(&statement, kind, number)
                        })
                        .collect()
                };
                stream(self.rows, render, emit)
            })
        })
    }
}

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
