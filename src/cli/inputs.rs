//! The flags that say what is read, and how.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::Console;
use crate::error::{Fault, Result};
use crate::kb::{Kb, Ratio, number};
use crate::load::{self, Input, Loaded, SssomConfidence};
use crate::syntax::bytes;

fn prefix(text: &str) -> Result<(String, String), String> {
    let pair = text.split_once([':', '=']).map(|(name, iri)| {
        (
            name.trim(),
            iri.trim_start_matches('=').trim().trim_matches(['<', '>']),
        )
    });
    pair.filter(|(_, iri)| iri.contains(':'))
        .map(|(name, iri)| (name.into(), iri.into()))
        .ok_or("expected \"ex: http://example.org/\"".into())
}

pub fn fraction(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&number| number > 0.0 && number < 1.0)
        .ok_or("expected a number between 0 and 1".into())
}

fn probability(text: &str) -> Result<Ratio, String> {
    number::parse_probability(text).map_err(|fault| fault.0.cause)
}

#[derive(Clone, Copy, ValueEnum)]
enum ConfidenceReading {
    /// The mapping is at least that likely, as SSSOM specifies
    Minimum,
    /// The mapping is exactly that likely
    Exact,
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
    /// A YAML or JSON map of such prefixes, or a JSON-LD context
    #[arg(long, value_name = "FILE")]
    prefixes: Vec<PathBuf>,
    /// Another annotation property to read as ep:probability: an IRI, a CURIE, or the name of an OBO qualifier
    #[arg(long, value_name = "IRI")]
    probability_property: Vec<String>,
    /// Widen the counts of an HPOA table to Wilson intervals at this level, such as 0.95
    #[arg(long, value_name = "LEVEL", value_parser = fraction)]
    confidence: Option<f64>,
    /// What the confidence of an SSSOM mapping says [default: minimum]
    #[arg(long, value_enum, value_name = "READING")]
    sssom_confidence: Option<ConfidenceReading>,
    /// The confidence of an SSSOM mapping that has none [default: 1]
    #[arg(long, value_name = "NUMBER", value_parser = probability)]
    default_confidence: Option<Ratio>,
    /// Refuse axioms that are outside the language, and rows of tables that are not used
    #[arg(long)]
    strict: bool,
}

impl Reading {
    pub fn arguments(&self) -> Vec<String> {
        let switches = [
            ("--ignore-missing-imports", self.ignore_missing_imports),
            ("--strict", self.strict),
        ];
        let switches = switches
            .into_iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(flag, _)| flag.to_owned());
        let prefixes = self
            .prefix
            .iter()
            .map(|(name, iri)| format!("--prefix={name}: {iri}"));
        let properties = self
            .probability_property
            .iter()
            .map(|property| format!("--probability-property={property}"));
        let reading = self
            .sssom_confidence
            .and_then(|reading| reading.to_possible_value());
        switches
            .chain(prefixes)
            .chain(
                self.prefixes
                    .iter()
                    .map(|path| format!("--prefixes={}", path.display())),
            )
            .chain(properties)
            .chain(self.confidence.map(|level| format!("--confidence={level}")))
            .chain(reading.map(|reading| format!("--sssom-confidence={}", reading.get_name())))
            .chain(
                self.default_confidence
                    .iter()
                    .map(|value| format!("--default-confidence={value}")),
            )
            .collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Inputs {
    /// An ontology in any syntax, gzipped or not; - for stdin. Several are merged, and the first is written back
    #[arg(short, long, value_name = "ONTOLOGY", required = true)]
    input: Vec<PathBuf>,
    /// A table of probabilities: axioms, triples, SSSOM, HPOA or boomer's ptable
    #[arg(short, long, value_name = "TABLE")]
    probabilities: Vec<PathBuf>,
    /// The XML catalog that locates imports [default: catalog-v001.xml beside the ontology]
    #[arg(long, value_name = "FILE")]
    catalog: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// List the axioms that are outside the language and the rows that are not used, with their places
    #[arg(long)]
    list_unused: bool,
    #[arg(skip)]
    pub has_scores: bool,
}

impl Inputs {
    pub fn first(&self) -> &Path {
        &self.input[0]
    }

    fn options(&self, will_write: bool) -> load::Options {
        load::Options {
            more_ontologies: self.input[1..].to_vec(),
            tables: self.probabilities.clone(),
            catalog: self.catalog.clone(),
            ignore_missing_imports: self.reading.ignore_missing_imports,
            prefixes: self.reading.prefix.clone(),
            prefix_files: self.reading.prefixes.clone(),
            probability_properties: self.reading.probability_property.clone(),
            confidence: self.reading.confidence,
            sssom_confidence: self.reading.sssom_confidence.map(|reading| match reading {
                ConfidenceReading::Minimum => SssomConfidence::Minimum,
                ConfidenceReading::Exact => SssomConfidence::Exact,
            }),
            default_confidence: self.reading.default_confidence.clone(),
            is_strict: self.reading.strict,
            is_read_only: !will_write,
            has_scores: self.has_scores,
            ..Default::default()
        }
    }

    fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.input
            .iter()
            .chain(&self.probabilities)
            .chain(&self.reading.prefixes)
    }

    pub fn load(&self, will_write: bool, console: &Console) -> Result<Loaded> {
        self.load_with(&self.options(will_write), console)
    }

    /// For a certificate of release 0.1, which read tables in another way: today's reading if that `fits` it, and
    /// otherwise that release's. A pipe can be read only once, and so only in the old way.
    pub fn load_for_version_1(
        &self,
        fits: impl Fn(&Kb) -> bool,
        console: &Console,
    ) -> Result<Loaded> {
        let as_then = load::Options {
            is_as_in_version_1: true,
            ..self.options(false)
        };
        let loaded = if self.probabilities.is_empty() {
            return self.load(false, console);
        } else if self.files().all(|path| path.is_file()) {
            let today = self.load(false, console);
            if today.as_ref().is_ok_and(|today| fits(&today.kb)) {
                return today;
            }
            match load::load(Input::File(self.first()), &as_then) {
                Ok(loaded) if fits(&loaded.kb) => loaded,
                _ => return today,
            }
        } else {
            self.load_with(&as_then, console)?
        };
        console.warn("the tables are read as release 0.1 read them, for this certificate of version 1; issue it again");
        Ok(loaded)
    }

    fn load_with(&self, options: &load::Options, console: &Console) -> Result<Loaded> {
        if self.files().filter(|path| bytes::is_stdin(path)).count() > 1 {
            return Err(Fault::new("only one input can come from stdin").into());
        }
        console.monitor.phase("load", 0);
        let loaded = load::load(Input::File(self.first()), options)?;
        loaded
            .warnings
            .iter()
            .for_each(|warning| console.warn(warning));
        if self.list_unused {
            list_unused(&loaded, console);
        }
        Ok(loaded)
    }

    pub fn is_strict(&self) -> bool {
        self.reading.strict
    }
}

fn list_unused(
    Loaded {
        kb, unused_rows, ..
    }: &Loaded,
    console: &Console,
) {
    for (axiom, text) in kb.outside() {
        let fate = if kb.el_axioms(axiom).is_empty() {
            "not used"
        } else {
            "used in part"
        };
        console.warn(&format!(
            "{}: {fate}: {}",
            kb.place(kb.origin(axiom)),
            super::render::printable(text)
        ));
    }
    for row in unused_rows.iter().flat_map(|rows| rows.listed()) {
        console.warn(&row);
    }
}
