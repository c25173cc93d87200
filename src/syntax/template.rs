//! Cuts what an earlier run generated out of a text, and finds the place for additions.

use std::ops::Range;

use crate::owl::{Layout, Template};

/// The start of the line, if only spaces stand between it and `offset`.
fn line_start(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then_some(before.len())
}

pub fn template(text: String, layout: Layout) -> Option<Template> {
    // A gap at the start of a line leaves every line whole. At the very end, a line end can be
    // added.
    let whole = layout
        .gaps
        .iter()
        .rev()
        .find_map(|&gap| line_start(&text, gap).or((gap == text.len()).then_some(gap)));
    let gap = whole.or(layout.gaps.last().copied())?;
    if layout.stale.is_empty() {
        return Some(Template { text, gap });
    }

    let mut kept = String::with_capacity(text.len());
    let mut from = 0;
    let mut moved_gap = gap;
    for span in merged(&text, layout.stale) {
        let span = with_its_lines(&text, span);
        kept += &text[from..span.start];
        moved_gap -= span.end.min(gap).saturating_sub(span.start);
        from = span.end;
    }
    Some(Template {
        text: kept + &text[from..],
        gap: moved_gap,
    })
}

/// The spans in order, with those made one that only white space keeps apart.
fn merged(text: &str, mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    spans.sort_by_key(|span| span.start);
    let mut merged: Vec<Range<usize>> = Vec::new();
    for span in spans {
        match merged.last_mut() {
            Some(last)
                if span.start <= last.end || text[last.end..span.start].trim().is_empty() =>
            {
                last.end = last.end.max(span.end)
            }
            _ => merged.push(span),
        }
    }
    merged
}

/// The whole lines of a span that has them to itself; else the span.
fn with_its_lines(text: &str, span: Range<usize>) -> Range<usize> {
    let after = text[span.end..].trim_start_matches([' ', '\t', '\r']);
    match line_start(text, span.start) {
        Some(start) if after.starts_with('\n') => start..text.len() - after.len() + 1,
        _ => span,
    }
}
