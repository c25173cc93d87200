//! How constructs are spelt in RDF and in Manchester syntax: tables that a reader and a writer
//! share.

use super::Construct::{self, *};
use super::vocab::{owl, rdfs, swrl};

/// A kind of entity, its RDF type and its Manchester frame.
pub const ENTITIES: [(Construct, &str, &str); 6] = [
    (
        AnnotationProperty,
        owl::ANNOTATION_PROPERTY,
        "AnnotationProperty",
    ),
    (Datatype, rdfs::DATATYPE, "Datatype"),
    (ObjectProperty, owl::OBJECT_PROPERTY, "ObjectProperty"),
    (DataProperty, owl::DATATYPE_PROPERTY, "DataProperty"),
    (Class, owl::CLASS, "Class"),
    (NamedIndividual, owl::NAMED_INDIVIDUAL, "Individual"),
];

/// A characteristic of properties, its RDF type and its Manchester word.
pub const CHARACTERISTICS: [(Construct, &str, &str); 8] = [
    (
        FunctionalObjectProperty,
        owl::FUNCTIONAL_PROPERTY,
        "Functional",
    ),
    (
        FunctionalDataProperty,
        owl::FUNCTIONAL_PROPERTY,
        "Functional",
    ),
    (
        InverseFunctionalObjectProperty,
        owl::INVERSE_FUNCTIONAL_PROPERTY,
        "InverseFunctional",
    ),
    (
        ReflexiveObjectProperty,
        owl::REFLEXIVE_PROPERTY,
        "Reflexive",
    ),
    (
        IrreflexiveObjectProperty,
        owl::IRREFLEXIVE_PROPERTY,
        "Irreflexive",
    ),
    (
        SymmetricObjectProperty,
        owl::SYMMETRIC_PROPERTY,
        "Symmetric",
    ),
    (
        AsymmetricObjectProperty,
        owl::ASYMMETRIC_PROPERTY,
        "Asymmetric",
    ),
    (
        TransitiveObjectProperty,
        owl::TRANSITIVE_PROPERTY,
        "Transitive",
    ),
];

/// An axiom about two things, its RDF predicate, and its keyword in the Manchester frame of the
/// first.
pub const BINARY_AXIOMS: [(Construct, &str, &str); 20] = [
    (SubClassOf, rdfs::SUB_CLASS_OF, "SubClassOf"),
    (EquivalentClasses, owl::EQUIVALENT_CLASS, "EquivalentTo"),
    (DisjointClasses, owl::DISJOINT_WITH, "DisjointWith"),
    (DatatypeDefinition, owl::EQUIVALENT_CLASS, "EquivalentTo"),
    (SubObjectPropertyOf, rdfs::SUB_PROPERTY_OF, "SubPropertyOf"),
    (
        EquivalentObjectProperties,
        owl::EQUIVALENT_PROPERTY,
        "EquivalentTo",
    ),
    (
        DisjointObjectProperties,
        owl::PROPERTY_DISJOINT_WITH,
        "DisjointWith",
    ),
    (InverseObjectProperties, owl::INVERSE_OF, "InverseOf"),
    (ObjectPropertyDomain, rdfs::DOMAIN, "Domain"),
    (ObjectPropertyRange, rdfs::RANGE, "Range"),
    (SubDataPropertyOf, rdfs::SUB_PROPERTY_OF, "SubPropertyOf"),
    (
        EquivalentDataProperties,
        owl::EQUIVALENT_PROPERTY,
        "EquivalentTo",
    ),
    (
        DisjointDataProperties,
        owl::PROPERTY_DISJOINT_WITH,
        "DisjointWith",
    ),
    (DataPropertyDomain, rdfs::DOMAIN, "Domain"),
    (DataPropertyRange, rdfs::RANGE, "Range"),
    (
        SubAnnotationPropertyOf,
        rdfs::SUB_PROPERTY_OF,
        "SubPropertyOf",
    ),
    (AnnotationPropertyDomain, rdfs::DOMAIN, "Domain"),
    (AnnotationPropertyRange, rdfs::RANGE, "Range"),
    (SameIndividual, owl::SAME_AS, "SameAs"),
    (DifferentIndividuals, owl::DIFFERENT_FROM, "DifferentFrom"),
];

