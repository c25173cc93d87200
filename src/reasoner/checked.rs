//! Whether the probabilities can all hold, to read or to write.

use std::sync::Arc;

use super::output::{Kind, check_paths, write_all};
use super::settle::Verdict;
use super::{KnowledgeBase, Outcome, Output};
use crate::certificate::Certificate;
use crate::error::Result;
use crate::findings::Conflict;
use crate::write::atomic::{self, Staged};
use crate::write::report::{Format, Report, tsv};
use crate::write::{json, text};

/// What [`Reasoner::checked`](crate::Reasoner::checked) found.
pub struct Checked<'a> {
    pub(super) kb: &'a KnowledgeBase,
    pub(super) verdict: Arc<Verdict>,
}

impl Checked<'_> {
    /// None if a limit left it open.
    pub fn is_satisfiable(&self) -> Option<bool> {
        (!self.verdict.outcome.summary.undecided).then_some(self.conflicts().is_empty())
    }

    /// A minimal conflict for each unsatisfiable part, the worst first.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.verdict.conflicts
    }

    /// How the call ended.
    pub fn outcome(&self) -> &Outcome {
        &self.verdict.outcome
    }

    /// What `elprob check --json` prints.
    pub fn to_json(&self) -> String {
        json::verdict(self.is_satisfiable(), self.conflicts()).to_string()
    }

    /// Writes text, JSON, reports and a certificate. Beside a report, the text is just the verdict.
    pub fn write(&self, outputs: &[Output]) -> Result<Outcome> {
        check_paths(&self.kb.loaded, outputs)?;
        let mut outcome = self.verdict.outcome.clone();
        let has_report = outputs.iter().any(|output| output.kind == Kind::Report);
        let listed = if has_report { &[] } else { self.conflicts() };

        write_all(outputs, |output| {
            let path = &output.path;
            let json = || {
                atomic::stage_json(
                    path,
                    &json::verdict(self.is_satisfiable(), self.conflicts()),
                )
            };
            let staged = match output.kind {
                Kind::Certificate => {
                    return stage_certificate(output, &self.verdict.certificate, &mut outcome);
                }
                Kind::Text => atomic::stage(path, |sink| {
                    writeln!(
                        sink,
                        "{}",
                        text::verdict(self.is_satisfiable(), self.conflicts(), &outcome.summary)
                    )?;
                    sink.write_all(text::conflicts(listed).as_bytes())
                }),
                Kind::Json => json(),
                Kind::Report => match Format::of(path)? {
                    Format::Json => json(),
                    Format::Tsv => {
                        atomic::stage(path, |sink| tsv::write_conflicts(self.conflicts(), sink))
                    }
                    Format::Html => {
                        let report = Report::new(&self.kb.loaded.kb, &[], &outcome.summary);
                        let report = Report {
                            conflicts: self.conflicts(),
                            ..report
                        };
                        atomic::stage(path, |sink| report.write(Format::Html, sink))
                    }
                },
                _ => Err(output.refusal("check")),
            };
            staged.map(Some)
        })?;
        Ok(outcome)
    }
}

pub(super) fn stage_certificate(
    output: &Output,
    certificate: &Option<Certificate>,
    outcome: &mut Outcome,
) -> Result<Option<Staged>> {
    if certificate.is_none() {
        let why =
            "a limit was reached first, or the certain axioms alone break --coherent or --distinct";
        outcome.warn(format!("no certificate was written: {why}"));
    }
    certificate
        .as_ref()
        .map(|certificate| atomic::stage_json(&output.path, certificate))
        .transpose()
}
