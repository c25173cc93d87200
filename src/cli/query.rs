//! `elprob query`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Conflicts, Solving, parse_query};
use super::{Exit, render};
use crate::error::{Error, Result};
use crate::findings::{Bounds, ESTIMATES_ASSUME, Estimate};
use crate::kb::{Event, Style};
use crate::reasoner::{Job, Notes};
use crate::syntax::bytes::{self, Unmarked};
use crate::write::{atomic, json};

/// Give the tightest bounds of axioms or events
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob query -i ontologies/dengue.ttl \"john Type suspectOf some Dengue\"
  elprob query -i ontologies/dengue.ttl Ax1 \"Ax2 and not Ax1\" \"'high fever' SubClassOf hasCause some Dengue\"
  elprob query -i ontologies/dengue.ttl --given Ax1 --json \"ClassAssertion(ObjectSomeValuesFrom(:suspectOf :Dengue) :john)\"")]
pub struct Query {
    /// An axiom in Manchester or functional syntax, an ep:id, or and, or, not over those
    #[arg(value_name = "AXIOM", required_unless_present = "queries")]
    axioms: Vec<String>,
    /// A file with one query a line, asked after the others
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// A condition: gives the bounds of P(query | condition)
    #[arg(long, value_name = "AXIOM")]
    given: Option<String>,
    /// Add one number within each pair of bounds. Unlike them, it assumes independence
    #[arg(long)]
    estimate: bool,
    /// Answer in JSON, with exact fractions
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    conflicts: Conflicts,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    solving: Solving,
}

const IMPOSSIBLE: &str =
    "the condition cannot have positive probability, so the conditional probability is undefined";

pub fn print_json(value: &Value) -> Result<()> {
    atomic::print(|sink| writeln!(sink, "{value:#}"))
}

/// Passes a result on. If it is a conflict and JSON is wanted, says so on stdout first.
pub fn with_json_conflicts<T>(result: Result<T>, wants_json: bool) -> Result<T> {
    if let Err(Error::Unsatisfiable(conflicts)) = &result
        && wants_json
    {
        print_json(
            &json!({ "satisfiable": false, "results": [], "conflicts": json::conflicts(conflicts) }),
        )?;
    }
    result
}

impl Query {
    pub fn run(mut self, console: &Console) -> Result<Exit> {
        let method = if self.given.is_some() {
            self.solving.method_for("--given", console)?
        } else {
            self.solving.method(console)
        };
        let mut loaded = self.inputs.load(false, console)?;
        let mut events = self
            .axioms
            .iter()
            .map(|text| parse_query(text, &mut loaded, console))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(path) = &self.queries {
            let (text, _) = bytes::read_text(path, Unmarked::Windows1252)?;
            for (line, text) in (1..)
                .zip(text.lines().map(str::trim))
                .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
            {
                events.push(
                    parse_query(text, &mut loaded, console)
                        .map_err(|fault| fault.on_line(line).in_file(bytes::name_of(path)))?,
                );
                self.axioms.push(text.into());
            }
        }
        let given = self
            .given
            .as_ref()
            .map(|text| parse_query(text, &mut loaded, console))
            .transpose()?;
        with_json_conflicts(self.assumptions.state(&mut loaded, console), self.json)?;
        let job = Job {
            method,
            on_conflict: self.conflicts.policy(),
            wants_estimates: self.estimate,
            ..self.inputs.job(&loaded.kb, console)
        };
        let (answers, notes) = with_json_conflicts(job.query(&events, given.as_ref()), self.json)?;
        console.end_progress();
        let estimate = |at: usize| {
            Some(Estimate::within(
                (*notes.estimates.get(at)?)?,
                answers[at].as_ref()?,
            ))
        };
        let estimates: Vec<_> = (0..answers.len()).map(estimate).collect();
        if self.json {
            print_json(&self.to_json(&answers, &estimates, &notes))?;
        } else {
            let cells =
                |((event, answer), estimate): ((&Event, &Option<Bounds>), &Option<Estimate>)| {
                    let [lower, upper] = answer
                        .as_ref()
                        .map_or(["undefined"; 2].map(String::from), Bounds::decimals);
                    let status = answer
                        .as_ref()
                        .map_or(String::new(), |bounds| render::unusual(bounds.status));
                    let id = event
                        .as_axiom()
                        .and_then(|axiom| loaded.kb.id(axiom))
                        .unwrap_or("");
                    let estimate = estimate.map_or(String::new(), |estimate| estimate.to_string());
                    [
                        lower,
                        upper,
                        estimate,
                        status,
                        id.into(),
                        loaded.kb.event_text(event, Style::Readable),
                    ]
                };
            let title = self
                .given
                .as_ref()
                .map_or("query".into(), |given| format!("query, given {given}"));
            atomic::print(|sink| {
                render::table(
                    ["lower", "upper", "estimate", "status", "id", &title],
                    &events
                        .iter()
                        .zip(&answers)
                        .zip(&estimates)
                        .map(cells)
                        .collect::<Vec<_>>(),
                    sink,
                )
            })?;
        }
        if answers.contains(&None) {
            console.warn(IMPOSSIBLE);
        }
        Ok(console.conclude(&notes, self.conflicts.skips()))
    }

    fn to_json(
        &self,
        answers: &[Option<Bounds>],
        estimates: &[Option<Estimate>],
        notes: &Notes,
    ) -> Value {
        let undefined = json!({ "lower": null, "upper": null, "lower_exact": null, "upper_exact": null, "status": "undefined", "reason": IMPOSSIBLE });
        let result =
            |((query, answer), estimate): ((&String, &Option<Bounds>), &Option<Estimate>)| {
                let result = json::merged(
                    json!({ "query": query }),
                    answer.as_ref().map_or(undefined.clone(), json::bounds),
                );
                json::merged(
                    result,
                    json!(
                        self.estimate
                            .then(|| json!({ "estimate": estimate.map(Estimate::to_f64) }))
                    ),
                )
            };
        let satisfiable =
            (!notes.summary.undecided).then_some(notes.summary.unsatisfiable_parts == 0);
        let answer = json!({ "satisfiable": satisfiable, "results": self.axioms.iter().zip(answers).zip(estimates).map(result).collect::<Value>() });
        let answer = json::merged(
            answer,
            json!(self.estimate.then(|| json!({ "note": ESTIMATES_ASSUME }))),
        );
        json::merged(
            answer,
            self.given
                .as_ref()
                .map_or(Value::Null, |given| json!({ "given": given })),
        )
    }
}
