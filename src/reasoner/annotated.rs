//! Rows of bounds, to read or to write.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::knowledge_base::KnowledgeBase;
use crate::error::Result;
use crate::findings::{Bounds, Conflict, Estimate, Row, Summary, predicate};
use crate::kb::{Kb, Name, Style};
use crate::load::{Loaded, is_same_file};
use crate::monitor::Monitor;
use crate::reasoner::{Notes, OnConflict};
use crate::text::count;
use crate::write::report::{Format, Report};
use crate::write::{Output, atomic, syntax_for};

/// How the rows were solved, for the work that is put off until a caller wants it.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub on_conflict: OnConflict,
    pub timeout: Option<Duration>,
}

/// What [`annotate`](crate::Reasoner::annotate) or [`classify`](crate::Reasoner::classify) found. A file that is
/// written appears whole or not at all.
pub struct Annotated<'a> {
    kb: &'a KnowledgeBase,
    rows: Vec<Row>,
    notes: Notes,
    /// None if no probability played a part.
    origin: Option<Origin>,
    conflicts: OnceLock<Vec<Conflict>>,
}

/// One row of an [`Annotated`]. Each method gives the column of its name in a report.
#[derive(Clone, Copy)]
pub struct AnnotatedRow<'a> {
    kb: &'a Kb,
    row: &'a Row,
}

impl<'a> AnnotatedRow<'a> {
    fn iri(&self, name: Name) -> &'a str {
        self.kb.names.iri(name)
    }

    /// An IRI. Like the predicate and the object, it is None for a stated axiom that is not over names alone.
    pub fn subject(&self) -> Option<&'a str> {
        self.row.triple.map(|triple| self.iri(triple.subject))
    }

    /// `rdfs:subClassOf`, `rdf:type` or a property, as an IRI.
    pub fn predicate(&self) -> Option<&'a str> {
        self.row
            .triple
            .map(|triple| predicate(triple.shape, self.kb))
    }

    /// An IRI.
    pub fn object(&self) -> Option<&'a str> {
        self.row.triple.map(|triple| self.iri(triple.object))
    }

    /// The label of the subject, if it has one.
    pub fn subject_label(&self) -> Option<&'a str> {
        self.kb.names.label(self.row.triple?.subject)
    }

    /// The label of the object, if it has one.
    pub fn object_label(&self) -> Option<&'a str> {
        self.kb.names.label(self.row.triple?.object)
    }

    /// The bounds, with their status.
    pub fn bounds(&self) -> &'a Bounds {
        &self.row.bounds
    }

    /// To six places. It assumes independence, and is None unless it was asked for and was within its budget.
    pub fn estimate(&self) -> Option<f64> {
        self.row.estimate().map(Estimate::to_f64)
    }

    /// `stated` or `inferred`.
    pub fn source(&self) -> &'static str {
        self.row.source()
    }

    /// The `ep:id` of a stated axiom.
    pub fn id(&self) -> Option<&'a str> {
        self.kb.id(self.row.stated?)
    }

    /// In functional syntax, with full IRIs.
    pub fn axiom(&self) -> String {
        self.kb
            .axiom_text(&self.row.axiom(self.kb), Style::Functional)
    }

    /// The axiom in Manchester syntax, with labels.
    pub fn label(&self) -> String {
        self.kb
            .axiom_text(&self.row.axiom(self.kb), Style::Readable)
    }
}

impl<'a> Annotated<'a> {
    pub(super) fn new(
        kb: &'a KnowledgeBase,
        rows: Vec<Row>,
        notes: Notes,
        origin: Option<Origin>,
    ) -> Self {
        Self {
            kb,
            rows,
            notes,
            origin,
            conflicts: OnceLock::new(),
        }
    }

    /// Each axiom, in functional syntax with full IRIs, and its bounds.
    pub fn bounds(&self) -> impl Iterator<Item = (String, &Bounds)> {
        self.rows().map(|row| (row.axiom(), row.bounds()))
    }

