//! The public API: load, check, bounds, explain, annotate.

use std::path::{Path, PathBuf};
use std::time::Duration;

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{Component, ForIRI, Ontology};

use crate::bounds::Selection;
use crate::error::{Error, Result};
use crate::findings::{Bounds, Conflict, Explanation, Row};
use crate::job::{Job, Notes, OnConflict};
use crate::kb::{Event, Kb, Style};
use crate::load::{self, Input, Loaded, Options};
use crate::monitor::Monitor;
use crate::write::report::{Format, Report};
use crate::write::{Output, atomic, syntax_for};

/// Loads a [`KnowledgeBase`] with tables or options. Each method is named for the flag that does the same.
///
/// ```
/// let kb = elprob::Loader::new().probabilities("ontologies/lungs.probabilities.tsv").load("ontologies/lungs.ofn")?;
/// assert!(kb.warnings().is_empty());
/// # Ok::<(), elprob::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader(Options);

impl Loader {
    /// A loader with no tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a table of probabilities.
    pub fn probabilities(mut self, table: impl Into<PathBuf>) -> Self {
        self.0.tables.push(table.into());
        self
    }

    /// Finds imports through this XML catalog, not the one beside the ontology.
    pub fn catalog(mut self, catalog: impl Into<PathBuf>) -> Self {
        self.0.catalog = Some(catalog.into());
        self
    }

    /// Makes a missing import a warning.
    pub fn ignore_missing_imports(mut self) -> Self {
        self.0.ignore_missing_imports = true;
        self
    }

    /// Reads an ontology file, in any syntax, with its imports.
    pub fn load(&self, ontology: impl AsRef<Path>) -> Result<KnowledgeBase> {
        load::load(Input::File(ontology.as_ref()), &self.0).map(KnowledgeBase)
    }

    /// Reads an ontology that horned-owl holds in memory.
    ///
    /// ```
    /// use elprob::horned_owl::model::{Build, MutableOntology, SubClassOf};
    /// use elprob::horned_owl::ontology::set::SetOntology;
    ///
    /// let (build, mut ontology) = (Build::new_rc(), SetOntology::new());
    /// let [flu, infection] = ["Flu", "Infection"].map(|name| build.class(format!("http://example.org/{name}")).into());
    /// ontology.insert(SubClassOf { sub: flu, sup: infection });
    ///
    /// let kb = elprob::Loader::new().load_ontology(&ontology)?;
    /// assert_eq!(elprob::Reasoner::new(&kb).bounds(&["Flu SubClassOf Infection"])?[0].to_string(), "[1, 1]");
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn load_ontology<A: ForIRI>(&self, ontology: &impl Ontology<A>) -> Result<KnowledgeBase> {
        let mut components: Vec<_> =
            ontology.iter().filter(|each| !matches!(each.component, Component::DocIRI(_))).collect();
        components.sort();
        let lines: Vec<_> = components.iter().map(|component| component.as_functional().to_string()).collect();
        load::load(Input::Text { name: "ontology", text: format!("Ontology({}\n)\n", lines.join("\n")) }, &self.0)
            .map(KnowledgeBase)
    }
}

/// An ontology with its probabilities.
pub struct KnowledgeBase(Loaded);

impl KnowledgeBase {
    /// Reads an ontology file, in any syntax, with its imports. [`Loader`] has more options.
    pub fn load(ontology: impl AsRef<Path>) -> Result<Self> {
        Loader::new().load(ontology)
    }

    /// What a user should be told about the input, such as the axioms that are outside the language.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}

/// Answers questions about a [`KnowledgeBase`]. Each call reasons afresh, on rayon's current thread pool.
///
/// A query is an axiom in Manchester or functional syntax, an `ep:id`, or `and`, `or` and `not` over ids.
#[derive(Clone, Copy)]
#[must_use]
pub struct Reasoner<'a> {
    loaded: &'a Loaded,
    on_conflict: OnConflict,
    timeout: Option<Duration>,
}

impl<'a> Reasoner<'a> {
    /// A reasoner that fails on a conflict, and takes the time that it needs.
    pub fn new(kb: &'a KnowledgeBase) -> Self {
        Self { loaded: &kb.0, on_conflict: OnConflict::Fail, timeout: None }
    }

    /// Sets what is done about unsatisfiable parts.
    pub fn on_conflict(self, on_conflict: OnConflict) -> Self {
        Self { on_conflict, ..self }
    }

