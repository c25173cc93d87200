//! The comments that mark the block of bounds in an output.
//!
//! The last holds a checksum. A block that still matches it is cut out whole; one that somebody has edited may hold
//! their axioms, so only its bounds are removed, one by one.

use std::ops::Range;

use flate2::Crc;

use super::Syntax;

const BEGIN: &str = "BEGIN elprob bounds";
const END: &str = "END elprob bounds, checksum ";

fn comment(text: &str, syntax: Syntax) -> String {
    if syntax.is_xml() { format!("<!-- {text} -->\n") } else { format!("# {text}\n") }
}

pub fn opening(syntax: Syntax) -> String {
    comment(BEGIN, syntax)
}

/// Sums the lines between the two comments, whatever their line ends.
#[derive(Default)]
pub struct Checksum(Crc);

impl Checksum {
    pub fn add(&mut self, text: &str) {
        text.split('\r').for_each(|piece| self.0.update(piece.as_bytes()));
    }

    pub fn closing(&self, syntax: Syntax) -> String {
        comment(&format!("{END}{:08x}", self.0.sum()), syntax)
    }
}

/// The lines of a block that nobody has edited.
pub fn find_intact(text: &str, syntax: Syntax) -> Option<Range<usize>> {
    let line_at = |offset: usize| {
        let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        start..text[offset..].find('\n').map_or(text.len(), |newline| offset + newline + 1)
    };
    let last = line_at(memchr::memmem::rfind(text.as_bytes(), END.as_bytes())?);
    let first = line_at(memchr::memmem::rfind(&text.as_bytes()[..last.start], BEGIN.as_bytes())?);
    let mut checksum = Checksum::default();
    checksum.add(&text[first.end..last.start]);
    let is = |line: &Range<usize>, expected: String| text[line.clone()].trim_end() == expected.trim_end();
    (is(&first, opening(syntax)) && is(&last, checksum.closing(syntax))).then_some(first.start..last.end)
}
