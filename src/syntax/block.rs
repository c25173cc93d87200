//! The comments that mark a generated block in an output.
//!
//! The last holds a checksum. A block that still matches it is cut out whole; one that somebody has
//! edited may hold their axioms, so only the generated assertions are removed, one by one.

use std::io;
use std::ops::Range;

use flate2::Crc;
use memchr::memmem;

use super::stream::Emit;
use crate::owl::Syntax;

fn comment(text: &str, syntax: Syntax) -> String {
    if syntax.is_xml() {
        format!("<!-- {text} -->\n")
    } else {
        format!("# {text}\n")
    }
}

fn opening(title: &str, syntax: Syntax) -> String {
    comment(&format!("BEGIN {title}"), syntax)
}

/// Sums the lines between the two comments, whatever their line ends.
#[derive(Default)]
struct Checksum(Crc);

impl Checksum {
    fn add(&mut self, text: &str) {
        text.split('\r')
            .for_each(|piece| self.0.update(piece.as_bytes()));
    }

    fn closing(&self, title: &str, syntax: Syntax) -> String {
        comment(
            &format!("END {title}, checksum {:08x}", self.0.sum()),
            syntax,
        )
    }
}

/// Emits what `fill` emits, between the two comments.
pub fn write(
    title: &str,
    syntax: Syntax,
    emit: Emit,
    fill: impl FnOnce(Emit) -> io::Result<()>,
) -> io::Result<()> {
    emit(&opening(title, syntax))?;
    let mut checksum = Checksum::default();
    fill(&mut |text| {
        checksum.add(text);
        emit(text)
    })?;
    emit(&checksum.closing(title, syntax))
}

/// The lines of a block that nobody has edited.
pub fn find_intact(text: &str, title: &str, syntax: Syntax) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    let end = memmem::rfind(bytes, format!("END {title}, checksum ").as_bytes())?;
    let last = line_at(text, end);
    let begin = memmem::rfind(&bytes[..last.start], format!("BEGIN {title}").as_bytes())?;
    let first = line_at(text, begin);

    let mut checksum = Checksum::default();
    checksum.add(&text[first.end..last.start]);

    let is = |line: &Range<usize>, expected: String| {
        text[line.clone()].trim_end() == expected.trim_end()
    };
    let is_intact =
        is(&first, opening(title, syntax)) && is(&last, checksum.closing(title, syntax));
    is_intact.then_some(first.start..last.end)
}

/// The line that holds this offset, with its end.
fn line_at(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let end = text[offset..].find('\n').map(|at| offset + at + 1);
    start..end.unwrap_or(text.len())
}
