//! The clauses of OBO that state logical axioms.

use super::clause::{Clause, split};
use super::{Reader, Stanza};
use crate::error::Fault;
use crate::owl::Construct::*;
use crate::owl::{Construct, Term};

impl<'a> Reader<'a> {
    /// States the clause's axiom. Returns false if the clause is an annotation.
    pub(super) fn logical_clause(
        &mut self,
        kind: Construct,
        subject: &Term,
        clause: &Clause<'a>,
    ) -> Result<bool, Fault> {
        let own = || subject.clone();
        let (construct, arguments) = match (kind, clause.tag) {
            (Class, "intersection_of" | "union_of") => return Ok(true),
            (_, "relationship") if self.metadata_tags.contains(clause.value.split(' ').next().unwrap_or("")) => {
                return Ok(false);
            }
            (Class, "is_a") => (SubClassOf, vec![self.qualified(subject, clause), self.ids::<1>(clause)?[0].clone()]),
            (Class, "relationship") => (SubClassOf, vec![self.qualified(subject, clause), self.restriction(clause)?]),
            (NamedIndividual, "instance_of") => (ClassAssertion, vec![self.ids::<1>(clause)?[0].clone(), own()]),
            (NamedIndividual, "relationship") => {
                let [relation, object] = self.ids(clause)?;
                (ObjectPropertyAssertion, vec![relation, own(), object])
            }
            (ObjectProperty, "transitive_over") => {
                let [second] = self.ids(clause)?;
                (SubObjectPropertyOf, vec![Term::Node(ObjectPropertyChain, vec![own(), second]), own()])
            }
            (ObjectProperty, "holds_over_chain" | "equivalent_to_chain") => {
                (SubObjectPropertyOf, vec![Term::Node(ObjectPropertyChain, self.ids::<2>(clause)?.into()), own()])
            }
            (_, tag) => match (binary(kind, tag), characteristic(tag)) {
                (Some(construct), _) => (construct, vec![own(), self.ids::<1>(clause)?[0].clone()]),
                (_, Some(construct)) if kind == ObjectProperty && clause.value == "true" => (construct, vec![own()]),
                _ => return Ok(false),
            },
        };
        let annotations = self.qualifiers(clause);
        self.state(Term::Node(construct, arguments), annotations, clause.line);
        Ok(true)
    }

    /// The one axiom that all clauses with this tag make together.
    pub(super) fn definition(
        &mut self,
        subject: &Term,
        stanza: &Stanza<'a>,
        tag: &str,
        operator: Construct,
    ) -> Result<(), Fault> {
        let (mut operands, mut annotations, mut line) = (Vec::new(), Vec::new(), None);
        for clause in stanza.clauses.iter().filter(|clause| clause.tag == tag) {
            let operand = self.ids(clause).map(|[class]| class).or_else(|_| self.restriction(clause));
            operands.push(operand.map_err(|fault| fault.near(clause.line))?);
            annotations.extend(self.qualifiers(clause));
            line.get_or_insert(clause.line);
        }
        if let Some(line) = line {
            let defined = if operands.len() == 1 { operands.remove(0) } else { Term::Node(operator, operands) };
            self.state(Term::Node(EquivalentClasses, vec![subject.clone(), defined]), annotations, line);
        }
        Ok(())
    }

    fn ids<const N: usize>(&mut self, clause: &Clause<'a>) -> Result<[Term; N], Fault> {
        let ids: Result<[&str; N], _> = split(clause.value, b' ').try_into();
        let ids =
            ids.map_err(|_| Fault::new(format!("{} needs {N} id{}", clause.tag, if N == 1 { "" } else { "s" })))?;
        Ok(ids.map(|id| self.name(id)))
    }

    /// The subject, narrowed by the qualifiers that make a clause a general axiom.
    fn qualified(&mut self, subject: &Term, clause: &Clause<'a>) -> Term {
        let id = |name: &str| match clause.qualifiers.iter().find(|(key, _)| *key == name) {
            Some((_, std::borrow::Cow::Borrowed(id))) => Some(*id),
            _ => None,
        };
        let Some((relation, filler)) = id("gci_relation").zip(id("gci_filler")) else { return subject.clone() };
        let context = Term::Node(ObjectSomeValuesFrom, vec![self.name(relation), self.name(filler)]);
        Term::Node(ObjectIntersectionOf, vec![subject.clone(), context])
    }

    fn restriction(&mut self, clause: &Clause<'a>) -> Result<Term, Fault> {
        let [relation, filler] = self.ids(clause)?;
        let count = |name: &str| {
            let count = clause.qualifier(name).map(str::parse::<u64>).transpose();
            count.map_err(|_| Fault::new(format!("{name} is not a whole number")))
        };
        let on = |construct, filler: &Term| Term::Node(construct, vec![relation.clone(), filler.clone()]);
        let counted = |construct, n| Term::Node(construct, vec![Term::Number(n), relation.clone(), filler.clone()]);
        let both = |a, b| Term::Node(ObjectIntersectionOf, vec![a, b]);
        let is = |name: &str| clause.qualifier(name) == Some("true");
        Ok(match (count("cardinality")?, count("minCardinality")?, count("maxCardinality")?) {
            (Some(0), ..) | (.., Some(0)) => {
                on(ObjectAllValuesFrom, &Term::Node(ObjectComplementOf, vec![filler.clone()]))
            }
            (Some(n), ..) => counted(ObjectExactCardinality, n),
            (_, Some(min), Some(max)) => both(counted(ObjectMinCardinality, min), counted(ObjectMaxCardinality, max)),
            (_, Some(min), _) => counted(ObjectMinCardinality, min),
            (.., Some(max)) => counted(ObjectMaxCardinality, max),
            _ if is("all_only") && is("all_some") => {
                both(on(ObjectSomeValuesFrom, &filler), on(ObjectAllValuesFrom, &filler))
            }
            _ if is("all_only") => on(ObjectAllValuesFrom, &filler),
            _ => on(ObjectSomeValuesFrom, &filler),
        })
    }
}

fn binary(kind: Construct, tag: &str) -> Option<Construct> {
    Some(match (kind, tag) {
        (Class, "equivalent_to") => EquivalentClasses,
        (Class, "disjoint_from") => DisjointClasses,
        (ObjectProperty, "is_a") => SubObjectPropertyOf,
        (ObjectProperty, "equivalent_to") => EquivalentObjectProperties,
        (ObjectProperty, "disjoint_from") => DisjointObjectProperties,
        (ObjectProperty, "inverse_of") => InverseObjectProperties,
        (ObjectProperty, "domain") => ObjectPropertyDomain,
        (ObjectProperty, "range") => ObjectPropertyRange,
        (AnnotationProperty, "is_a") => SubAnnotationPropertyOf,
        _ => return None,
    })
}

fn characteristic(tag: &str) -> Option<Construct> {
    Some(match tag {
        "is_transitive" => TransitiveObjectProperty,
        "is_reflexive" => ReflexiveObjectProperty,
        "is_symmetric" => SymmetricObjectProperty,
        "is_asymmetric" => AsymmetricObjectProperty,
        "is_functional" => FunctionalObjectProperty,
        "is_inverse_functional" => InverseFunctionalObjectProperty,
        _ => return None,
    })
}
