//! The axioms that are kept, as an ontology or as SSSOM, and those that are rejected, as SSSOM.

use std::path::Path;

use crate::error::{Fault, Result};
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::independent::rounded;
use crate::load::Loaded;
use crate::owl::Syntax;
use crate::write::atomic::{self, Staged};
use crate::write::sssom::{self, Mapping, Selection};
use crate::write::{Assertion, Decided, syntax_for};

/// What a file is to hold.
#[derive(Clone, Copy)]
pub enum Content {
    Ontology(Syntax),
    Mappings(Selection),
}

impl Content {
    /// For what is kept: by `format`, or else by the extension.
    pub fn kept(path: &Path, format: Option<&str>, loaded: &Loaded) -> Result<Self> {
        if sssom::is_sssom(path) || format == Some("sssom") {
            return Ok(Self::Mappings(Selection::Kept));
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

    pub fn rejected(path: &Path) -> Result<Self> {
        if !["tsv", ""].contains(&&*atomic::extension(path)) {
            let fault =
                Fault::new("the rejected rows are written as SSSOM").help("name it .sssom.tsv");
            return Err(fault.in_file(path.display()));
        }
        Ok(Self::Mappings(Selection::Rejected))
    }

    /// Also returns what the user should know about the file.
    pub fn stage(
        self,
        path: &Path,
        loaded: &Loaded,
        resolution: &Resolution,
    ) -> Result<(Staged, Vec<String>)> {
        match self {
            Self::Mappings(selection) => {
                let mappings: Vec<_> = resolution.rows.iter().map(mapping).collect();
                let staged = atomic::stage(path, |sink| {
                    sssom::write(loaded, &mappings, selection, sink)
                })?;
                Ok((staged, sssom::caveats(loaded, &mappings, selection)))
            }
            Self::Ontology(syntax) => {
                let (rejected, kept): (Vec<_>, Vec<_>) = resolution
                    .rows
                    .iter()
                    .partition(|row| row.decision == Decision::Rejected);
                let assertion = |row: &Ruling| Assertion {
                    axiom: row.number,
                    posterior: row.posterior,
                };
                let accepted: Vec<_> = kept.into_iter().map(assertion).collect();
                let rejected: Vec<_> = rejected.into_iter().map(|row| row.number).collect();
                let Loaded {
                    kb,
                    source,
                    introduced,
                    ..
                } = loaded;
                let decided = Decided {
                    kb,
                    source,
                    introduced,
                    accepted: &accepted,
                    rejected: &rejected,
                    syntax,
                };
                Ok((
                    atomic::stage(path, |sink| decided.write(sink))?,
                    decided.caveats(),
                ))
            }
        }
    }
}

fn mapping(row: &Ruling) -> Mapping {
    Mapping {
        axiom: row.number,
        is_kept: row.decision != Decision::Rejected,
        prior: rounded(row.prior),
        posterior: row.posterior.map(rounded),
        mutual_posterior: row.mutual_posterior.map(rounded),
        comment: row
            .reason
            .as_ref()
            .map_or(String::new(), |reason| reason.summary.clone()),
    }
}
