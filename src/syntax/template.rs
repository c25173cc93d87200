//! Cuts what an earlier run generated out of a text, and finds the place for additions.

use std::ops::Range;

use crate::owl::{Layout, Template};

/// The start of the line, if only spaces stand between it and `offset`.
fn line_start(text: &str, offset: usize) -> Option<usize> {
    let before = text[..offset].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then_some(before.len())
}

pub fn template(text: String, mut layout: Layout) -> Option<Template> {
    // A gap at the start of a line leaves every line whole. At the very end, a line end can be added.
    let whole = layout
        .gaps
        .iter()
        .rev()
        .find_map(|&gap| line_start(&text, gap).or((gap == text.len()).then_some(gap)));
    let gap = whole.or(layout.gaps.last().copied())?;
    if layout.stale.is_empty() {
        return Some(Template { text, gap });
    }
    layout.stale.sort_by_key(|span| span.start);
    let mut spans: Vec<Range<usize>> = Vec::new();
    for span in layout.stale {
        match spans.last_mut() {
            Some(last)
                if span.start <= last.end || text[last.end..span.start].trim().is_empty() =>
            {
                last.end = last.end.max(span.end)
            }
            _ => spans.push(span),
        }
    }
    let (mut kept, mut from, mut moved_gap) = (String::with_capacity(text.len()), 0, gap);
    for mut span in spans {
        let after = text[span.end..].trim_start_matches([' ', '\t', '\r']);
        if let Some(start) = line_start(&text, span.start).filter(|_| after.starts_with('\n')) {
            span = start..text.len() - after.len() + 1;
        }
        kept += &text[from..span.start];
        moved_gap -= span.end.min(gap).saturating_sub(span.start);
        from = span.end;
    }
    Some(Template {
        text: kept + &text[from..],
        gap: moved_gap,
    })
}
