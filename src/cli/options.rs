//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::Console;
use crate::bounds::Method;
use crate::error::{Fault, Result};
use crate::job::{Job, OnConflict};
use crate::kb::{Event, Kb};
use crate::load::{self, Input, Loaded};
use crate::syntax::bytes;
use crate::write::atomic;

fn prefix(text: &str) -> Result<(String, String), String> {
    let pair = text
        .split_once([':', '='])
        .map(|(name, iri)| (name.trim(), iri.trim_start_matches('=').trim().trim_matches(['<', '>'])));
    pair.filter(|(_, iri)| iri.contains(':'))
        .map(|(name, iri)| (name.into(), iri.into()))
        .ok_or("expected \"ex: http://example.org/\"".into())
}

fn fraction(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|&number| number > 0.0 && number < 1.0).ok_or("expected a number between 0 and 1".into())
}

/// How input is read. `batch` passes these on.
#[derive(Args)]
pub struct Reading {
    /// Go on without an import that cannot be found
    #[arg(long)]
    ignore_missing_imports: bool,
    /// A prefix for the names in queries and tables, as "ex: http://example.org/"
    #[arg(long, value_name = "PREFIX", value_parser = prefix)]
    prefix: Vec<(String, String)>,
    /// Another annotation property to read as ep:probability: an IRI, a CURIE, or the name of an OBO qualifier
    #[arg(long, value_name = "IRI")]
    probability_property: Vec<String>,
    /// Widen the counts of an HPOA table to Wilson intervals at this level, such as 0.95
    #[arg(long, value_name = "LEVEL", value_parser = fraction)]
    confidence: Option<f64>,
    /// Refuse axioms that are outside the language
    #[arg(long)]
    strict: bool,
}

impl Reading {
    pub fn arguments(&self) -> Vec<String> {
        let switches = [("--ignore-missing-imports", self.ignore_missing_imports), ("--strict", self.strict)];
        let switches = switches.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.to_owned());
        let prefixes = self.prefix.iter().map(|(name, iri)| format!("--prefix={name}: {iri}"));
        let properties = self.probability_property.iter().map(|property| format!("--probability-property={property}"));
        switches
            .chain(prefixes)
            .chain(properties)
            .chain(self.confidence.map(|level| format!("--confidence={level}")))
            .collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Inputs {
    /// An ontology in any syntax, gzipped or not; - for stdin. Several are merged, and the first is written back
    #[arg(short, long, value_name = "ONTOLOGY", required = true)]
    input: Vec<PathBuf>,
    /// A table of probabilities: axioms, triples, SSSOM or HPOA
    #[arg(short, long, value_name = "TABLE")]
    probabilities: Vec<PathBuf>,
    /// The XML catalog that locates imports [default: catalog-v001.xml beside the ontology]
    #[arg(long, value_name = "FILE")]
    catalog: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// List the axioms that are outside the language, with their places
    #[arg(long)]
    list_unused: bool,
}

impl Inputs {
    pub fn first(&self) -> &Path {
        &self.input[0]
    }

    pub fn load(&self, will_write: bool, console: &Console) -> Result<Loaded> {
        if self.input.iter().chain(&self.probabilities).filter(|path| bytes::is_stdin(path)).count() > 1 {
            return Err(Fault::new("only one input can come from stdin").into());
        }
        console.monitor.phase("load", 0);
        let options = load::Options {
            more_ontologies: self.input[1..].to_vec(),
            tables: self.probabilities.clone(),
            catalog: self.catalog.clone(),
            ignore_missing_imports: self.reading.ignore_missing_imports,
            prefixes: self.reading.prefix.clone(),
            probability_properties: self.reading.probability_property.clone(),
            confidence: self.reading.confidence,
            is_read_only: !will_write,
        };
        let loaded = load::load(Input::File(self.first()), &options)?;
        loaded.warnings.iter().for_each(|warning| console.warn(warning));
        for (axiom, text) in loaded.kb.outside().filter(|_| self.list_unused) {
            console.warn(&format!(
                "{}: not used: {}",
                loaded.kb.place(loaded.kb.origin(axiom)),
                super::render::printable(text)
            ));
        }
        Ok(loaded)
    }

    pub fn job<'a>(&self, kb: &'a Kb, console: &Console) -> Job<'a> {
        Job {
            is_strict: self.reading.strict,
            explains_conflicts: false,
            monitor: console.monitor.clone(),
            ..Job::new(kb)
        }
    }
}

/// Refuses outputs that would overwrite an input or each other, or that cannot be written, before any work is done.
pub fn check_outputs<'a>(outputs: impl IntoIterator<Item = &'a PathBuf>, inputs: &[PathBuf]) -> Result<()> {
    let mut earlier: Vec<&PathBuf> = Vec::new();
    for output in outputs {
        let refuse = |cause: &str| Err(Fault::new(cause).in_file(output.display()));
        if earlier.iter().any(|other| {
            std::path::absolute(other).ok() == std::path::absolute(output).ok() || load::is_same_file(other, output)
        }) {
            return refuse("two outputs have this name");
        }
        if !atomic::is_stdout(output) && inputs.iter().any(|input| load::is_same_file(input, output)) {
            return refuse("this output would overwrite an input");
        }
        if output.is_dir() || output.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            return refuse(if output.is_dir() { "this is a directory" } else { "its directory does not exist" });
        }
        earlier.push(output);
    }
    Ok(())
}

pub fn parse_query(text: &str, loaded: &mut Loaded, console: &Console) -> Result<Event, Fault> {
    let (event, fresh) = load::query::parse(text, &mut loaded.kb, &loaded.vocabulary)?;
    fresh
        .iter()
        .for_each(|iri| console.warn(&format!("<{iri}> is unknown to the ontology, and is taken as a fresh name")));
    Ok(event)
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodName {
    /// Closed forms where the structure allows, else column generation
    Auto,
    /// Column generation with no shortcut
    Columns,
    /// The two algorithms of Finger's paper; its bounds are outer
    Bisection,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// The solver
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// How near bisection comes to each bound
    #[arg(long, value_name = "EPSILON", default_value = "0.000001", value_parser = fraction)]
    precision: f64,
}

impl Solving {
    pub fn method(&self) -> Method {
        match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Columns => Method::Columns,
            MethodName::Bisection => Method::Bisection(self.precision),
        }
    }

    /// The method, for a flag that needs a distribution or a ratio, which bisection does not give.
    pub fn method_for(&self, flag: &str) -> Result<Method> {
        let refusal =
            || Fault::new(format!("{flag} does not work with --method bisection")).help("use auto or columns").into();
        if self.method == MethodName::Bisection { Err(refusal()) } else { Ok(self.method()) }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Policy {
    /// Name the conflicts, and exit with 1
    Fail,
    /// Go on without the constraints of the unsatisfiable parts
    Skip,
    /// Widen their constraints by the least total amount
    Relax,
}

#[derive(Args)]
pub struct Conflicts {
    /// What to do if the probabilities cannot all hold
    #[arg(long, value_enum, default_value = "fail", value_name = "POLICY")]
    on_conflict: Policy,
}

impl Conflicts {
    pub fn policy(&self) -> OnConflict {
        match self.on_conflict {
            Policy::Fail => OnConflict::Fail,
            Policy::Skip => OnConflict::Skip,
            Policy::Relax => OnConflict::Relax,
        }
    }

    pub fn skips(&self) -> bool {
        self.on_conflict == Policy::Skip
    }

    pub fn argument(&self) -> String {
        format!("--on-conflict={}", value_name(&self.on_conflict))
    }
}

pub fn value_name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}
