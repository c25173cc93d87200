//! One page that needs no network. The rows travel as compact JSON, and the page draws one screenful at a time.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Report;
use crate::findings::{Change, Citation, Conflict, Row};
use crate::kb::number::{Round, exact, millionths};
use crate::kb::{AxiomId, Name, Ratio, Shape, Style, Triple};
use crate::syntax::stream;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// JSON that cannot end the `<script>` element that holds it.
fn embedded(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}

fn conflict(conflict: &Conflict) -> Value {
    let cited = |all: &[Citation]| {
        all.iter()
            .map(|citation| json!([citation.label, citation.origins.join(", "), citation.text]))
            .collect::<Value>()
    };
    let gap = conflict.gap.as_ref().map(|gap| exact(&gap.0));
    json!({ "constraints": cited(&conflict.constraints), "axioms": cited(&conflict.axioms), "gap": gap, "minimal": conflict.is_minimal })
}

impl Report<'_> {
    /// What was stated of each axiom alone, in millionths.
    fn stated_intervals(&self) -> FxHashMap<AxiomId, [u32; 2]> {
        let mut intervals = FxHashMap::default();
        for constraint in &self.kb.constraints {
            let Some(axiom) = constraint.sole_axiom() else { continue };
            let end = |end: &Option<Ratio>, round| {
                end.as_ref().map(|end| millionths(end.clamp(&Ratio::ZERO, &Ratio::ONE), round))
            };
            let [lower, upper] = intervals.entry(axiom).or_insert([0, 1_000_000]);
            *lower = end(&constraint.lower, Round::Down).map_or(*lower, |stated| stated.max(*lower));
            *upper = end(&constraint.upper, Round::Up).map_or(*upper, |stated| stated.min(*upper));
        }
        intervals
    }

    pub(super) fn write_html(&self, sink: &mut dyn Write) -> io::Result<()> {
        let (kb, stated) = (self.kb, self.stated_intervals());
        let page = PAGE.replace("{{style}}", STYLE).replace("{{script}}", SCRIPT);
        let (before, after) = page.split_once("{{data}}").unwrap_or_default();
        let name = |name| json!([kb.names.label(name).unwrap_or(kb.names.local_name(name)), **kb.names.iri(name)]);
        let change =
            |change: &Change| json!([change.stated.label, change.widened.label, change.stated.origins.join(", ")]);
        let about = json!({
            "title": kb.files.first(),
            "summary": self.summary,
            "conflicts": self.conflicts.iter().map(conflict).collect::<Value>(),
            "changes": self.changes.iter().map(change).collect::<Value>(),
            "names": kb.names.all().map(name).collect::<Value>(),
        });
        write!(sink, "{before}{{\"about\":{},\"rows\":[", embedded(&about))?;
        // `page.js` reads these places.
        let row = |(number, row): (usize, &Row)| {
            let axiom = match row.triple {
                Some(Triple { subject, shape, object }) => {
                    let form = match shape {
                        Shape::SubClassOf | Shape::SubClassOfSome(_) => 0,
                        Shape::Type | Shape::TypeSome(_) => 1,
                        Shape::Value(_) => 2,
                    };
                    json!([subject.index(), form, shape.property().map(Name::index), object.index()])
                }
                None => json!(kb.axiom_text(&row.axiom(kb), Style::Readable)),
            };
            let ends = [millionths(&row.bounds.lower.0, Round::Down), millionths(&row.bounds.upper.0, Round::Up)];
            let stated = row.stated.map(|axiom| json!([kb.id(axiom).unwrap_or(""), stated.get(&axiom)]));
            format!(
                "{}{}",
                if number == 0 { "" } else { "," },
                embedded(&json!([axiom, ends[0], ends[1], row.bounds.status as u8, stated]))
            )
        };
        stream(
            self.rows,
            |start, rows| Ok((start..).zip(rows).map(row).collect()),
            |text| sink.write_all(text.as_bytes()),
        )?;
        write!(sink, "]}}{after}")
    }
}
