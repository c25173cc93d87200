//! Large outputs, piece by piece.

use std::io;

use rayon::prelude::*;

pub type Emit<'a> = &'a mut dyn FnMut(&str) -> io::Result<()>;

/// Renders items in parallel and emits the text in order, a batch at a time, so that it is never
/// all in memory.
pub fn stream<T: Sync>(
    items: &[T],
    render: impl Fn(usize, &[T]) -> io::Result<String> + Sync,
    mut emit: impl FnMut(&str) -> io::Result<()>,
) -> io::Result<()> {
    const CHUNK: usize = 512;
    const BATCH: usize = 16 * CHUNK;

    let mut ready = Vec::new();
    let mut emit_all =
        |texts: Vec<io::Result<String>>| texts.into_iter().try_for_each(|text| emit(&text?));
    for (start, batch) in (0..).step_by(BATCH).zip(items.chunks(BATCH)) {
        let earlier = std::mem::take(&mut ready);
        let render = &render;
        // One batch is rendered while the last goes out.
        rayon::in_place_scope(|scope| {
            let chunks = batch.par_chunks(CHUNK).enumerate();
            scope.spawn(|_| {
                ready = chunks
                    .map(|(at, chunk)| render(start + at * CHUNK, chunk))
                    .collect()
            });
            emit_all(earlier)
        })?;
    }
    emit_all(ready)
}
