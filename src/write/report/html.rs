//! One page that needs no network. The rows travel as compact JSON, and the page draws one
//! screenful at a time.

use std::hash::Hash;
use std::io::{self, Write};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::Serialize;
use serde_json::{Value, json};

use super::Report;
use crate::explain::text::left_over;
use crate::findings::{Change, Citation, Conflict, Proof, Row};
use crate::kb::number::{Round, exact, millionths};
use crate::kb::{AxiomId, Name, Ratio, Shape, Style};
use crate::syntax::stream;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// JSON that cannot end the `<script>` element that holds it.
fn embedded(value: &impl Serialize) -> io::Result<String> {
    Ok(serde_json::to_string(value)?.replace('<', "\\u003c"))
}

/// Values that many rows share, each sent once.
struct Shared<T>(IndexSet<T, FxBuildHasher>);

impl<T: Hash + Eq + Serialize> Shared<T> {
    fn new() -> Self {
        Self(IndexSet::default())
    }

    fn place(&mut self, value: T) -> usize {
        self.0.insert_full(value).0
    }

    fn to_json(&self) -> Value {
        self.0.iter().map(|value| json!(value)).collect()
    }
}

fn conflict(conflict: &Conflict) -> Value {
    let cited =
        |citation: &Citation| json!([citation.label, citation.origins.join(", "), citation.text]);
    let line = |(word, cited): (_, Option<&Citation>)| match cited {
        Some(cited) => json!([word, cited.label, cited.origins.join(", ")]),
        None => json!([word, "there is a contradiction", ""]),
    };
    let proof = |proof: &Proof| proof.lines().into_iter().map(line).collect::<Value>();
    json!({
        "constraints": conflict.constraints.iter().map(cited).collect::<Value>(),
        "proofs": conflict.proofs.iter().map(proof).collect::<Value>(),
        "axioms": left_over(&conflict.axioms, &conflict.proofs).into_iter().map(cited).collect::<Value>(),
        "gap": conflict.gap.as_ref().map(|gap| exact(&gap.0)),
        "minimal": conflict.is_minimal,
    })
}

/// The form and property of the axiom, the status, and whether it is stated.
fn kind(row: &Row) -> (Option<u8>, Option<usize>, u8, bool) {
    let form = row.triple.map(|triple| match triple.shape {
        Shape::SubClassOf | Shape::SubClassOfSome(_) => 0,
        Shape::Type | Shape::TypeSome(_) => 1,
        Shape::Value(_) => 2,
    });
    let property = row
        .triple
        .and_then(|triple| triple.shape.property())
        .map(Name::index);
    (
        form,
        property,
        row.bounds.status as u8,
        row.stated.is_some(),
    )
}

/// The bounds and the estimate, in millionths.
fn ends(row: &Row) -> (u32, u32, Option<u32>) {
    let estimate = row.estimate().map(|estimate| estimate.0);
    (
        millionths(&row.bounds.lower.0, Round::Down),
        millionths(&row.bounds.upper.0, Round::Up),
        estimate,
    )
}

/// Each number less the one before, which takes fewer digits.
fn differences(numbers: &[u32]) -> Value {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted
        .iter()
        .zip([0].iter().chain(&sorted))
        .map(|(number, before)| number - before)
        .collect()
}

