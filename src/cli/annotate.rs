//! `elprob annotate`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Conflicts, Solving, check_outputs, value_name};
use super::{Exit, render};
use crate::annotate::Selection;
use crate::error::{Fault, Result};
use crate::load::{Loaded, is_same_file};
use crate::reasoner::Job;
use crate::write::report::{Format, Report};
use crate::write::{Output, atomic, json, syntax_for};

/// Write the tightest bounds into an ontology, a report, or a table on stdout
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob annotate -i ontologies/dengue.ttl
  elprob annotate -i edit.owl -p frequencies.tsv -o release.owl --report bounds.html
  elprob annotate -i hp.obo -p phenotype.hpoa --on-conflict skip --report bounds.tsv")]
pub struct Annotate {
    /// The ontology with its bounds, in the syntax that the extension names; it may be the input, or - for stdout
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The syntax of the output: owl (RDF/XML), ttl, nt, owx, ofn or omn
    #[arg(short, long, requires = "output")]
    format: Option<String>,
    /// A report of the bounds: .tsv, .json or .html. It may be given more than once
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// The counts of the run, and the files that it read, as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// Do only the I-th of N shares of the subjects, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1", hide_default_value = true)]
    shard: (usize, usize),
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    solving: Solving,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Infer {
    /// A SubClassOf B
    Subclass,
    /// a Type B
    Type,
    /// A SubClassOf r some B, a Type r some B, and a r b
    Relation,
    /// Only the stated axioms
    None,
}

/// What is annotated. `batch` passes these on.
#[derive(Args)]
pub struct Choices {
    /// The shapes of axioms to infer
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "subclass,type,relation",
        value_name = "SHAPES"
    )]
    infer: Vec<Infer>,
    /// Keep the rows that follow from another by the certain hierarchy
    #[arg(long)]
    redundant: bool,
    /// Write the bounds as an ontology of their own, without the input's axioms
    #[arg(long, requires = "output")]
    only_bounds: bool,
    /// Add one number within each pair of bounds. Unlike them, it assumes independence
    #[arg(long)]
    estimate: bool,
    #[command(flatten)]
    conflicts: Conflicts,
    #[command(flatten)]
    assumptions: Assumptions,
}

impl Choices {
    pub fn arguments(&self) -> Vec<String> {
        let infer = format!(
            "--infer={}",
            self.infer
                .iter()
                .map(value_name)
                .collect::<Vec<_>>()
                .join(",")
        );
        let switches = [
            ("--redundant", self.redundant),
            ("--only-bounds", self.only_bounds),
            ("--estimate", self.estimate),
        ];
        let switches = switches
            .into_iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(flag, _)| flag.to_owned());
        switches
            .chain([infer, self.conflicts.argument()])
            .chain(self.assumptions.arguments())
            .collect()
    }
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers = text
        .split_once('/')
        .and_then(|(own, all)| own.parse::<usize>().ok().zip(all.parse().ok()));
    numbers
        .filter(|(own, all)| (1..=*all).contains(own))
        .map(|(own, all)| (own - 1, all))
        .ok_or("expected I/N with I from 1 to N".into())
}

impl Annotate {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let Choices {
            infer,
            redundant,
            only_bounds,
            estimate,
            conflicts,
            assumptions,
        } = &self.choices;
        let formats = self
            .report
            .iter()
            .map(|path| Format::of(path))
            .collect::<Result<Vec<_>>>()?;
        let mut loaded = self
            .inputs
            .load(self.output.is_some() && !only_bounds, console)?;
        assumptions.state(&mut loaded, console)?;
        let Loaded {
            kb,
            source,
            introduced,
            paths,
            ..
        } = &loaded;
        let syntax = self
            .output
            .as_ref()
            .map(|path| syntax_for(path, self.format.as_deref(), source))
            .transpose()?;
        let in_place = self.output.as_ref().filter(|path| {
            !only_bounds && !atomic::is_stdout(path) && is_same_file(path, self.inputs.first())
        });
        check_outputs(
            self.output
                .iter()
                .filter(|_| in_place.is_none())
                .chain(&self.report)
                .chain(&self.summary),
            paths,
        )?;
        if let Some(path) =
            in_place.filter(|_| source.unread > 0 && syntax.is_some_and(|syntax| !syntax.is_rdf()))
        {
            return Err(
                Fault::new("converting in place would lose its unread triples")
                    .help("name another output")
                    .in_file(path.display()),
            );
        }

        if infer.contains(&Infer::None) && infer.len() > 1 {
            console.warn("--infer none has no effect beside other shapes");
        }
        if *redundant && infer[..] == [Infer::None] {
            console.warn("--redundant has no effect with --infer none");
        }
        let [subclass, types, relations] =
            [Infer::Subclass, Infer::Type, Infer::Relation].map(|shape| infer.contains(&shape));
        let explains_conflicts = formats.iter().any(|&format| format != Format::Tsv);
        let job = Job {
            method: self.solving.method(console),
            on_conflict: conflicts.policy(),
            explains_conflicts,
            wants_estimates: *estimate,
            wants_support: formats.contains(&Format::Html),
            ..self.inputs.job(kb, console)
        };
        let (rows, mut notes) = job.annotate(Selection {
            subclass,
            types,
            relations,
            redundant: *redundant,
            shard: self.shard,
        })?;

        console.monitor.phase("write", 0);
        let mut staged = Vec::new();
        if let Some((path, syntax)) = self.output.as_ref().zip(syntax) {
            let output = Output {
                kb,
                source,
                introduced,
                rows: &rows,
                syntax,
                is_only_bounds: *only_bounds,
            };
            notes.warnings.extend(output.caveats());
            staged.push(atomic::stage(path, |sink| output.write(sink))?);
        }
        let report = Report::new(kb, &rows, &notes);
        for (path, format) in self.report.iter().zip(formats) {
            staged.push(atomic::stage(path, |sink| report.write(format, sink))?);
        }
        if staged.is_empty() {
            console.end_progress();
            atomic::print(|sink| render::rows(kb, &rows, sink))?;
        }
        if let Some(path) = &self.summary {
            let files: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
            staged.push(atomic::stage_json(
                path,
                &json::merged(json!(notes.summary), json!({ "files": files })),
            )?);
        }
        staged.into_iter().try_for_each(atomic::Staged::commit)?;
        let exit = console.conclude(&notes, conflicts.skips());
        // The process is about to end, and freeing millions of small things takes a while.
        std::mem::forget((rows, loaded));
        Ok(exit)
    }
}
