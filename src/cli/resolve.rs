//! `elprob resolve`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::Console;
use super::inputs::Inputs;
use super::options::Assumptions;
use super::query::with_json_conflicts;
use super::{Exit, render};
use crate::error::{Fault, Result};
use crate::independent::resolution::{Decision, POSTERIORS_ASSUME, Resolution, Ruling};
use crate::reasoner::{Job, OnConflict};
use crate::write::atomic::{self, check_outputs};
use crate::write::report::Format;
use crate::write::resolution::{Content, decimal, write_report};
use crate::write::sssom::is_sssom;

/// Choose the likeliest axioms that can hold together, with posteriors; this assumes independence
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob resolve -i ontologies/lungs.ofn -p ontologies/lungs.draft.tsv
  elprob resolve -i a.owl -i b.owl -p a-b.sssom.tsv --distinct A --distinct B --coherent --report review.html
  elprob resolve -i a.owl -i b.owl -p a-b.sssom.tsv --distinct A -o kept.sssom.tsv --rejected dropped.sssom.tsv
  elprob resolve -i logical.owl -p probs.ptable.tsv --prefixes prefixes.yaml --distinct DOID -o merged.owl")]
pub struct Resolve {
    /// The ontology with the accepted axioms asserted, or for a .sssom.tsv the mappings that are kept. It may be
    /// given more than once
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The syntax of the outputs, where their names do not say it: owl (RDF/XML), ttl, nt, owx, ofn, omn or sssom
    #[arg(short, long, requires = "output")]
    format: Option<String>,
    /// The mappings that are rejected, each with its reason, as SSSOM
    #[arg(long, value_name = "FILE")]
    rejected: Option<PathBuf>,
    /// A report of the decisions: .tsv, .json or .html. It may be given more than once
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// The confidences of mappings only rank them, as a matcher's do: only a conflict removes one
    #[arg(long)]
    scores: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    /// What to do if the probabilities of 0 and 1 cannot all hold
    #[arg(long, value_enum, default_value = "fail", value_name = "POLICY")]
    on_conflict: Policy,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Name the conflicts, and exit with 1
    Fail,
    /// Give up as few of them as can be
    #[value(alias = "skip")]
    Relax,
}

impl Resolve {
    pub fn run(mut self, console: &Console) -> Result<Exit> {
        self.inputs.has_scores = self.scores;
        let formats = self
            .report
            .iter()
            .map(|path| Format::of(path))
            .collect::<Result<Vec<_>>>()?;
        let outputs = || self.output.iter().chain(&self.rejected).chain(&self.report);
        if self.json && outputs().any(|path| atomic::is_stdout(path)) {
            return Err(Fault::new("--json and another output both go to stdout").into());
        }
        let loaded = self
            .inputs
            .load(self.output.iter().any(|path| !is_sssom(path)), console)?;
        let mut files = Vec::new();
        for path in &self.output {
            files.push((path, Content::kept(path, self.format.as_deref(), &loaded)?));
        }
        if let Some(path) = &self.rejected {
            files.push((path, Content::rejected(path, &loaded)?));
        }
        check_outputs(outputs(), &loaded.paths)?;
        let coherence = self.assumptions.coherence(&loaded, console)?;
        let on_conflict = match self.on_conflict {
            Policy::Fail => OnConflict::Fail,
            Policy::Relax => OnConflict::Relax,
        };
        let job = Job {
            on_conflict,
            ..self.inputs.job(&loaded.kb, console)
        };
        let (resolution, mut notes) =
            with_json_conflicts(job.resolve(&coherence, &loaded.vocabulary), self.json)?;

        console.monitor.phase("write", 0);
        console.end_progress();
        let mut staged = Vec::new();
        for (path, content) in files {
            let (file, caveats) = content.stage(path, &loaded, &resolution)?;
            staged.push(file);
            notes.warnings.extend(caveats);
        }
        for (path, format) in self.report.iter().zip(formats) {
            staged.push(atomic::stage(path, |sink| {
                write_report(&loaded, &resolution, format, sink)
            })?);
        }
        if self.json {
            atomic::print(|sink| write_report(&loaded, &resolution, Format::Json, sink))?;
        } else if staged.is_empty() {
            atomic::print(|sink| table(&resolution, sink))?;
        }
        staged.into_iter().try_for_each(atomic::Staged::commit)?;
        for warning in &notes.warnings {
            console.warn(warning);
        }
        console.tell(&format!(
            "{}; {}",
            render::summary(&notes.summary),
            summary(&resolution)
        ));
        Ok(if notes.is_unfinished {
            Exit::Unfinished
        } else {
            Exit::Done
        })
    }
}

/// The rows, then the reasons, which are too long for a column.
fn table(resolution: &Resolution, sink: &mut dyn Write) -> io::Result<()> {
    let cells = |row: &Ruling| {
        let (id, axiom) = (row.id.clone().unwrap_or_default(), row.axiom.label.clone());
        [
            row.decision.name().into(),
            decimal(Some(row.prior)),
            decimal(row.posterior),
            id,
            axiom,
        ]
    };
    let rows: Vec<_> = resolution.rows.iter().map(cells).collect();
    render::table(
        ["decision", "prior", "posterior", "id", "axiom"],
        &rows,
        sink,
    )?;
    for (row, reason) in resolution
        .rows
        .iter()
        .filter_map(|row| Some((row, row.reason.as_ref()?)))
    {
        writeln!(sink, "\nrejected {}", render::printable(&row.axiom.label))?;
        writeln!(sink, "  {}", render::printable(&reason.consequence))?;
        for (title, axioms) in [
            ("given the accepted", &reason.accepted),
            ("and the certain", &reason.certain),
        ] {
            for axiom in axioms {
                let title = if reason.accepted.is_empty() {
                    "given the certain"
                } else {
                    title
                };
                let line = format!("{title} {}  ({})", axiom.label, axiom.origins.join(", "));
                writeln!(sink, "    {}", render::printable(&line))?;
            }
        }
    }
    let (log_probability, status) = (resolution.log_probability, resolution.status());
    writeln!(
        sink,
        "\nlog probability {log_probability:.6} ({status}); {POSTERIORS_ASSUME}"
    )
}

fn summary(resolution: &Resolution) -> String {
    let decisions = [Decision::Accepted, Decision::Implied, Decision::Rejected];
    let counts = decisions.map(|decision| {
        format!(
            "{} {}",
            indicatif::HumanCount(resolution.count(decision) as u64),
            decision.name()
        )
    });
    format!(
        "{}, {}",
        counts.join(", "),
        render::count(resolution.groups.len(), "contested group")
    )
}
