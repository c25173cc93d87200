//! Finds the cells of an alignment in its XML. Matchers often write XML that is no valid RDF/XML,
//! so elements are known by their local names.

use std::ops::Range;

use crate::error::Fault;
use crate::syntax::bytes;
use crate::syntax::xml::{Element, Step, Walker};

/// Files differ in whether a `#` follows.
const NAMESPACE: &str = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment";

/// The namespace of the elements that elprob adds to an alignment.
pub const EXTENSIONS: &str = "https://w3id.org/elprob/alignment#";

/// An alignment as it was read, with the places at which its text can be cut or added to.
pub struct Alignment {
    pub text: String,
    /// The namespace of its elements, as this file spells it.
    pub namespace: String,
    pub cells: Vec<Cell>,
    /// The elements that an earlier run added.
    pub extensions: Vec<Range<usize>>,
    /// Where `</Alignment>` starts.
    pub end: usize,
}

pub struct Cell {
    pub line: u32,
    /// The IRIs of `entity1` and `entity2`. None for an expression.
    pub entities: [Option<String>; 2],
    /// Empty if there is none.
    pub relation: String,
    /// Likewise.
    pub measure: String,
    /// The `<Cell>`, with its `<map>` unless that holds other cells.
    pub span: Range<usize>,
    /// Where `</Cell>` starts.
    pub end: usize,
}

pub fn is_alignment(text: &str) -> bool {
    /// An alignment shows itself within so many tags and texts.
    const STEPS: usize = 100;

    if !text.trim_start().starts_with('<') {
        return false;
    }
    let mut walker = Walker::new(text);
    let steps = std::iter::from_fn(|| walker.step().ok().flatten());
    steps.take(STEPS).any(|step| {
        let Step::Open(element) = step else {
            return false;
        };
        ["Alignment", "entity1"].contains(&&*element.name)
            && (element.namespace.is_empty() || element.namespace.starts_with(NAMESPACE))
    })
}

impl Alignment {
    pub fn parse(text: String) -> Result<Self, Fault> {
        let mut reader = Reader {
            walker: Walker::new(&text),
            base: None,
            namespace: NAMESPACE.into(),
            cells: Vec::new(),
            extensions: Vec::new(),
            end: None,
        };
        reader.children()?;
        let Reader {
            namespace,
            cells,
            extensions,
            end,
            ..
        } = reader;

        match end {
            Some(end) => Ok(Self {
                text,
                namespace,
                cells,
                extensions,
                end,
            }),
            // `<Alignment/>` has no place for a cell.
            None if cells.is_empty() => Self::parse(format!(
                "<Alignment xmlns=\"{NAMESPACE}#\">\n</Alignment>\n"
            )),
            None => Err(Fault::new("the cells are in no <Alignment>").near(cells[0].line)),
        }
    }
}

struct Reader<'a> {
    walker: Walker<'a>,
    base: Option<String>,
    namespace: String,
    cells: Vec<Cell>,
    extensions: Vec<Range<usize>>,
    end: Option<usize>,
}

/// What an element holds.
#[derive(Default)]
struct Content {
    text: String,
    /// At any depth.
    elements: Vec<Element>,
}

impl Reader<'_> {
    /// Reads on to the end of the open element. The walker limits the depth.
    fn children(&mut self) -> Result<(), Fault> {
        while let Some(element) = self.walker.child()? {
            self.element(&element)?;
        }
        Ok(())
    }

    fn element(&mut self, element: &Element) -> Result<(), Fault> {
        let start = self.walker.span.start;
        if let Some(base) = element.attribute("base") {
            self.base = Some(base.into());
        }

        match &*element.name {
            _ if element.namespace == EXTENSIONS => self.extension()?,
            "Cell" => self.cell(element)?,
            "entity1" | "entity2" => {
                let fault = Fault::new(format!("<{}> is in no <Cell>", element.name))
                    .help("write each correspondence as <map><Cell>…</Cell></map>");
                return Err(fault.near(self.walker.line));
            }
            "map" => {
                let before = self.cells.len();
                self.children()?;
                if let [only] = &mut self.cells[before..] {
                    only.span = start..self.walker.span.end;
                }
            }
            "Alignment" => {
                self.children()?;
                if !self.walker.span.is_empty() {
                    self.end = Some(self.walker.span.start);
                    self.namespace.clone_from(&element.namespace);
                }
            }
            _ => self.children()?,
        }
        Ok(())
    }

    fn extension(&mut self) -> Result<(), Fault> {
        let start = self.walker.span.start;
        self.content()?;
        self.extensions.push(start..self.walker.span.end);
        Ok(())
    }

    fn content(&mut self) -> Result<Content, Fault> {
        let mut content = Content::default();
        let mut depth = 0;
        loop {
            match self.walker.step()? {
                Some(Step::Text(text)) => content.text += &text,
                Some(Step::Open(element)) => {
                    content.elements.push(element);
                    depth += 1;
                }
                Some(Step::Close) if depth > 0 => depth -= 1,
                Some(Step::Close) | None => return Ok(content),
            }
        }
    }

    fn cell(&mut self, tag: &Element) -> Result<(), Fault> {
        let line = self.walker.line;
        let start = self.walker.span.start;
        let mut entities = [None, None];
        // RDF/XML lets a literal be an attribute.
        let mut relation = tag.attribute("relation").map(String::from);
        let mut measure = tag.attribute("measure").map(String::from);

        while let Some(element) = self.walker.child()? {
            if element.namespace == EXTENSIONS {
                self.extension()?;
                continue;
            }
            let content = self.content()?;
            // Another tool's extension may have one of our local names.
            if element.namespace != tag.namespace && !element.namespace.starts_with(NAMESPACE) {
                continue;
            }
            let literal = || {
                element
                    .attribute("resource")
                    .unwrap_or(&content.text)
                    .trim()
            };
            let is_repeated = match &*element.name {
                "entity1" => entities[0]
                    .replace(self.entity(&element, &content))
                    .is_some(),
                "entity2" => entities[1]
                    .replace(self.entity(&element, &content))
                    .is_some(),
                "relation" => relation.replace(literal().into()).is_some(),
                "measure" => measure.replace(literal().into()).is_some(),
                _ => false,
            };
            if is_repeated {
                let cause = format!("the cell has two <{}> elements", element.name);
                return Err(Fault::new(cause).near(line));
            }
        }

        let [Some(first), Some(second)] = entities else {
            return Err(Fault::new("a cell needs <entity1> and <entity2>").near(line));
        };
        self.cells.push(Cell {
            line,
            entities: [first, second],
            relation: relation.unwrap_or_default(),
            measure: measure.unwrap_or_default(),
            span: start..self.walker.span.end,
            end: self.walker.span.start,
        });
        Ok(())
    }

    /// None for an expression, which EDOAL writes as nested elements.
    fn entity(&self, element: &Element, content: &Content) -> Option<String> {
        let iri = match &content.elements[..] {
            [] => element.attribute("resource").unwrap_or(&content.text),
            [named] => named.attribute("about")?,
            _ => return None,
        };
        Some(match (&self.base, iri.trim()) {
            (Some(base), iri) if !iri.is_empty() => bytes::resolve(base, iri),
            (_, iri) => iri.into(),
        })
    }
}