    /// The rows, in the order of a report.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = AnnotatedRow<'_>> {
        self.rows.iter().map(|row| AnnotatedRow {
            kb: &self.kb.loaded.kb,
            row,
        })
    }

    /// The row at this place, counted from 0.
    pub fn row(&self, index: usize) -> Option<AnnotatedRow<'_>> {
        self.rows.get(index).map(|row| AnnotatedRow {
            kb: &self.kb.loaded.kb,
            row,
        })
    }

    /// What these rows lack, if anything: bounds that a limit left outer, and estimates past their budget.
    pub fn warnings(&self) -> Vec<String> {
        let Summary {
            outer_rows,
            missing_estimates,
            ..
        } = self.notes.summary;
        let outer = (self.notes.is_unfinished && outer_rows > 0).then(|| {
            format!(
                "{} left outer by a limit of time or size",
                count(outer_rows, "row")
            )
        });
        let missing = missing_estimates.filter(|&missing| missing > 0);
        outer
            .into_iter()
            .chain(
                missing.map(|missing| {
                    format!("{} left empty by the budget", count(missing, "estimate"))
                }),
            )
            .collect()
    }

    fn monitor(&self) -> Monitor {
        Monitor::default().within(self.origin.and_then(|origin| origin.timeout))
    }

    /// The conflicts that were skipped or relaxed. They are explained when they are first wanted.
    pub fn conflicts(&self) -> &[Conflict] {
        if self.notes.summary.unsatisfiable_parts > 0 && self.conflicts.get().is_none() {
            _ = self
                .conflicts
                .set(self.kb.conflicts(&self.monitor()).unwrap_or_default());
        }
        self.conflicts.get().map_or(&[], Vec::as_slice)
    }

    /// Writes the ontology with its bounds, in the syntax that the extension names. Returns any warnings.
    pub fn write_ontology(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.write(path.as_ref(), false)
    }

    /// Writes the bounds as an ontology of their own, as `--only-bounds` does. Returns any warnings.
    pub fn write_only_bounds(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.write(path.as_ref(), true)
    }

    fn write(&self, path: &Path, is_only_bounds: bool) -> Result<Vec<String>> {
        let Loaded {
            kb,
            source,
            introduced,
            paths,
            ..
        } = &*self.kb.loaded;
        let syntax = syntax_for(path, None, source)?;
        let is_whole = !is_only_bounds && (source.unread == 0 || syntax.is_rdf());
        if !(is_whole && is_same_file(path, Path::new(&source.name))) {
            atomic::check_outputs([&PathBuf::from(path)], paths)?;
        }
        let output = Output {
            kb,
            source,
            introduced,
            rows: &self.rows,
            syntax,
            is_only_bounds,
        };
        atomic::stage(path, |sink| output.write(sink))?.commit()?;
        Ok([self.notes.warnings.clone(), output.caveats()].concat())
    }

    /// Writes a `.tsv`, `.json` or `.html` report.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, monitor) = (path.as_ref(), self.monitor());
        let format = Format::of(path)?;
        atomic::check_outputs([&PathBuf::from(path)], &self.kb.loaded.paths)?;
        let origin = self.origin.filter(|_| format == Format::Html);
        let prepared = origin
            .map(|origin| self.kb.prepared(origin.on_conflict, &monitor))
            .transpose()?;
        let support = prepared.as_ref().map_or(Vec::new(), |prepared| {
            prepared.support(&self.rows, &monitor)
        });
        let kb = prepared
            .as_ref()
            .map_or(&self.kb.loaded.kb, |prepared| prepared.kb());
        let conflicts = if format == Format::Tsv {
            &[]
        } else {
            self.conflicts()
        };
        let report = Report {
            conflicts,
            support: &support,
            ..Report::new(kb, &self.rows, &self.notes)
        };
        atomic::stage(path, |sink| report.write(format, sink))?.commit()
    }
}
