//! One page that needs no network: the contested groups, closest call first. Only its search needs JavaScript.

use std::io::{self, Write};

use quick_xml::escape::escape;

use super::graph;
use crate::findings::Citation;
use crate::independent::resolution::{Decision, Group, Objection, Resolution, Ruling};
use crate::kb::Kb;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// A longer table would slow the page, and nobody would read it there.
const MOST_OTHER_ROWS: usize = 2000;

const TABLE_HEAD: &str = r#"<table><thead><tr><th scope="col">Decision</th><th scope="col">Axiom</th><th scope="col" class="number">Prior</th><th scope="col" class="number">Posterior</th></tr></thead><tbody>"#;

pub fn write(kb: &Kb, resolution: &Resolution, sink: &mut dyn Write) -> io::Result<()> {
    let page = PAGE
        .replace("{{style}}", STYLE)
        .replace("{{script}}", SCRIPT);
    let (start, rest) = page.split_once("{{header}}").unwrap_or_default();
    let (middle, end) = rest.split_once("{{groups}}").unwrap_or_default();
    write!(sink, "{start}{}{middle}", header(kb, resolution))?;
    for (number, group) in (1..).zip(&resolution.groups) {
        writeln!(sink, "{}", section(number, group, &resolution.rows))?;
    }
    write!(sink, "{}{end}", others(resolution))
}