/// An axiom about a set, and the Manchester keyword that lists the set.
pub const SET_AXIOMS: [(Construct, &str); 8] = [
    (EquivalentClasses, "EquivalentClasses"),
    (DisjointClasses, "DisjointClasses"),
    (EquivalentObjectProperties, "EquivalentProperties"),
    (EquivalentDataProperties, "EquivalentProperties"),
    (DisjointObjectProperties, "DisjointProperties"),
    (DisjointDataProperties, "DisjointProperties"),
    (SameIndividual, "SameIndividual"),
    (DifferentIndividuals, "DifferentIndividuals"),
];

/// An axiom that RDF states with `owl:members`, and its type.
pub const MEMBER_AXIOMS: [(Construct, &str); 4] = [
    (DisjointClasses, owl::ALL_DISJOINT_CLASSES),
    (DisjointObjectProperties, owl::ALL_DISJOINT_PROPERTIES),
    (DisjointDataProperties, owl::ALL_DISJOINT_PROPERTIES),
    (DifferentIndividuals, owl::ALL_DIFFERENT),
];

/// An operator on classes, its twin on data ranges, and their RDF predicate.
pub const SET_OPERATORS: [(Construct, Construct, &str); 3] = [
    (
        ObjectIntersectionOf,
        DataIntersectionOf,
        owl::INTERSECTION_OF,
    ),
    (ObjectUnionOf, DataUnionOf, owl::UNION_OF),
    (ObjectOneOf, DataOneOf, owl::ONE_OF),
];

/// A restriction on an object property, its twin on a data property, their RDF predicate and
/// Manchester word.
pub const RESTRICTIONS: [(Construct, Construct, &str, &str); 3] = [
    (
        ObjectSomeValuesFrom,
        DataSomeValuesFrom,
        owl::SOME_VALUES_FROM,
        "some",
    ),
    (
        ObjectAllValuesFrom,
        DataAllValuesFrom,
        owl::ALL_VALUES_FROM,
        "only",
    ),
    (ObjectHasValue, DataHasValue, owl::HAS_VALUE, "value"),
];

/// As [`RESTRICTIONS`], with the unqualified and the qualified predicate.
pub const CARDINALITIES: [(Construct, Construct, [&str; 2], &str); 3] = [
    (
        ObjectMinCardinality,
        DataMinCardinality,
        [owl::MIN_CARDINALITY, owl::MIN_QUALIFIED_CARDINALITY],
        "min",
    ),
    (
        ObjectMaxCardinality,
        DataMaxCardinality,
        [owl::MAX_CARDINALITY, owl::MAX_QUALIFIED_CARDINALITY],
        "max",
    ),
    (
        ObjectExactCardinality,
        DataExactCardinality,
        [owl::CARDINALITY, owl::QUALIFIED_CARDINALITY],
        "exactly",
    ),
];

/// A rule's atom, its RDF type and the predicates of its arguments.
pub const ATOMS: [(Construct, &str, &[&str]); 7] = [
    (
        ClassAtom,
        swrl::CLASS_ATOM,
        &[swrl::CLASS_PREDICATE, swrl::ARGUMENT1],
    ),
    (
        DataRangeAtom,
        swrl::DATA_RANGE_ATOM,
        &[swrl::DATA_RANGE, swrl::ARGUMENT1],
    ),
    (
        ObjectPropertyAtom,
        swrl::INDIVIDUAL_PROPERTY_ATOM,
        &[swrl::PROPERTY_PREDICATE, swrl::ARGUMENT1, swrl::ARGUMENT2],
    ),
    (
        DataPropertyAtom,
        swrl::DATAVALUED_PROPERTY_ATOM,
        &[swrl::PROPERTY_PREDICATE, swrl::ARGUMENT1, swrl::ARGUMENT2],
    ),
    (
        SameIndividualAtom,
        swrl::SAME_INDIVIDUAL_ATOM,
        &[swrl::ARGUMENT1, swrl::ARGUMENT2],
    ),
    (
        DifferentIndividualsAtom,
        swrl::DIFFERENT_INDIVIDUALS_ATOM,
        &[swrl::ARGUMENT1, swrl::ARGUMENT2],
    ),
    (BuiltInAtom, swrl::BUILTIN_ATOM, &[swrl::BUILTIN]),
];

/// The facets that Manchester syntax spells with a sign; it spells the others by their local names.
pub const FACET_SIGNS: [(&str, &str); 4] = [
    ("<=", "maxInclusive"),
    ("<", "maxExclusive"),
    (">=", "minInclusive"),
    (">", "minExclusive"),
];
