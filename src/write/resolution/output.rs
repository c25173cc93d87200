//! The axioms that are kept, as an ontology or as mappings, and the mappings that are rejected.

use std::io::Write;
use std::path::Path;

use super::alignment::Edition;
use crate::error::{Fault, Result};
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::load::Loaded;
use crate::owl::Syntax;
use crate::write::atomic::{self, Staged};
use crate::write::sssom::{self, Selection};
use crate::write::{Assertion, Decided, syntax_for};

/// What a file is to hold.
#[derive(Clone, Copy)]
pub enum Content {
    Ontology(Syntax),
    Sssom(Selection),
    Alignment(Selection),
}

impl Content {
    /// For what is kept: by `format`, or else by the extension.
    pub fn kept(path: &Path, format: Option<&str>, loaded: &Loaded) -> Result<Self> {
        if sssom::is_sssom(path) || format == Some("sssom") {
            return Ok(Self::Sssom(Selection::Kept));
        }
        match format {
            Some("alignment") if !has_alignment(loaded) => {
                return Err(no_alignment().in_file(path.display()));
            }
            Some("alignment") => return Ok(Self::Alignment(Selection::Kept)),
            None if atomic::extension(path) == "rdf" && has_alignment(loaded) => {
                return Ok(Self::Alignment(Selection::Kept));
            }
            _ => {}
        }

        if format.is_none() && ["tsv", "csv"].contains(&&*atomic::extension(path)) {
            let help =
                "name it .sssom.tsv for the mappings, or use --report for a table of all decisions";
            return Err(Fault::new("this names no ontology")
                .help(help)
                .in_file(path.display()));
        }
        syntax_for(path, format, &loaded.source).map(Self::Ontology)
    }

    pub fn rejected(path: &Path, loaded: &Loaded) -> Result<Self> {
        let fault = match &*atomic::extension(path) {
            "tsv" | "" => return Ok(Self::Sssom(Selection::Rejected)),
            "rdf" if has_alignment(loaded) => return Ok(Self::Alignment(Selection::Rejected)),
            "rdf" => no_alignment(),
            _ => Fault::new("the rejected rows are written as SSSOM, or as an alignment")
                .help("name it .sssom.tsv or .rdf"),
        };
        Err(fault.in_file(path.display()))
    }

    /// Also returns what the user should know about the file.
    pub fn stage(
        self,
        path: &Path,
        loaded: &Loaded,
        resolution: &Resolution,
    ) -> Result<(Staged, Vec<String>)> {
        match self {
            Self::Sssom(selection) => {
                let write =
                    |sink: &mut dyn Write| sssom::write(loaded, resolution, selection, sink);
                let caveats = sssom::caveats(loaded, resolution, selection);
                Ok((atomic::stage(path, write)?, caveats))
            }
            Self::Alignment(selection) => {
                let edition = Edition::new(loaded, resolution, selection);
                let edition = edition.ok_or_else(|| no_alignment().in_file(path.display()))?;
                let staged = atomic::stage(path, |sink| edition.write(sink))?;
                Ok((staged, edition.caveats()))
            }
            Self::Ontology(syntax) => stage_ontology(path, syntax, loaded, resolution),
        }
    }
}

fn has_alignment(loaded: &Loaded) -> bool {
    let mut sets = loaded.mapping_sets.iter();
    sets.any(|set| set.alignment.is_some())
}

fn no_alignment() -> Fault {
    Fault::new("an alignment is written only if one is among the inputs")
        .help("name it .sssom.tsv for the mappings as SSSOM")
}

fn stage_ontology(
    path: &Path,
    syntax: Syntax,
    loaded: &Loaded,
    resolution: &Resolution,
) -> Result<(Staged, Vec<String>)> {
    let (rejected, kept): (Vec<_>, Vec<_>) = resolution
        .rows
        .iter()
        .partition(|row| row.decision == Decision::Rejected);
    let assertion = |row: &Ruling| Assertion {
        axiom: row.number,
        posterior: row.posterior,
        approximate_posterior: row.approximate_posterior,
    };
    let accepted: Vec<_> = kept.into_iter().map(assertion).collect();
    let rejected: Vec<_> = rejected.into_iter().map(|row| row.number).collect();

    let decided = Decided {
        kb: &loaded.kb,
        source: &loaded.source,
        introduced: &loaded.introduced,
        accepted: &accepted,
        rejected: &rejected,
        syntax,
    };
    let staged = atomic::stage(path, |sink| decided.write(sink))?;

    let mut caveats = decided.caveats();
    let not_checked = super::not_checked(loaded);
    if not_checked > 0 {
        caveats.push(format!(
            "mappings that are not checked are not in the ontology: {not_checked}; \
             a .sssom.tsv has them"
        ));
    }
    Ok((staged, caveats))
}
