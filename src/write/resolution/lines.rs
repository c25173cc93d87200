//! The tables of the review page.

use quick_xml::escape::escape;
use rustc_hash::FxHashSet;

use crate::findings::Citation;
use crate::independent::resolution::{Decision, Group, Objection, Ruling};
use crate::write::sssom::Curation;

const TABLE_HEAD: &str = "<table><thead><tr><th scope=\"col\">Decision</th>\
    <th scope=\"col\">Axiom</th><th scope=\"col\" class=\"number\">Prior</th>\
    <th scope=\"col\" class=\"number\">Posterior</th></tr></thead><tbody>";

const TIE: &str = r#" <span class="tie" title="The other decision is just as likely.">tie</span>"#;

/// The places among the rows of one axiom, or of an inclusion and its converse with one decision.
#[derive(Clone, PartialEq)]
pub struct Line(pub Vec<usize>);

impl Line {
    pub fn first(&self) -> usize {
        self.0[0]
    }

    /// What is kept comes first, and then what is likelier.
    pub fn all_of(group: &Group, rows: &[Ruling]) -> Vec<Self> {
        let pairs = group.edges.iter().filter(|edge| edge.rows.len() == 2);
        let mut lines: Vec<_> = pairs.map(|edge| Self(edge.rows.clone())).collect();
        let paired: FxHashSet<_> = lines.iter().flat_map(|line| line.0.clone()).collect();
        let singles = group.rows.iter().filter(|place| !paired.contains(place));
        lines.extend(singles.map(|&place| Self(vec![place])));

        let is_rejected = |line: &Self| rows[line.first()].decision == Decision::Rejected;
        let chance = |line: &Self| {
            let row = &rows[line.first()];
            let posterior = row.posterior.or(row.approximate_posterior);
            posterior.unwrap_or(row.prior)
        };
        lines.sort_by(|a, b| {
            let by_decision = is_rejected(a).cmp(&is_rejected(b));
            by_decision.then(chance(b).total_cmp(&chance(a)))
        });
        lines
    }
}

pub struct Lines<'a> {
    pub rows: &'a [Ruling],
    pub curation: &'a Curation,
}

impl Lines<'_> {
    pub fn table(&self, lines: &[Line]) -> String {
        let rows: String = lines.iter().map(|line| self.table_row(line)).collect();
        format!("{TABLE_HEAD}{rows}</tbody></table>")
    }

    fn table_row(&self, line: &Line) -> String {
        let rulings: Vec<_> = line.0.iter().map(|&place| &self.rows[place]).collect();
        let first = rulings[0];

        // The script gives such a row its buttons.
        let mappings = if self.curation.is_mapping(line.first()) {
            let places: Vec<_> = line.0.iter().map(usize::to_string).collect();
            format!(r#" data-mappings="{}""#, places.join(" "))
        } else {
            String::new()
        };
        let decision = first.decision.name();
        let tie = if rulings.iter().any(|ruling| ruling.is_tie) {
            TIE
        } else {
            ""
        };

        let id = first.id.as_ref().map_or(String::new(), |id| {
            format!(r#"<span class="id">{}</span>"#, escape(id))
        });
        let label = escape(&first.axiom.label);
        let converse = if rulings.len() == 2 {
            ", and its converse"
        } else {
            ""
        };
        format!(
            "<tr{mappings}><td class=\"{decision}\">{decision}{tie}</td>\
             <td>{id}{label}{converse} {}{}</td>\
             <td class=\"number\">{}</td><td class=\"number\">{}</td></tr>",
            origin(&first.axiom),
            reasons(&rulings),
            numbers(&rulings, |ruling| format!("{:.2}", ruling.prior)),
            numbers(&rulings, posterior),
        )
    }
}

fn numbers(rulings: &[&Ruling], text: fn(&Ruling) -> String) -> String {
    let mut texts: Vec<_> = rulings.iter().map(|ruling| text(ruling)).collect();
    texts.dedup();
    texts.join(" / ")
}

fn posterior(ruling: &Ruling) -> String {
    match (ruling.posterior, ruling.approximate_posterior) {
        (Some(exact), _) => format!("{exact:.2}"),
        (None, Some(about)) => format!(r#"<span title="approximate">≈{about:.2}</span>"#),
        (None, None) => "none".into(),
    }
}

fn reasons(rulings: &[&Ruling]) -> String {
    let mut reasons: Vec<_> = rulings.iter().flat_map(|ruling| &ruling.reason).collect();
    reasons.dedup_by_key(|reason| &reason.summary);
    let subjects = if reasons.len() == 2 {
        ["This way, ", "The other way, "]
    } else {
        [""; 2]
    };
    reasons
        .into_iter()
        .zip(subjects)
        .map(|(reason, subject)| objection(reason, subject))
        .collect()
}

fn objection(reason: &Objection, subject: &str) -> String {
    let mut sentence = format!("{subject}{}.", escape(&reason.consequence));
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }

    let mut items = String::new();
    for (role, axioms) in [
        ("accepted", &reason.accepted),
        ("ontology", &reason.certain),
    ] {
        for axiom in axioms {
            items += &format!("<li><b>{role}</b> {}</li>", cited(axiom));
        }
    }
    if items.is_empty() {
        format!(r#"<p class="reason">{sentence}</p>"#)
    } else {
        format!(
            r#"<details class="reason"><summary>{sentence}</summary><ul>{items}</ul></details>"#
        )
    }
}

pub fn cited(citation: &Citation) -> String {
    format!("{} {}", escape(&citation.label), origin(citation))
}

/// Without its folders, which the tooltip has.
fn origin(citation: &Citation) -> String {
    let short: Vec<_> = citation
        .origins
        .iter()
        .filter_map(|origin| origin.rsplit(std::path::is_separator).next())
        .collect();
    let [short, full] = [short.join(", "), citation.origins.join(", ")].map(escape);
    format!(r#"<span class="origin" title="{full}">{short}</span>"#)
}
