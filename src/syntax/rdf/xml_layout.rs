//! Finds the bounds of an earlier run in RDF/XML that another tool has saved, and the places for new ones.

use crate::error::Fault;
use crate::owl::Layout;
use crate::owl::vocab::{EP_ROWS, owl, rdf};
use crate::syntax::xml::{Step, Walker};

pub fn layout(text: &str) -> Result<Layout, Fault> {
    let (mut walker, mut layout) = (Walker::new(text), Layout::default());
    if walker.child()?.is_none_or(|root| root.namespace != rdf::NS || root.name != "RDF") {
        return Ok(layout);
    }
    // The start of each open element below the root, and whether it is part of a bound.
    let mut open: Vec<(usize, bool)> = Vec::new();
    while let Some(step) = walker.step()? {
        match step {
            Step::Open(element) => {
                let iri = [&*element.namespace, &element.name].concat();
                if let Some((_, reifies_bound)) = open.last_mut() {
                    let names_bound = element.attribute("resource").is_some_and(|iri| EP_ROWS.contains(&iri));
                    *reifies_bound |= iri == owl::ANNOTATED_PROPERTY && names_bound;
                }
                open.push((walker.span.start, EP_ROWS.contains(&&*iri)));
            }
            Step::Close => match open.pop() {
                Some((start, true)) => layout.stale.push(start..walker.span.end),
                Some((start, false)) if open.is_empty() => layout.gaps.push(start),
                None if !walker.span.is_empty() => layout.gaps.push(walker.span.start),
                _ => {}
            },
            Step::Text(_) => {}
        }
    }
    Ok(layout)
}
