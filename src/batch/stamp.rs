//! The record of a finished task, by which a later batch knows that it need not be done again.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The version, and a digest of the source that `build.rs` took:
/// two builds of one version may give different bounds.
const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("ELPROB_SOURCE"));

#[derive(Serialize, Deserialize)]
pub struct Stamp<Outcome> {
    version: String,
    arguments: Vec<String>,
    /// Each input and output with its digest;
    /// None for a file that was looked for and was not there.
    files: Vec<(PathBuf, Option<String>)>,
    outcome: Outcome,
}

fn digest(path: &Path) -> Option<String> {
    // Reading a pipe might never end.
    if !path.is_file() {
        return None;
    }
    let mut hasher = Sha256::new();
    std::io::copy(&mut std::fs::File::open(path).ok()?, &mut hasher).ok()?;
    Some(format!("{:x}", hasher.finalize()))
}

fn is_unchanged((path, known): &(PathBuf, Option<String>)) -> bool {
    match known {
        Some(_) => digest(path) == *known,
        None => !path.exists(),
    }
}

impl<Outcome: DeserializeOwned> Stamp<Outcome> {
    pub fn new(
        arguments: Vec<String>,
        files: impl Iterator<Item = PathBuf>,
        outcome: Outcome,
    ) -> Self {
        let with_digest = |path: PathBuf| (path.clone(), digest(&path));
        let files = files.map(with_digest).collect();
        Self {
            version: BUILD.into(),
            arguments,
            files,
            outcome,
        }
    }

    /// The outcome that is recorded at `path`, if nothing that it rests on has changed.
    pub fn recall(path: &Path, arguments: &[String]) -> Option<Outcome> {
        let stamp: Self = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
        let is_current = stamp.version == BUILD && stamp.arguments == arguments;
        (is_current && stamp.files.iter().all(is_unchanged)).then_some(stamp.outcome)
    }
}
