//! The comments that mark a generated block in an output.
//!
//! The last holds a checksum. A block that still matches it is cut out whole; one that somebody has edited may hold
//! their axioms, so only the generated assertions are removed, one by one.

use std::io;
use std::ops::Range;

use flate2::Crc;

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
    let line_at = |offset: usize| {
        let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        start
            ..text[offset..]
                .find('\n')
                .map_or(text.len(), |newline| offset + newline + 1)
    };
    let last = line_at(
        memchr::memmem::find_iter(text.as_bytes(), &format!("END {title}, checksum ")).last()?,
    );
    let first = line_at(memchr::memmem::rfind(
        &text.as_bytes()[..last.start],
        format!("BEGIN {title}").as_bytes(),
    )?);
    let mut checksum = Checksum::default();
    checksum.add(&text[first.end..last.start]);
    let is = |line: &Range<usize>, expected: String| {
        text[line.clone()].trim_end() == expected.trim_end()
    };
    (is(&first, opening(title, syntax)) && is(&last, checksum.closing(title, syntax)))
        .then_some(first.start..last.end)
}
