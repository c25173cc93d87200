//! The header of an OBO file.

use std::sync::Arc;

use super::Reader;
use super::annotations::property_of;
use super::clause::{Clause, quoted, unescape};
use super::stanzas::Stanza;
use crate::error::Fault;
use crate::owl::Construct::*;
use crate::owl::vocab::{obo, rdfs};
use crate::owl::{Annotation, Generated, Term, clean_iri};
use crate::syntax::functional;

fn purl(path: &str) -> Arc<str> {
    clean_iri(&[obo::NS, path].concat()).into()
}

fn ontology_iri(name: &str) -> Arc<str> {
    if name.contains(':') {
        clean_iri(name).into()
    } else {
        purl(&format!("{name}.owl"))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn header(&mut self, header: &Stanza<'a>) -> Result<(), Fault> {
        let name = header.value("ontology");
        self.document.iri = name.map(ontology_iri);
        for clause in &header.clauses {
            match clause.tag {
                "ontology" | "idspace" => {}
                "data-version" => {
                    self.document.version =
                        name.map(|name| purl(&format!("{name}/{}/{name}.owl", clause.value)))
                }
                "import" => {
                    let target = unescape(clause.value);
                    let is_file = target.contains(['.', '/']);
                    let iri = if is_file {
                        clean_iri(&target).into()
                    } else {
                        ontology_iri(&target)
                    };
                    self.document.imports.push((iri, clause.line));
                }
                "owl-axioms" => self.embedded_axioms(clause)?,
                "subsetdef" | "synonymtypedef" => self.define_tag(clause),
                _ => {
                    let annotation = self.annotation(clause)?;
                    self.document.annotations.push(annotation);
                }
            }
        }
        Ok(())
    }

    fn embedded_axioms(&mut self, clause: &Clause<'a>) -> Result<(), Fault> {
        fn move_to(line: u32, annotations: &mut [Annotation]) {
            for annotation in annotations {
                annotation.line = line;
                move_to(line, &mut annotation.annotations);
            }
        }

        let embedded = functional::read(
            &unescape(clause.value),
            &self.ids.local_namespace,
            Generated::default(),
        );
        let (embedded, _) =
            embedded.map_err(|fault| fault.within("in owl-axioms").on_line(clause.line))?;
        for mut statement in embedded.statements {
            statement.line = clause.line;
            move_to(clause.line, &mut statement.annotations);
            self.document.statements.push(statement);
        }
        Ok(())
    }

    /// A `subsetdef` or a `synonymtypedef`.
    fn define_tag(&mut self, clause: &Clause<'a>) {
        let (id, rest) = clause
            .value
            .split_once([' ', '\t'])
            .unwrap_or((clause.value, ""));
        let subject = self.name(id);
        let line = clause.line;

        self.state(
            Term::declaration(AnnotationProperty, subject.clone()),
            Vec::new(),
            line,
        );
        let inclusion = Term::Node(
            SubAnnotationPropertyOf,
            vec![subject.clone(), Term::iri(&property_of(clause.tag))],
        );
        let annotations = self.qualifiers(&clause.qualifiers, line);
        self.state(inclusion, annotations, line);

        let Some((text, scope)) = quoted(rest.trim()) else {
            return;
        };
        let property = if clause.tag == "subsetdef" {
            rdfs::COMMENT
        } else {
            rdfs::LABEL
        };
        self.annotate(
            &subject,
            Annotation::new(property, Term::string(text), line),
        );
        if !scope.is_empty() {
            let scope = Term::iri(&property_of(scope));
            self.annotate(
                &subject,
                Annotation::new(&property_of("scope"), scope, line),
            );
        }
    }

    /// Under `logical-definition-view-relation: r`, each definition `A ≡ C` stands for `A ≡ ∃r.C`.
    pub(super) fn apply_view(&mut self, relation: &'a str) {
        let relation = self.name(relation);
        for statement in &mut self.document.statements {
            let classes = &mut statement.arguments;
            let name_count = classes.iter().filter_map(Term::as_iri).count();
            if statement.construct != EquivalentClasses || name_count != 1 {
                continue;
            }
            for class in classes.iter_mut().filter(|class| class.as_iri().is_none()) {
                *class = Term::Node(ObjectSomeValuesFrom, vec![relation.clone(), class.clone()]);
            }
        }
    }
}