fn header(kb: &Kb, resolution: &Resolution) -> String {
    let title = escape(kb.files.first().map_or("", String::as_str));
    let counts = [Decision::Accepted, Decision::Implied, Decision::Rejected];
    let mut figures =
        Vec::from(counts.map(|decision| (decision.name(), resolution.count(decision).to_string())));
    figures.push(("contested groups", resolution.groups.len().to_string()));
    let proof = if resolution.gap.is_none() {
        "log probability, proved greatest"
    } else {
        "log probability, best found"
    };
    figures.push((proof, format!("{:.3}", resolution.log_probability)));
    let figures: String = figures
        .iter()
        .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{value}</dd></div>"))
        .collect();

    let mut alerts = Vec::new();
    if let Some(gap) = resolution.gap {
        alerts.push(format!(
            "The time ran out. The likeliest choice may have a log probability greater by up to {gap:.3}."
        ));
    }
    if resolution.missing_posteriors() > 0 {
        let missing = resolution.missing_posteriors();
        alerts.push(format!(
            "{missing} posteriors took too much work to count. Their groups come last."
        ));
    }
    alerts.extend(
        resolution
            .given_up
            .iter()
            .map(|stated| format!("Given up: {}", cited(stated))),
    );
    let alerts: String = alerts
        .iter()
        .map(|alert| format!(r#"<p class="alert">{alert}</p>"#))
        .collect();
    format!("<h1>Axioms to keep <span>{title}</span></h1><dl id=\"summary\">{figures}</dl>{alerts}")
}

fn cited(citation: &Citation) -> String {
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

fn section(number: usize, group: &Group, rows: &[Ruling]) -> String {
    let mapped = group
        .edges
        .iter()
        .filter(|edge| !edge.rows.is_empty())
        .flat_map(|edge| [edge.sub, edge.sup]);
    let hub = (0..group.classes.len())
        .rev()
        .max_by_key(|&class| mapped.clone().filter(|&end| end == class).count());
    let title = match hub.map(|hub| &group.classes[hub]) {
        Some(class) => class.label.as_ref().unwrap_or(&class.curie),
        None => &rows[group.rows[0]].axiom.label,
    };
    let support = group.support.map_or("no posteriors".into(), |support| {
        format!("its weakest decision is right with a posterior of {support:.2}")
    });
    let picture = if group.classes.is_empty() {
        String::new()
    } else {
        graph::svg(group, rows)
    };

    // An inclusion and its converse with one decision are one line.
    let pairs: Vec<_> = group
        .edges
        .iter()
        .filter(|edge| edge.rows.len() == 2)
        .map(|edge| &edge.rows[..])
        .collect();
    let singles = group
        .rows
        .chunks(1)
        .filter(|row| !pairs.iter().any(|pair| pair.contains(&row[0])));
    let mut lines: Vec<Vec<_>> = pairs
        .iter()
        .copied()
        .chain(singles)
        .map(|own| own.iter().map(|&place| &rows[place]).collect())
        .collect();
    let rank = |line: &[&Ruling]| {
        (
            line[0].decision == Decision::Rejected,
            -line[0].posterior.unwrap_or(line[0].prior),
        )
    };
    lines.sort_by(|a, b| {
        rank(a)
            .0
            .cmp(&rank(b).0)
            .then(rank(a).1.total_cmp(&rank(b).1))
    });
    let lines: String = lines.iter().map(|line| table_row(line)).collect();
    format!(
        r#"<section class="group" id="group-{number}"><h2>{number}. {} <span>{support}</span></h2><div class="body">{picture}{TABLE_HEAD}{lines}</tbody></table></div></section>"#,
        escape(title)
    )
}

/// For one axiom, or for an inclusion and its converse.
fn table_row(rulings: &[&Ruling]) -> String {
    let numbers = |number: fn(&Ruling) -> Option<f64>| {
        let text = |ruling: &&Ruling| {
            number(ruling).map_or("none".into(), |number| format!("{number:.2}"))
        };
        let mut texts: Vec<_> = rulings.iter().map(text).collect();
        texts.dedup();
        texts.join(" / ")
    };
    let (first, decision) = (rulings[0], rulings[0].decision.name());
    let id = first.id.as_ref().map_or(String::new(), |id| {
        format!(r#"<span class="id">{}</span>"#, escape(id))
    });
    let converse = if rulings.len() == 2 {
        ", and its converse"
    } else {
        ""
    };
    let (label, origin) = (escape(&first.axiom.label), origin(&first.axiom));
    let mut reasons: Vec<_> = rulings
        .iter()
        .filter_map(|ruling| ruling.reason.as_ref())
        .collect();
    reasons.dedup_by_key(|reason| &reason.summary);
    let subjects = if reasons.len() == 2 {
        ["This way, ", "The other way, "]
    } else {
        [""; 2]
    };
    let reasons: String = reasons
        .into_iter()
        .zip(subjects)
        .map(|(reason, subject)| objection(reason, subject))
        .collect();
    format!(
        r#"<tr><td class="{decision}">{decision}</td><td>{id}{label}{converse} {origin}{reasons}</td><td class="number">{}</td><td class="number">{}</td></tr>"#,
        numbers(|ruling| Some(ruling.prior)),
        numbers(|ruling| ruling.posterior)
    )
}

fn objection(reason: &Objection, subject: &str) -> String {
    let lists = [
        ("accepted", &reason.accepted),
        ("ontology", &reason.certain),
    ];
    let items = lists
        .iter()
        .flat_map(|&(role, all)| all.iter().map(move |citation| (role, cited(citation))));
    let items: String = items
        .map(|(role, text)| format!("<li><b>{role}</b> {text}</li>"))
        .collect();
    let mut sentence = format!("{subject}{}.", escape(&reason.consequence));
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    if items.is_empty() {
        format!(r#"<p class="reason">{sentence}</p>"#)
    } else {
        format!(
            r#"<details class="reason"><summary>{sentence}</summary><ul>{items}</ul></details>"#
        )
    }
}

/// The rows of no group, the least sure first.
fn others(resolution: &Resolution) -> String {
    let mut is_grouped = vec![false; resolution.rows.len()];
    for &place in resolution.groups.iter().flat_map(|group| &group.rows) {
        is_grouped[place] = true;
    }
    let mut rows: Vec<_> = resolution
        .rows
        .iter()
        .zip(is_grouped)
        .filter(|(_, is)| !is)
        .map(|(row, _)| row)
        .collect();
    if rows.is_empty() {
        return String::new();
    }
    rows.sort_by(|a, b| {
        a.support()
            .unwrap_or(0.0)
            .total_cmp(&b.support().unwrap_or(0.0))
    });
    let all = rows.len();
    let note = if all > MOST_OTHER_ROWS {
        format!("the {MOST_OTHER_ROWS} least sure of {all}; a .tsv report has them all")
    } else {
        format!("{all}, the least sure first")
    };
    let lines: String = rows
        .into_iter()
        .take(MOST_OTHER_ROWS)
        .map(|row| table_row(&[row]))
        .collect();
    let open = if resolution.groups.is_empty() {
        " open"
    } else {
        ""
    };
    format!(
        r#"<details id="others"{open}><summary><h2>Uncontested axioms <span>{note}</span></h2></summary>{TABLE_HEAD}{lines}</tbody></table></details>"#
    )
}
