//! Finds the work of a batch, and names its outputs.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use flate2::read::MultiGzDecoder;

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

/// Most `.xml` files of a repository are catalogs and the like, and most `.json` files are no OBO Graphs.
fn is_ontology(path: &Path) -> bool {
    match &*extension(path) {
        "json" => path.is_file() && start_of(path).is_ok_and(|start| syntax::is_obo_graphs(&start)),
        other => ["owl", "rdf", "ttl", "nt", "owx", "ofn", "omn", "obo"].contains(&other),
    }
}

/// Enough of a file's text to tell its syntax.
fn start_of(path: &Path) -> io::Result<String> {
    let file = File::open(path)?;
    let is_gzipped = path.extension().is_some_and(|extension| extension == "gz");
    let content: Box<dyn Read> = if is_gzipped {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    };
    let mut start = Vec::new();
    content.take(1 << 16).read_to_end(&mut start)?;
    Ok(encoding_rs::UTF_8.decode(&start).0.trim_start().into())
}

pub fn tasks(source: &Path, folder: &Path) -> Result<Vec<Task>> {
    let mut tasks = if source.is_dir() {
        of_tree(source, folder)?
    } else if is_ontology(source) {
        vec![with_own_tables(
            source,
            source.file_name().unwrap_or_default().as_ref(),
        )]
    } else {
        of_manifest(source)?
    };
    if tasks.is_empty() {
        return Err(Fault::new("there is no ontology here").in_file(source.display()));
    }
    let inputs: HashSet<_> = tasks
        .iter()
        .filter_map(|task| task.ontology.canonicalize().ok())
        .collect();
    let mut taken = HashSet::new();
    for task in &mut tasks {
        // OBO and OBO Graphs are not written, so those outputs are RDF/XML.
        let name =
            if Syntax::named(&extension(&task.output)).is_some_and(|syntax| !syntax.is_written()) {
                with_suffix(&task.output, ".owl")
            } else {
                task.output.clone()
            };
        let candidates = [name.clone()]
            .into_iter()
            .chain((2..).map(|copy: u32| Path::new(&copy.to_string()).join(&name)));
        task.output = folder.join(
            candidates
                .into_iter()
                .find(|candidate| taken.insert(candidate.clone()))
                .unwrap_or_default(),
        );
        if task
            .output
            .canonicalize()
            .is_ok_and(|output| inputs.contains(&output))
        {
            return Err(Fault::new("an output would overwrite this input")
                .help("name another directory")
                .in_file(task.output.display()));
        }
    }
    Ok(tasks)
}

fn with_own_tables(ontology: &Path, name: &Path) -> Task {
    let plain = if ontology
        .extension()
        .is_some_and(|extension| extension == "gz")
    {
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
    let read = || {
        let sheet = Sheet::find(
            &text,
            |header| header.iter().any(|name| name == "ontology").into(),
            1,
        );
        let sheet =
            sheet.ok_or_else(|| Fault::new("the manifest has no `ontology` column").near(1))?;
        let (ontology, tables) = (
            sheet.column(&["ontology"])?,
            sheet.column(&["tables", "table", "probabilities"])?,
        );
        let (catalog, mut tasks) = (sheet.column(&["catalog"])?, Vec::new());
        let file = |name: &str| {
            Some(name.trim())
                .filter(|name| !name.is_empty())
                .map(|name| base.join(name))
        };
        sheet.rows(|row| {
            let name = Path::new(row.cell(ontology));
            // An output stays inside its directory, wherever the input lies.
            let inside = name
                .components()
                .filter(|part| matches!(part, Component::Normal(_)));
            tasks.push(Task {
                ontology: file(row.cell(ontology))
                    .ok_or_else(|| Fault::new("the row names no ontology"))?,
                tables: row
                    .cell(tables)
                    .split(['|', ';', ','])
                    .filter_map(file)
                    .collect(),
                catalog: file(row.cell(catalog)),
                output: if name.is_absolute() {
                    name.file_name().unwrap_or_default().into()
                } else {
                    inside.collect()
                },
            });
            Ok(())
        })?;
        Ok(tasks)
    };
    read().map_err(|faults: Faults| faults.of_file(&bytes::name_of(path)).merged().into())
}
