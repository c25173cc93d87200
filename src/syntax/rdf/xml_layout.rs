//! Finds what an earlier run generated in RDF/XML that another tool has saved, and the places for
//! additions.

use crate::error::Fault;
use crate::owl::vocab::{owl, rdf};
use crate::owl::{Generated, Layout};
use crate::syntax::xml::{Step, Walker};

pub fn layout(text: &str, generated: Generated) -> Result<Layout, Fault> {
    let mut walker = Walker::new(text);
    let mut layout = Layout::default();
    if walker
        .child()?
        .is_none_or(|root| root.namespace != rdf::NS || root.name != "RDF")
    {
        return Ok(layout);
    }

    // The start of each open element below the root, and whether it is generated.
    let mut open: Vec<(usize, bool)> = Vec::new();
    while let Some(step) = walker.step()? {
        match step {
            Step::Open(element) => {
                let iri = [&*element.namespace, &element.name].concat();
                if let Some((_, reifies_generated)) = open.last_mut() {
                    let names_generated = element
                        .attribute("resource")
                        .is_some_and(|iri| generated.has_property(iri));
                    *reifies_generated |= iri == owl::ANNOTATED_PROPERTY && names_generated;
                }
                open.push((walker.span.start, generated.has_property(&iri)));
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