impl Report<'_> {
    /// Each constraint as the row that it is about, or else its text; its interval; and a file and
    /// a line for each origin. An interval has its ends in millionths, then as text.
    fn statements(&self, rows: &[Row]) -> io::Result<(String, Value)> {
        let stated = rows
            .iter()
            .enumerate()
            .filter_map(|(number, row)| Some((row.stated?, number)));
        let row_of: FxHashMap<AxiomId, usize> = stated.collect();
        let mut intervals = IndexSet::<_, FxBuildHasher>::default();
        let mut statements = Vec::new();
        for constraint in &self.kb.constraints {
            let row = constraint.sole_axiom().and_then(|axiom| row_of.get(&axiom));
            let subject = row.map_or_else(
                || json!(self.kb.constraint_text(constraint, Style::Readable)),
                |row| json!(row),
            );
            let interval = intervals
                .insert_full((&constraint.lower, &constraint.upper))
                .0;
            let origins = constraint
                .origins
                .iter()
                .flat_map(|origin| [json!(origin.file), json!(origin.line)]);
            statements.push(embedded(
                &[subject, json!(interval)]
                    .into_iter()
                    .chain(origins)
                    .collect::<Value>(),
            )?);
        }
        let end = |end: &Option<Ratio>, round, open| {
            end.as_ref().map_or(open, |end| {
                millionths(end.clamp(&Ratio::ZERO, &Ratio::ONE), round)
            })
        };
        let interval = |(lower, upper): (&Option<Ratio>, &Option<Ratio>)| {
            let texts = [lower, upper].map(|end| end.as_ref().map(exact));
            json!([
                end(lower, Round::Down, 0),
                end(upper, Round::Up, 1_000_000),
                texts[0],
                texts[1]
            ])
        };
        Ok((
            statements.join(","),
            intervals.into_iter().map(interval).collect(),
        ))
    }

    /// The support of each end, as 0 where the page can tell them: none for 0 and 1, and else the
    /// row's own statement.
    fn packed_support(&self, number: usize, row: &Row) -> Vec<Value> {
        let Some(support) = self.support.get(number) else {
            return Vec::new();
        };
        let is_own = |&constraint: &u32| {
            row.stated.is_some()
                && self.kb.constraints[constraint as usize].sole_axiom() == row.stated
        };
        let are_plain = [row.bounds.lower.0.is_zero(), row.bounds.upper.0.is_one()];
        let shows_as_plain = [ends(row).0 == 0, ends(row).1 == 1_000_000];
        let pack = |side: usize| match support[side].as_deref() {
            _ if are_plain[side] => json!(0),
            Some([only]) if is_own(only) && !shows_as_plain[side] => json!(0),
            Some(constraints) => differences(constraints),
            None => Value::Null,
        };
        let mut packed = vec![pack(0), pack(1)];
        while packed.last() == Some(&json!(0)) {
            packed.pop();
        }
        packed
    }

    pub(super) fn write_html(&self, sink: &mut dyn Write) -> io::Result<()> {
        let rows = self.rows.load()?;
        let kb = self.kb;
        let page = PAGE
            .replace("{{style}}", STYLE)
            .replace("{{script}}", SCRIPT);
        let (before, after) = page.split_once("{{data}}").unwrap_or_default();
        let name = |name| json!([kb.names.caption(name), **kb.names.iri(name)]);
        let change = |change: &Change| {
            json!([
                change.stated.label,
                change.widened.label,
                change.stated.origins.join(", "),
                change.number
            ])
        };
        let id =
            |(number, row): (usize, &Row)| Some((number.to_string(), json!(kb.id(row.stated?)?)));
        let mut kinds = Shared::new();
        let mut all_ends = Shared::new();
        let places: Vec<_> = rows
            .iter()
            .map(|row| [kinds.place(kind(row)), all_ends.place(ends(row))])
            .collect();
        let (statements, intervals) = if rows.is_empty() {
            Default::default()
        } else {
            self.statements(&rows)?
        };
        let about = json!({
            "title": kb.files.first(),
            "summary": self.summary,
            "conflicts": self.conflicts.iter().map(conflict).collect::<Value>(),
            "changes": self.changes.iter().map(change).collect::<Value>(),
            "names": kb.names.all().map(name).collect::<Value>(),
            "files": kb.files,
            "ids": rows.iter().enumerate().filter_map(id).collect::<serde_json::Map<_, _>>(),
            "kinds": kinds.to_json(),
            "ends": all_ends.to_json(),
            "intervals": intervals,
            "has_support": !self.support.is_empty(),
        });
        write!(
            sink,
            "{before}{{\"about\":{},\"statements\":[{statements}],\"rows\":[",
            embedded(&about)?
        )?;
        // The subject or else the text, the kind, the object, the ends, and the support.
        let row = |(number, row): (usize, &Row)| {
            let [subject, object] = match row.triple {
                Some(triple) => [json!(triple.subject.index()), json!(triple.object.index())],
                None => [
                    json!(kb.axiom_text(&row.axiom(kb), Style::Readable)),
                    Value::Null,
                ],
            };
            let [kind, ends] = places[number].map(Value::from);
            let cells: Value = [subject, kind, object, ends]
                .into_iter()
                .chain(self.packed_support(number, row))
                .collect();
            Ok(format!(
                "{}{}",
                if number == 0 { "" } else { "," },
                embedded(&cells)?
            ))
        };
        stream(
            &rows,
            |start, rows| (start..).zip(rows).map(row).collect(),
            |text| sink.write_all(text.as_bytes()),
        )?;
        write!(sink, "]}}{after}")
    }
}
