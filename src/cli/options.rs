//! The flags that several commands share.

use clap::{Args, ValueEnum};

use super::console::Console;
use super::inputs::{Inputs, fraction};
use crate::bounds::Method;
use crate::error::{Fault, Result};
use crate::kb::Coherence;
use crate::kb::{Event, Kb};
use crate::load::{self, Loaded};
use crate::reasoner::{Job, OnConflict};
pub use crate::write::atomic::check_outputs;

impl Inputs {
    pub fn job<'a>(&self, kb: &'a Kb, console: &Console) -> Job<'a> {
        Job {
            is_strict: self.is_strict(),
            explains_conflicts: false,
            warns_of_empty_classes: true,
            monitor: console.monitor.clone(),
            ..Job::new(kb)
        }
    }
}

pub fn parse_query(text: &str, loaded: &mut Loaded, console: &Console) -> Result<Event, Fault> {
    let (event, fresh) = load::query::parse(text, &mut loaded.kb, &loaded.vocabulary)?;
    fresh.iter().for_each(|iri| {
        console.warn(&format!(
            "<{iri}> is unknown to the ontology, and is taken as a fresh name"
        ))
    });
    Ok(event)
}

/// What curators take for granted.
#[derive(Args)]
pub struct Assumptions {
    /// State that every named class has an instance
    #[arg(long)]
    coherent: bool,
    /// State that no two classes with this prefix are equivalent, unless the certain axioms make them so
    #[arg(long, value_name = "PREFIX")]
    distinct: Vec<String>,
}

impl Assumptions {
    pub fn coherence(&self, loaded: &Loaded, console: &Console) -> Result<Coherence> {
        let coherence = loaded.coherence(self.coherent, &self.distinct)?;
        coherence
            .warnings(&loaded.kb)
            .iter()
            .for_each(|warning| console.warn(warning));
        Ok(coherence)
    }

    /// Adds them to the knowledge base as constraints. This comes after the queries are parsed.
    pub fn state(&self, loaded: &mut Loaded, console: &Console) -> Result<()> {
        self.coherence(loaded, console)?
            .state(&mut loaded.kb, &console.monitor)
    }

    pub fn arguments(&self) -> Vec<String> {
        let distinct = self
            .distinct
            .iter()
            .map(|prefix| format!("--distinct={prefix}"));
        self.coherent
            .then(|| "--coherent".into())
            .into_iter()
            .chain(distinct)
            .collect()
    }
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
    /// How near bisection comes to each bound [default: 0.000001]
    #[arg(long, value_name = "EPSILON", value_parser = fraction)]
    precision: Option<f64>,
}

impl Solving {
    pub fn method(&self, console: &Console) -> Method {
        if self.precision.is_some() && self.method != MethodName::Bisection {
            console.warn("--precision has no effect without --method bisection");
        }
        match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Columns => Method::Columns,
            MethodName::Bisection => Method::Bisection(self.precision.unwrap_or(1e-6)),
        }
    }

    /// The method, for a flag that needs a distribution or a ratio, which bisection does not give.
    pub fn method_for(&self, flag: &str, console: &Console) -> Result<Method> {
        let refusal = || {
            Fault::new(format!("{flag} does not work with --method bisection"))
                .help("use auto or columns")
                .into()
        };
        if self.method == MethodName::Bisection {
            Err(refusal())
        } else {
            Ok(self.method(console))
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Policy {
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
    value
        .to_possible_value()
        .map_or(String::new(), |value| value.get_name().into())
}
