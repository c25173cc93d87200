//! The rows as TSV. There may be millions, so each name is escaped once, and a row allocates
//! nothing.

use std::fmt::Write as _;
use std::io::{self, Write};

use rayon::prelude::*;

use super::tsv::{push_cell, push_row};
use super::{COLUMNS, Report};
use crate::findings::Row;
use crate::kb::number::{Round, millionths};
use crate::kb::{Kb, Name, Shape, Triple};
use crate::owl::vocab::{rdf, rdfs};
use crate::syntax::stream;

/// The label of a name as a cell. None if the name is anonymous, or its IRI is no cell as it
/// stands.
fn label_cell(kb: &Kb, name: Name) -> Option<Box<str>> {
    let [iri, label] = [&**kb.names.iri(name), kb.names.label(name).unwrap_or("")].map(|text| {
        let mut cell = String::with_capacity(text.len());
        push_cell(&mut cell, text);
        cell
    });
    (iri == **kb.names.iri(name) && !kb.names.is_anonymous(name)).then(|| label.into())
}

fn push_decimal(text: &mut String, millionths: u32) {
    let mut rest = millionths % 1_000_000;
    let mut unit = 100_000;
    text.push_str(if millionths >= 1_000_000 {
        "1"
    } else if rest == 0 {
        "0"
    } else {
        "0."
    });
    while rest > 0 {
        text.push(char::from(b'0' + (rest / unit) as u8));
        (rest, unit) = (rest % unit, unit / 10);
    }
}

/// As [`Kb::axiom_text`] spells it.
fn push_axiom(text: &mut String, shape: Shape, [subject, r, object]: [&str; 3]) {
    match shape {
        Shape::SubClassOf => text.extend(["SubClassOf(<", subject, "> <", object, ">)"]),
        Shape::SubClassOfSome(_) => text.extend([
            "SubClassOf(<",
            subject,
            "> ObjectSomeValuesFrom(<",
            r,
            "> <",
            object,
            ">))",
        ]),
        Shape::Type => text.extend(["ClassAssertion(<", object, "> <", subject, ">)"]),
        Shape::TypeSome(_) => text.extend([
            "ClassAssertion(ObjectSomeValuesFrom(<",
            r,
            "> <",
            object,
            ">) <",
            subject,
            ">)",
        ]),
        Shape::Value(_) => text.extend([
            "ObjectPropertyAssertion(<",
            r,
            "> <",
            subject,
            "> <",
            object,
            ">)",
        ]),
    }
}

impl Report<'_> {
    pub(super) fn write_tsv(&self, sink: &mut dyn Write) -> io::Result<()> {
        writeln!(
            sink,
            "{}{}",
            COLUMNS.join("\t"),
            if self.has_estimates() {
                "\testimate"
            } else {
                ""
            }
        )?;
        let names: Vec<_> = self.kb.names.all().collect();
        let labels: Vec<_> = names
            .into_par_iter()
            .map(|name| label_cell(self.kb, name))
            .collect();
        let render = |_, rows: &[Row]| {
            let mut text = String::with_capacity(500 * rows.len());
            for row in rows {
                if self.push_plain_row(&mut text, row, &labels).is_none() {
                    self.with_cells(row, |cells| push_row(&mut text, &cells));
                    text.pop();
                }
                if self.has_estimates() {
                    text.push('\t');
                }
                if let Some(estimate) = row.estimate() {
                    _ = write!(text, "{estimate}");
                }
                text.push('\n');
            }
            Ok(text)
        };
        self.rows.for_each_batch(|_, batch| {
            stream(batch, render, |text| sink.write_all(text.as_bytes()))
        })
    }

    /// Writes nothing unless the row is over names that need no care.
    fn push_plain_row(
        &self,
        text: &mut String,
        row: &Row,
        labels: &[Option<Box<str>>],
    ) -> Option<()> {
        let Triple {
            subject,
            shape,
            object,
        } = row.triple?;
        let cells =
            |name: Name| Some((&**self.kb.names.iri(name), labels[name.index()].as_deref()?));
        let ((subject, subject_label), (object, object_label)) = (cells(subject)?, cells(object)?);
        let predicate = match shape.property() {
            Some(property) => cells(property)?.0,
            None if shape == Shape::Type => rdf::TYPE,
            None => rdfs::SUB_CLASS_OF,
        };
        text.extend([subject, "\t", predicate, "\t", object, "\t"]);
        push_decimal(text, millionths(&row.bounds.lower.0, Round::Down));
        text.push('\t');
        push_decimal(text, millionths(&row.bounds.upper.0, Round::Up));
        text.extend(["\t", row.source(), "\t", row.bounds.status.name(), "\t"]);
        if let Some(id) = row.stated.and_then(|axiom| self.kb.id(axiom)) {
            push_cell(text, id);
        }
        text.extend(["\t", subject_label, "\t", object_label, "\t"]);
        push_axiom(text, shape, [subject, predicate, object]);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::annotate::RowSource;
    use crate::findings::Summary;
    use crate::findings::{Bounds, Probability, Status};
    use crate::kb::Sort;
    use crate::kb::number::ratio;

    #[test]
    fn plain_rows_read_as_the_others_do() {
        let mut kb = Kb::default();
        let [a, r, blank, odd] =
            ["x:a", "x:r", "_:b", "=x:\u{2028}"].map(|iri| kb.names.add(iri, Sort::Class));
        kb.names.add_label("x:a", "=\"a\"\tb", "");
        let shapes = [
            Shape::SubClassOf,
            Shape::SubClassOfSome(r),
            Shape::Type,
            Shape::TypeSome(r),
            Shape::Value(r),
        ];
        let mut rows = Vec::new();
        for (shape, sevenths) in shapes.into_iter().zip([0, 1, 7, 3, 6]) {
            let [lower, upper] = [ratio(sevenths, 700), ratio(sevenths, 7)].map(Probability);
            let bounds = Bounds {
                lower,
                upper,
                status: Status::Exact,
                is_unfinished: false,
            };
            for object in [r, blank, odd] {
                let triple = Some(Triple {
                    subject: a,
                    shape,
                    object,
                });
                rows.push(Row {
                    triple,
                    stated: None,
                    estimate: None,
                    bounds: bounds.clone(),
                });
            }
        }
        let summary = Summary::default();
        let mut written = Vec::new();
        let report = Report::new(&kb, RowSource::InMemory(&rows), &summary);
        let mut expected = COLUMNS.join("\t") + "\n";
        rows.iter()
            .for_each(|row| report.with_cells(row, |cells| push_row(&mut expected, &cells)));
        report.write_tsv(&mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), expected);
    }
}
