//! The likeliest draw, to read or to write.

use std::ops::Deref;
use std::path::Path;

use crate::error::Result;
use crate::independent::resolution::Resolution;
use crate::load::Loaded;
use crate::write::atomic;
use crate::write::report::Format;
use crate::write::resolution::{Content, write_report};

/// What [`Reasoner::resolve`](crate::Reasoner::resolve) found: a [`Resolution`] that can be written. A file that is
/// written appears whole or not at all, and never in place of an input.
pub struct Resolved<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) resolution: Resolution,
    pub(super) warnings: Vec<String>,
}

impl Deref for Resolved<'_> {
    type Target = Resolution;

    fn deref(&self) -> &Resolution {
        &self.resolution
    }
}

impl Resolved<'_> {
    /// What a user should be told, such as how many posteriors were past their budget.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the ontology with the accepted axioms asserted; or, for a `.sssom.tsv`, the mappings that are kept.
    /// Returns any warnings.
    pub fn write_kept(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.write(
            path.as_ref(),
            Content::kept(path.as_ref(), None, self.loaded)?,
        )
    }

    /// Writes the rejected mappings as SSSOM. Returns any warnings.
    pub fn write_rejected(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        self.write(
            path.as_ref(),
            Content::rejected(path.as_ref(), self.loaded)?,
        )
    }

    fn write(&self, path: &Path, content: Content) -> Result<Vec<String>> {
        atomic::check_outputs([&path.into()], &self.loaded.paths)?;
        let (staged, warnings) = content.stage(path, self.loaded, &self.resolution)?;
        staged.commit().map(|()| warnings)
    }

    /// Writes a `.tsv`, `.json` or `.html` report.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, format) = (path.as_ref(), Format::of(path.as_ref())?);
        atomic::check_outputs([&path.into()], &self.loaded.paths)?;
        atomic::stage(path, |sink| {
            write_report(self.loaded, &self.resolution, format, sink)
        })?
        .commit()
    }
}
