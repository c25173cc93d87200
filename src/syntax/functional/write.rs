//! Writes OWL functional syntax.

use crate::owl::{Annotation, Document, Prefixes, Statement};

fn annotation(annotation: &Annotation, prefixes: &Prefixes) -> String {
    let inner = leading(&annotation.annotations, prefixes);
    let property = prefixes.spell(&annotation.property);
    let value = annotation.value.functional(prefixes);
    format!("Annotation({inner}{property} {value})")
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

    for (iri, _) in &document.imports {
        text += &format!("Import(<{iri}>)\n");
    }
    for each in &document.annotations {
        text += &(annotation(each, prefixes) + "\n");
    }
    text
}
