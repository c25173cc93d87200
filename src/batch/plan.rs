//! Finds the work of a batch, and names its outputs.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use flate2::read::MultiGzDecoder;

use super::Batch;
use crate::error::{Error, Fault, Result};
use crate::fault::Faults;
use crate::load::{Sheet, is_same_file};
use crate::owl::Syntax;
use crate::syntax;
use crate::syntax::bytes::{self, Unmarked};
use crate::write::atomic::extension;

pub struct Task {
    pub ontology: PathBuf,
    pub tables: Vec<PathBuf>,
    pub catalog: Option<PathBuf>,
    pub output: PathBuf,
}

impl Task {
    /// A file beside the output, named after it.
    pub fn companion(&self, suffix: &str) -> PathBuf {
        with_suffix(&self.output, suffix)
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Most `.xml` files of a repository are catalogs and the like,
/// and most `.json` files are no OBO Graphs.
fn is_ontology(path: &Path) -> bool {
    match &*extension(path) {
        "json" => path.is_file() && start_of(path).is_ok_and(|start| syntax::is_obo_graphs(&start)),
        other => ["owl", "rdf", "ttl", "nt", "owx", "ofn", "omn", "obo"].contains(&other),
    }
}

fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

/// Enough of a file's text to tell its syntax.
fn start_of(path: &Path) -> io::Result<String> {
    let file = File::open(path)?;
    let content: Box<dyn Read> = if is_gzipped(path) {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    };
    let mut start = Vec::new();
    content.take(1 << 16).read_to_end(&mut start)?;
    Ok(encoding_rs::UTF_8.decode(&start).0.trim_start().into())
}

pub fn tasks(batch: &Batch) -> Result<Vec<Task>> {
    let source = batch.source;
    let mut tasks = if source.is_dir() {
        of_tree(source, batch.output)?
    } else if is_ontology(source) {
        let name = source.file_name().unwrap_or_default();
        vec![with_own_tables(source, name.as_ref())]
    } else {
        of_manifest(source)?
    };
    if tasks.is_empty() {
        return Err(Fault::new("there is no ontology here").in_file(source.display()));
    }

    let canonical = |path: &Path| path.canonicalize().ok();
    let inputs: HashSet<_> = tasks
        .iter()
        .filter_map(|task| canonical(&task.ontology))
        .collect();
    let mut taken = HashSet::new();
    for task in &mut tasks {
        let name = untaken(&output_name(&task.output, batch), &mut taken);
        task.output = batch.output.join(name);

        if canonical(&task.output).is_some_and(|output| inputs.contains(&output)) {
            let fault = Fault::new("an output would overwrite this input");
            return Err(fault
                .help("name another directory")
                .in_file(task.output.display()));
        }
    }
    Ok(tasks)
}

/// OBO Graphs become RDF/XML, and so does OBO unless it is to be kept.
fn output_name(input: &Path, batch: &Batch) -> PathBuf {
    match Syntax::named(&extension(input)) {
        Some(Syntax::Obo) if batch.keeps_obo => input.into(),
        Some(Syntax::Obo | Syntax::OboGraphs) => with_suffix(input, ".owl"),
        _ => input.into(),
    }
}

/// Takes the name; or if that is gone, the same in a folder `2`, `3` and so on.
fn untaken(name: &Path, taken: &mut HashSet<PathBuf>) -> PathBuf {
    let mut candidate = name.to_owned();
    let mut copy = 1;
    while !taken.insert(candidate.clone()) {
        copy += 1;
        candidate = Path::new(&copy.to_string()).join(name);
    }
    candidate
}

fn with_own_tables(ontology: &Path, name: &Path) -> Task {
    let plain = if is_gzipped(ontology) {
        ontology.with_extension("")
    } else {
        ontology.into()
    };
    let tables = ["tsv", "csv", "tsv.gz", "csv.gz"]
        .map(|extension| plain.with_extension(format!("probabilities.{extension}")));
    Task {
        ontology: ontology.into(),
        tables: tables.into_iter().filter(|table| table.exists()).collect(),
        catalog: None,
        output: name.into(),
    }
}

fn of_tree(root: &Path, folder: &Path) -> Result<Vec<Task>> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || !entry.file_name().to_string_lossy().starts_with('.')
                && !is_same_file(entry.path(), folder)
    };
    let mut tasks = Vec::new();
    for entry in walkdir::WalkDir::new(root)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_wanted)
    {
        let entry = entry
            .map_err(|error| Error::io(error.path().unwrap_or(root).to_owned())(error.into()))?;
        if is_ontology(entry.path()) && !entry.path().is_dir() {
            tasks.push(with_own_tables(
                entry.path(),
                entry.path().strip_prefix(root).unwrap_or(entry.path()),
            ));
        }
    }
    Ok(tasks)
}

fn of_manifest(path: &Path) -> Result<Vec<Task>> {
    let (text, _) = bytes::read_text(path, Unmarked::Windows1252)?;
    let base = path.parent().unwrap_or(Path::new(""));
    read_manifest(&text, base)
        .map_err(|faults| faults.of_file(&bytes::name_of(path)).merged().into())
}

fn read_manifest(text: &str, base: &Path) -> Result<Vec<Task>, Faults> {
    let fit = |header: &[String]| header.iter().any(|name| name == "ontology").into();
    let no_header = || Fault::new("the manifest has no `ontology` column").near(1);
    let sheet = Sheet::find(text, fit, 1).ok_or_else(no_header)?;
    let ontology = sheet.column(&["ontology"])?;
    let tables = sheet.column(&["tables", "table", "probabilities"])?;
    let catalog = sheet.column(&["catalog"])?;

    let file = |name: &str| {
        let name = name.trim();
        (!name.is_empty()).then(|| base.join(name))
    };
    let mut tasks = Vec::new();
    sheet.rows(|row| {
        let name = row.cell(ontology);
        let tables = row.cell(tables).split(['|', ';', ',']);
        tasks.push(Task {
            ontology: file(name).ok_or_else(|| Fault::new("the row names no ontology"))?,
            tables: tables.filter_map(file).collect(),
            catalog: file(row.cell(catalog)),
            output: inside(name.as_ref()),
        });
        Ok(())
    })?;
    Ok(tasks)
}

/// An output stays inside its directory, wherever the input lies.
fn inside(input: &Path) -> PathBuf {
    if input.is_absolute() {
        return input.file_name().unwrap_or_default().into();
    }
    let is_name = |part: &Component| matches!(part, Component::Normal(_));
    input.components().filter(is_name).collect()
}
