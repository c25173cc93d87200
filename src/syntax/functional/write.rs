//! Writes OWL functional syntax.

use crate::owl::{Annotation, Document, Prefixes, Statement};

fn annotation(
    Annotation {
        property,
        value,
        annotations,
        ..
    }: &Annotation,
    prefixes: &Prefixes,
) -> String {
    format!(
        "Annotation({}{} {})",
        leading(annotations, prefixes),
        prefixes.spell(property),
        value.functional(prefixes)
    )
}

fn leading(annotations: &[Annotation], prefixes: &Prefixes) -> String {
    annotations
        .iter()
        .map(|inner| annotation(inner, prefixes) + " ")
        .collect()
}

pub fn statement(statement: &Statement, prefixes: &Prefixes) -> String {
    let arguments: Vec<_> = statement
        .arguments
        .iter()
        .map(|argument| argument.functional(prefixes))
        .collect();
    format!(
        "{}({}{})\n",
        statement.construct.name(),
        leading(&statement.annotations, prefixes),
        arguments.join(" ")
    )
}

pub fn opening(document: &Document, prefixes: &Prefixes) -> String {
    let mut text: String = prefixes
        .iter()
        .map(|(prefix, namespace)| format!("Prefix({prefix}:=<{namespace}>)\n"))
        .collect();
    let iris: Vec<_> = document
        .iri
        .iter()
        .chain(&document.version)
        .map(|iri| format!("<{iri}>"))
        .collect();
    text += &format!("\nOntology({}\n", iris.join(" "));
    text.extend(
        document
            .imports
            .iter()
            .map(|(iri, _)| format!("Import(<{iri}>)\n")),
    );
    text.extend(
        document
            .annotations
            .iter()
            .map(|each| annotation(each, prefixes) + "\n"),
    );
    text
}
