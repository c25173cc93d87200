//! The flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::Console;
use super::inputs::{Inputs, fraction};
use crate::bounds::Method;
use crate::error::{Fault, Result};
use crate::job::{Job, OnConflict};
use crate::kb::{Event, Kb};
use crate::load::{self, Loaded};
use crate::write::atomic;

impl Inputs {
    pub fn job<'a>(&self, kb: &'a Kb, console: &Console) -> Job<'a> {
        Job { is_strict: self.is_strict(), explains_conflicts: false, monitor: console.monitor.clone(), ..Job::new(kb) }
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
    value.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}