    /// Limits the time of each call. Bounds that are unfinished by then are [`Status::Outer`](crate::Status::Outer).
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    fn job<'k>(&self, kb: &'k Kb) -> Job<'k> {
        Job { on_conflict: self.on_conflict, monitor: Monitor::default().within(self.timeout), ..Job::new(kb) }
    }

    /// A copy of the knowledge base that knows the queries, which may bring new names.
    fn asking(&self, queries: &[&str]) -> Result<(Kb, Vec<Event>)> {
        let mut kb = self.loaded.kb.clone();
        let parse = |text: &&str| load::query::parse(text, &mut kb, &self.loaded.vocabulary).map(|(event, _)| event);
        let events = queries.iter().map(parse).collect::<Result<_, _>>()?;
        Ok((kb, events))
    }

    /// A minimal conflict for each unsatisfiable part: none, if the probabilities can all hold.
    ///
    /// ```
    /// let kb = elprob::KnowledgeBase::load("ontologies/dengue.ttl")?;
    /// assert!(elprob::Reasoner::new(&kb).check()?.is_empty());
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn check(&self) -> Result<Vec<Conflict>> {
        let (_, notes) = self.job(&self.loaded.kb).check(false)?;
        if notes.summary.undecided { Err(Error::Unfinished) } else { Ok(notes.conflicts) }
    }

    /// The tightest bounds of each query, in order. Queries that are asked together share the work.
    pub fn bounds(&self, queries: &[&str]) -> Result<Vec<Bounds>> {
        let (kb, events) = self.asking(queries)?;
        Ok(self.job(&kb).query(&events, None)?.0.into_iter().flatten().collect())
    }

    /// The tightest bounds of `P(query | given)`; None if the condition cannot have positive probability.
    pub fn bounds_given(&self, query: &str, given: &str) -> Result<Option<Bounds>> {
        let (kb, events) = self.asking(&[query, given])?;
        Ok(self.job(&kb).query(&events[..1], Some(&events[1]))?.0.pop().flatten())
    }

    /// The constraints that give a query its bounds, and how they add up.
    ///
    /// ```
    /// let kb = elprob::KnowledgeBase::load("ontologies/dengue.ttl")?;
    /// assert_eq!(elprob::Reasoner::new(&kb).explain("Ax1")?.upper.sum, "0.95 = 1 − 0.05");
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn explain(&self, query: &str) -> Result<Explanation> {
        let (kb, events) = self.asking(&[query])?;
        Ok(self.job(&kb).explain(&events[0], query, false)?.0.0)
    }

    /// The bounds of every uncertain axiom, and of the axioms over names that follow from them and are not redundant.
    pub fn annotate(&self) -> Result<Annotated<'a>> {
        let (rows, notes) = self.job(&self.loaded.kb).annotate(Selection::default())?;
        Ok(Annotated { loaded: self.loaded, rows, notes })
    }
}

/// What [`Reasoner::annotate`] found. A file that is written appears whole or not at all.
pub struct Annotated<'a> {
    loaded: &'a Loaded,
    rows: Vec<Row>,
    notes: Notes,
}

impl Annotated<'_> {
    /// Each axiom, in functional syntax with full IRIs, and its bounds.
    pub fn bounds(&self) -> impl Iterator<Item = (String, &Bounds)> {
        let kb = &self.loaded.kb;
        self.rows.iter().map(|row| (kb.axiom_text(&row.axiom(kb), Style::Functional), &row.bounds))
    }

    /// The conflicts that were skipped or relaxed.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.notes.conflicts
    }

    /// Writes the ontology with its bounds, in the syntax that the extension names. Returns any warnings.
    pub fn write_ontology(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let Loaded { kb, source, introduced, .. } = self.loaded;
        let syntax = syntax_for(path.as_ref(), None, source)?;
        let output = Output { kb, source, introduced, rows: &self.rows, syntax, is_only_bounds: false };
        atomic::stage(path.as_ref(), |sink| output.write(sink))?.commit()?;
        Ok([self.notes.warnings.clone(), output.caveats()].concat())
    }

    /// Writes a `.tsv`, `.json` or `.html` report.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<()> {
        let (format, report) = (Format::of(path.as_ref())?, Report::new(&self.loaded.kb, &self.rows, &self.notes));
        atomic::stage(path.as_ref(), |sink| report.write(format, sink))?.commit()
    }
}
