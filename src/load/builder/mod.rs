//! Fills the knowledge base from documents: axioms, labels, and the annotations that make axioms uncertain.

mod replacements;

pub use self::replacements::Replacements;
use super::language::{Parts, Translator};
use super::{constraint, pgel};
use crate::error::{Fault, Result, excerpt, suggest};
use crate::kb::number::parse_probability;
use crate::kb::{Axiom, AxiomId, Constraint, Kb, Origin, Standing, Style};
use crate::owl::vocab::{EP_INPUT, EP_ROW_DETAILS, EP_ROWS, ep, obo_in_owl, rdfs};
use crate::owl::{Annotation, Construct, Statement, Term};
use crate::syntax::file::File;

/// DISPONTE's probability is the chance that an axiom is included; it may hold otherwise too, so it is a minimum.
const DISPONTE: [&str; 3] = [
    "https://sites.google.com/a/unife.it/ml/disponte#probability",
    "http://ml.unife.it/disponte#probability",
    "https://ai.unife.it/disponte#probability",
];

/// What an annotation says about its axiom.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Probability,
    Minimum,
    Maximum,
    Id,
}

#[derive(Default)]
pub struct Builder {
    pub kb: Kb,
    pub warnings: Vec<String>,
    /// The properties that `--probability-property` named, each with the number of its uses on logical axioms.
    pub foreign: Vec<(String, usize)>,
    /// Where foreign probabilities stand on something that is no logical axiom.
    idle: Vec<Origin>,
    /// These wait until every id is known.
    pub constraints: Vec<(String, Origin)>,
    pub replacements: Replacements,
    parts: Parts,
}

fn text_of(annotation: &Annotation) -> Result<&str, Fault> {
    let no_literal = || Fault::new(format!("the value of <{}> is not a literal", annotation.property));
    annotation.value.as_literal().map(|literal| literal.text.trim()).ok_or_else(no_literal)
}

/// Refuses a property in or near our namespace that we do not define: it would silently leave an axiom certain.
pub fn check_spelling(property: &str) -> Result<(), Fault> {
    let Some((_, local)) = property.split_once("w3id.org/elprob") else { return Ok(()) };
    let known = || EP_INPUT.iter().chain(&EP_ROWS).chain(&EP_ROW_DETAILS);
    if known().any(|known| *known == property) {
        return Ok(());
    }
    if !property.starts_with(ep::NS) {
        return Err(
            Fault::new(format!("unknown property <{property}>")).help(format!("the namespace of ep: is <{}>", ep::NS))
        );
    }
    let help = suggest(&local[1..], known().map(|known| &known[ep::NS.len()..]));
    let help =
        help.unwrap_or("use ep:probability, ep:minProbability, ep:maxProbability, ep:id or ep:constraint".into());
    Err(Fault::new(format!("unknown property ep:{}", &local[1..])).help(help))
}

impl Builder {
    pub fn add_file(&mut self, name: &str) -> u32 {
        self.kb.files.push(name.into());
        self.kb.files.len() as u32 - 1
    }

    fn meaning(&self, property: &str, value: &Term) -> Option<Meaning> {
        match property {
            ep::PROBABILITY => Some(Meaning::Probability),
            ep::MIN_PROBABILITY => Some(Meaning::Minimum),
            ep::MAX_PROBABILITY => Some(Meaning::Maximum),
            ep::ID => Some(Meaning::Id),
            _ if DISPONTE.contains(&property) => Some(Meaning::Minimum),
            _ if self.is_foreign(property) => Some(Meaning::Probability),
            _ => value.as_literal().and_then(|literal| pgel::id(&literal.text)).map(|_| Meaning::Id),
        }
    }

    fn is_foreign(&self, property: &str) -> bool {
        self.foreign.iter().any(|(foreign, _)| foreign == property)
    }

    pub fn bears_on_probability(&self, property: &str, value: &Term) -> bool {
        property == ep::CONSTRAINT || self.meaning(property, value).is_some() || check_spelling(property).is_err()
    }

    pub fn add_document(&mut self, file: &File) -> Result<()> {
        let number = self.add_file(&file.source.name);
        let origin = |line| Origin { file: number, line: file.line(line) };
        let document = &file.source.document;
        let located = |fault| file.error(fault);
        document.annotations.iter().try_for_each(|annotation| self.elsewhere(annotation, &origin)).map_err(located)?;
        for statement in &document.statements {
            self.add_statement(statement, &origin).map_err(located)?;
            if let (Some(property), [_, Term::Iri(subject), value]) =
                (statement.asserted_property(), &statement.arguments[..])
            {
                self.replacements.learn(property, subject, value, &document.prefixes);
            }
        }
        Ok(())
    }

    fn add_statement(&mut self, statement: &Statement, origin: &impl Fn(u32) -> Origin) -> Result<(), Fault> {
        if statement.construct.is_logical() {
            return self.add_axiom(statement, Standing::Certain, origin).map(|_| ());
        }
        match (statement.construct, &statement.arguments[..]) {
            (Construct::Declaration, [entity]) => Translator { names: &mut self.kb.names, file: 0 }.declare(entity),
            (Construct::AnnotationAssertion, [Term::Iri(property), subject, value]) => {
                match (&**property, subject.as_iri().zip(value.as_literal())) {
                    (rdfs::LABEL, Some((iri, label))) => self.kb.names.add_label(iri, &label.text, &label.language),
                    // A name to look up, but not one to prefer: `zxx` is the tag for "no language".
                    (obo_in_owl::SHORTHAND, Some((iri, id))) => self.kb.names.add_label(iri, &id.text, "zxx"),
                    _ => {
                        let (property, value, line) = (property.clone(), value.clone(), statement.line);
                        self.elsewhere(&Annotation { property, value, annotations: Vec::new(), line }, origin)?;
                    }
                }
            }
            _ => {}
        }
        statement.annotations.iter().try_for_each(|annotation| self.elsewhere(annotation, origin))
    }

