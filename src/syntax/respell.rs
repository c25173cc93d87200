//! Axioms that elprob reads but the OWL API would refuse or misread, each as another that means the
//! same.

use super::contents::Contents;
use crate::owl::Construct::*;
use crate::owl::vocab::owl;
use crate::owl::{Construct, Statement, Syntax, Term};

/// None if the statement can be written as it is.
pub fn respelt(statement: &Statement, syntax: Syntax) -> Option<Statement> {
    if !statement.construct.is_logical() {
        return None;
    }
    let mut axiom = statement.axiom();
    rewrite(&mut axiom, syntax)
        .then(|| Statement::new(axiom, statement.annotations.clone(), statement.line))
}

pub fn caveat(contents: &Contents, syntax: Syntax) -> Option<String> {
    let count = contents
        .iter()
        .filter(|statement| respelt(statement, syntax).is_some())
        .count();
    (count > 0).then(|| {
        format!(
            "axioms that the OWL API could not read in this syntax are written as others \
             that mean the same: {count}"
        )
    })
}

/// Rewrites from the leaves up, and tells whether anything changed.
fn rewrite(term: &mut Term, syntax: Syntax) -> bool {
    let Term::Node(construct, arguments) = term else {
        return false;
    };
    let mut has_changed = false;
    for argument in arguments.iter_mut() {
        has_changed |= rewrite(argument, syntax);
    }

    let for_this_syntax = || match syntax {
        Syntax::Functional => with_two_members(*construct, arguments),
        Syntax::Manchester => with_named_subject(*construct, arguments),
        _ if syntax.is_rdf() && *construct == InverseObjectProperties => {
            with_named_subject(*construct, arguments)
        }
        _ => None,
    };
    let Some(better) = in_any_syntax(*construct, arguments).or_else(for_this_syntax) else {
        return has_changed;
    };
    *term = better;
    true
}

fn node(construct: Construct, arguments: &[&Term]) -> Option<Term> {
    Some(Term::Node(
        construct,
        arguments.iter().copied().cloned().collect(),
    ))
}

fn inverse(property: &Term) -> Term {
    match property {
        Term::Node(ObjectInverseOf, inside) => inside[0].clone(),
        _ => Term::Node(ObjectInverseOf, vec![property.clone()]),
    }
}

fn in_any_syntax(construct: Construct, arguments: &[Term]) -> Option<Term> {
    match (construct, arguments) {
        (ObjectInverseOf, [Term::Node(ObjectInverseOf, inside)]) => Some(inside[0].clone()),
        // The OWL API would take the class to be empty.
        (DisjointClasses, [only]) => node(SubClassOf, &[only, &Term::iri(owl::THING)]),
        (DisjointClasses, [first, others @ ..]) if others.iter().all(|other| other == first) => {
            node(SubClassOf, &[first, &Term::iri(owl::NOTHING)])
        }
        _ => None,
    }
}

/// The grammar of functional syntax wants two members in a set.
fn with_two_members(construct: Construct, arguments: &[Term]) -> Option<Term> {
    match (construct, arguments) {
        (
            ObjectIntersectionOf | ObjectUnionOf | DataIntersectionOf | DataUnionOf
            | ObjectPropertyChain,
            [only],
        ) => Some(only.clone()),
        (EquivalentClasses, [only]) => node(EquivalentClasses, &[only, only]),
        (SameIndividual | DifferentIndividuals, [only]) => node(SameIndividual, &[only, only]),
        (EquivalentObjectProperties | DisjointObjectProperties, [only]) => {
            node(EquivalentObjectProperties, &[only, only])
        }
        (EquivalentDataProperties | DisjointDataProperties, [only]) => {
            node(EquivalentDataProperties, &[only, only])
        }
        (DisjointUnion, [class, only]) => node(EquivalentClasses, &[class, only]),
        _ => None,
    }
}

/// A frame of Manchester syntax is about a name, never about an inverse. So is RDF's
/// `owl:inverseOf`.
fn with_named_subject(construct: Construct, arguments: &[Term]) -> Option<Term> {
    if let (SubObjectPropertyOf, [Term::Node(ObjectPropertyChain, links), sup]) =
        (construct, arguments)
    {
        let reversed = Term::Node(
            ObjectPropertyChain,
            links.iter().rev().map(inverse).collect(),
        );
        return node(construct, &[&reversed, &inverse(sup)]).filter(|_| sup.as_iri().is_none());
    }

    let [Term::Node(ObjectInverseOf, inside), others @ ..] = arguments else {
        return None;
    };
    let r = &inside[0];
    match (construct, others) {
        (InverseObjectProperties, [s @ Term::Iri(_)]) => node(construct, &[s, &arguments[0]]),
        (InverseObjectProperties | SubObjectPropertyOf, [s]) => node(construct, &[r, &inverse(s)]),
        (ObjectPropertyDomain, [class]) => node(ObjectPropertyRange, &[r, class]),
        (ObjectPropertyRange, [class]) => node(ObjectPropertyDomain, &[r, class]),
        (FunctionalObjectProperty, []) => node(InverseFunctionalObjectProperty, &[r]),
        (InverseFunctionalObjectProperty, []) => node(FunctionalObjectProperty, &[r]),
        (
            ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | TransitiveObjectProperty,
            [],
        ) => node(construct, &[r]),
        (ObjectPropertyAtom, [from, to]) => node(construct, &[r, to, from]),
        _ => None,
    }
}
