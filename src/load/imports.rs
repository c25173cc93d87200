//! The imports closure, found through XML catalogs and never over the network.

use std::path::{Path, PathBuf};

use super::{Options, builder};
use crate::error::{Fault, Result};
use crate::owl::vocab::BOUNDS;
use crate::syntax::bytes::{self, Unmarked};
use crate::syntax::file::File;
use crate::syntax::xml::{Step, Walker};
use crate::syntax::{Purpose, Reading};

pub const FOR_REASONING: Reading = Reading {
    purpose: Purpose::Reasoning(builder::wants),
    generated: BOUNDS,
};

const USUAL_CATALOG: &str = "catalog-v001.xml";

#[derive(Default)]
struct Catalog {
    /// An IRI and where it is.
    entries: Vec<(String, String)>,
    /// The start of IRIs and what replaces it.
    rewrites: Vec<(String, String)>,
    files: Vec<PathBuf>,
}

impl Catalog {
    fn add(&mut self, path: &Path) -> Result<()> {
        if self.files.iter().any(|known| is_same_file(known, path)) {
            return Ok(());
        }
        self.files.push(path.into());
        let (text, _) = bytes::read_text(path, Unmarked::Refuse)?;
        let (mut walker, mut bases) = (Walker::new(&text), vec![bytes::file_iri(path)]);
        while let Some(step) = walker
            .step()
            .map_err(|fault| fault.in_file(path.display()))?
        {
            match step {
                Step::Open(element) => {
                    let base = bytes::resolve(
                        &bases[bases.len() - 1],
                        element.attribute("base").unwrap_or(""),
                    );
                    let entry = |key, value| {
                        Some((
                            element.attribute(key)?.into(),
                            bytes::resolve(&base, element.attribute(value)?),
                        ))
                    };
                    self.entries.extend(entry("name", "uri"));
                    self.rewrites
                        .extend(entry("uriStartString", "rewritePrefix"));
                    if let Some(next) = element
                        .attribute("catalog")
                        .and_then(|next| local(&bytes::resolve(&base, next)))
                    {
                        self.add(&next)?;
                    }
                    bases.push(base);
                }
                Step::Close => _ = bases.pop(),
                Step::Text(_) => {}
            }
        }
        Ok(())
    }

    fn locate(&self, iri: &str) -> Option<String> {
        let entry = self
            .entries
            .iter()
            .find(|(name, _)| name == iri)
            .map(|(_, place)| place.clone());
        let rewrite = self
            .rewrites
            .iter()
            .filter(|(start, _)| iri.starts_with(start))
            .max_by_key(|(start, _)| start.len());
        entry.or(rewrite.map(|(start, prefix)| [prefix, &iri[start.len()..]].concat()))
    }
}

/// The file that an IRI names, if there is one; relative to the working directory where it can be.
fn local(iri: &str) -> Option<PathBuf> {
    let path = bytes::file_path(iri).filter(|path| path.is_file())?;
    let relative = std::env::current_dir()
        .ok()
        .and_then(|here| Some(path.strip_prefix(here).ok()?.to_owned()));
    Some(relative.unwrap_or(path))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b
        || a.canonicalize()
            .is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// Adds all that `files` import. Returns the catalogs, and the other files that it looked for in vain.
pub fn close(
    files: &mut Vec<File>,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<PathBuf>> {
    let mut catalog = Catalog::default();
    options
        .catalog
        .iter()
        .try_for_each(|path| catalog.add(path))?;
    if options.catalog.is_some() && files.iter().all(|file| file.imports().is_empty()) {
        warnings.push("--catalog has no effect: nothing is imported".into());
    }
    let (mut missing, mut absent) = (Vec::new(), Vec::new());
    for importer in 0.. {
        let Some(file) = files.get(importer) else {
            break;
        };
        let imports = file.imports();
        let beside = file.path.with_file_name(USUAL_CATALOG);
        if !imports.is_empty() && options.catalog.is_none() {
            if beside.is_file() {
                catalog.add(&beside)?
            } else {
                absent.push(beside)
            }
        }
        for (iri, line) in imports {
            let place = catalog
                .locate(&iri)
                .unwrap_or_else(|| bytes::resolve(&files[importer].source.location, &iri));
            match local(&place) {
                Some(path) if files.iter().any(|file| is_same_file(&file.path, &path)) => {}
                // The input may be a newer copy of the file that the catalog names.
                _ if files.iter().any(|file| file.is_named(&iri)) => {}
                Some(path) => files.push(File::read(&path, FOR_REASONING)?),
                None => missing.push((importer, iri, line, bytes::file_path(&place))),
            }
        }
    }
    for (importer, iri, line, path) in missing {
        if files.iter().any(|file| file.is_named(&iri)) {
            continue;
        }
        let detail = path.as_ref().map_or(String::new(), |path| {
            format!(": there is no file {}", path.display())
        });
        let fault = Fault::new(format!("the import <{iri}> is missing{detail}")).near(line);
        if !options.ignore_missing_imports {
            let help = format!(
                "map it to a file in {USUAL_CATALOG} or --catalog, or pass --ignore-missing-imports"
            );
            return Err(files[importer].error(fault.help(help)));
        }
        warnings.push(files[importer].error(fault).to_string());
        absent.extend(path);
    }
    Ok([catalog.files, absent].concat())
}