    /// Adds a logical axiom, with what its annotations say of it.
    pub fn add_axiom(
        &mut self,
        statement: &Statement,
        standing: Standing,
        origin: &impl Fn(u32) -> Origin,
    ) -> Result<AxiomId, Fault> {
        let here = origin(statement.line);
        let mut translator = Translator { names: &mut self.kb.names, file: here.file };
        let axiom = translator.axiom(statement.construct, &statement.arguments);
        let is_outside = matches!(axiom, Axiom::Outside(_));
        let part = is_outside.then(|| translator.el_part(statement.construct, &statement.arguments));
        let is_uncertain = statement.annotations.iter().any(|a| self.meaning(&a.property, &a.value).is_some());
        let axiom = self.kb.add(axiom, if is_uncertain { Standing::Uncertain } else { standing }, here);
        if let Some(part) = part {
            self.parts.insert(axiom, part);
        }
        for annotation in &statement.annotations {
            let Some(meaning) = self.meaning(&annotation.property, &annotation.value) else {
                self.elsewhere(annotation, origin)?;
                continue;
            };
            self.apply(meaning, annotation, axiom, origin(annotation.line))
                .map_err(|fault| fault.near(annotation.line))?;
            annotation.annotations.iter().try_for_each(|inner| self.elsewhere(inner, origin))?;
        }
        Ok(axiom)
    }

    fn apply(
        &mut self,
        meaning: Meaning,
        annotation: &Annotation,
        axiom: AxiomId,
        origin: Origin,
    ) -> Result<(), Fault> {
        let text = text_of(annotation)?;
        if meaning == Meaning::Id {
            return self.add_id(pgel::id(text).unwrap_or(text), axiom);
        }
        let value = parse_probability(text)?;
        let [lower, upper] =
            [Meaning::Maximum, Meaning::Minimum].map(|other| (meaning != other).then(|| value.clone()));
        self.kb.constraints.push(Constraint::interval(axiom, lower, upper, origin));
        self.foreign
            .iter_mut()
            .filter(|(property, _)| **property == *annotation.property)
            .for_each(|(_, uses)| *uses += 1);
        Ok(())
    }

    pub fn add_id(&mut self, id: &str, axiom: AxiomId) -> Result<(), Fault> {
        if id.is_empty() {
            return Err(Fault::new("an id is empty"));
        }
        self.kb.add_id(id, axiom).map_err(|other| {
            let (text, place) =
                (self.kb.axiom_text(self.kb.axiom(other), Style::Readable), self.kb.place(self.kb.origin(other)));
            Fault::new(format!("the id {} is on two axioms: this one, and {} at {place}", excerpt(id), excerpt(&text)))
        })
    }

    /// An annotation on anything but a logical axiom: it may be a constraint, but not a probability.
    fn elsewhere(&mut self, annotation: &Annotation, origin: &impl Fn(u32) -> Origin) -> Result<(), Fault> {
        let Annotation { property, value, line, .. } = annotation;
        check_spelling(property).map_err(|fault| fault.near(*line))?;
        if **property == *ep::CONSTRAINT
            || value.as_literal().is_some_and(|literal| pgel::is_restriction(&literal.text))
        {
            self.constraints.push((text_of(annotation).map_err(|fault| fault.near(*line))?.into(), origin(*line)));
        } else if self.meaning(property, value).is_some() {
            if !property.starts_with(ep::NS) {
                self.idle.push(origin(*line));
            } else {
                let cause = format!("ep:{} is not on a logical axiom", &property[ep::NS.len()..]);
                let help = "annotate the axiom, not an entity or an annotation; in RDF, declare the axiom's property";
                return Err(Fault::new(cause).help(help).near(*line));
            }
        }
        annotation.annotations.iter().try_for_each(|inner| self.elsewhere(inner, origin))
    }

    /// Reads the constraints, now that every id is known.
    pub fn finish(&mut self) -> Result<()> {
        for (text, origin) in std::mem::take(&mut self.constraints) {
            let parse = if pgel::is_restriction(&text) { pgel::restriction } else { constraint::parse };
            let located = |fault: Fault| {
                let fault = fault.within(format!("in the constraint {}", excerpt(&text))).on_line(origin.line);
                fault.in_file(&self.kb.files[origin.file as usize])
            };
            let constraints = parse(&text, &self.kb, origin).map_err(located)?;
            self.kb.constraints.extend(constraints);
        }
        if let Some(&first) = self.idle.first() {
            let (count, place) = (self.idle.len(), self.kb.place(first));
            self.warnings.push(format!(
                "probabilities that are on no logical axiom are not used: {count}, the first at {place}"
            ));
        }
        std::mem::take(&mut self.parts).settle(&mut self.kb);
        self.warnings.extend(super::language::warnings(&self.kb));
        let unused = self.foreign.iter().filter(|(_, uses)| *uses == 0);
        self.warnings.extend(unused.map(|(property, _)| format!("no axiom is annotated with <{property}>")));
        Ok(())
    }
}
