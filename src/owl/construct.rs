//! The constructs of OWL 2 and SWRL with their arguments: the one grammar that readers and writers
//! share.

/// What may stand at one place of a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Axiom,
    Entity,
    Class,
    ObjectProperty,
    /// An object property or a chain of them.
    SubProperty,
    DataProperty,
    AnnotationProperty,
    DataRange,
    Individual,
    Literal,
    Number,
    Iri,
    /// An IRI or an anonymous individual.
    Subject,
    /// A subject or a literal.
    Value,
    Facet,
    ObjectKeys,
    DataKeys,
    Body,
    Head,
    Atom,
    /// An individual or a variable.
    ObjectArgument,
    /// A literal or a variable.
    DataArgument,
}

impl Slot {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Axiom => "an axiom",
            Self::Entity => "an entity",
            Self::Class => "a class expression",
            Self::ObjectProperty | Self::SubProperty => "an object property",
            Self::DataProperty => "a data property",
            Self::AnnotationProperty => "an annotation property",
            Self::DataRange => "a data range",
            Self::Individual | Self::ObjectArgument => "an individual",
            Self::Literal | Self::DataArgument => "a literal",
            Self::Number => "a whole number",
            Self::Iri | Self::Subject => "an IRI",
            Self::Value => "an IRI or a literal",
            Self::Facet => "a facet",
            Self::ObjectKeys | Self::DataKeys => "a list of key properties",
            Self::Body => "a rule's body",
            Self::Head => "a rule's head",
            Self::Atom => "a rule's atom",
        }
    }

    /// The kind of entity that a bare IRI is at this place.
    pub fn entity(self) -> Option<Construct> {
        Some(match self {
            Self::Class => Construct::Class,
            Self::ObjectProperty | Self::SubProperty => Construct::ObjectProperty,
            Self::DataProperty => Construct::DataProperty,
            Self::AnnotationProperty => Construct::AnnotationProperty,
            Self::DataRange => Construct::Datatype,
            Self::Individual | Self::ObjectArgument => Construct::NamedIndividual,
            _ => return None,
        })
    }
}

/// What follows a construct's fixed arguments.
#[derive(Clone, Copy)]
pub enum Rest {
    Nothing,
    Optional(Slot),
    /// Any number, in order.
    List(Slot),
    /// One or more, whose order means nothing.
    Set(Slot),
}

macro_rules! constructs {
    ($($sort:ident: $($name:ident [$($fixed:ident)*] $($rest:ident($of:ident))?),+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Construct { $($($name),+),* }

        impl Construct {
            /// Its name in functional syntax and OWL/XML.
            pub fn name(self) -> &'static str {
                match self { $($(Self::$name => stringify!($name)),+),* }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name { $($(stringify!($name) => Some(Self::$name)),+),*, _ => None }
            }

            pub fn sort(self) -> Slot {
                match self { $($(Self::$name)|+ => Slot::$sort),* }
            }

            pub fn signature(self) -> (&'static [Slot], Rest) {
                match self {
                    $($(
                        Self::$name => (&[$(Slot::$fixed),*], constructs!(@rest $($rest $of)?))
                    ),+),*
                }
            }
        }
    };
    (@rest) => { Rest::Nothing };
    (@rest $rest:ident $of:ident) => { Rest::$rest(Slot::$of) };
}

constructs! {
    Entity:
        Class [Class],
        ObjectProperty [ObjectProperty],
        DataProperty [DataProperty],
        AnnotationProperty [AnnotationProperty],
        Datatype [DataRange],
        NamedIndividual [Individual];
    ObjectProperty: ObjectInverseOf [ObjectProperty];
    SubProperty: ObjectPropertyChain [ObjectProperty] List(ObjectProperty);
    Class:
        ObjectIntersectionOf [] Set(Class),
        ObjectUnionOf [] Set(Class),
        ObjectComplementOf [Class],
        ObjectOneOf [] Set(Individual),
        ObjectSomeValuesFrom [ObjectProperty Class],
        ObjectAllValuesFrom [ObjectProperty Class],
        ObjectHasValue [ObjectProperty Individual],
        ObjectHasSelf [ObjectProperty],
        ObjectMinCardinality [Number ObjectProperty] Optional(Class),
        ObjectMaxCardinality [Number ObjectProperty] Optional(Class),
        ObjectExactCardinality [Number ObjectProperty] Optional(Class),
        DataSomeValuesFrom [DataProperty DataRange],
        DataAllValuesFrom [DataProperty DataRange],
        DataHasValue [DataProperty Literal],
        DataMinCardinality [Number DataProperty] Optional(DataRange),
        DataMaxCardinality [Number DataProperty] Optional(DataRange),
        DataExactCardinality [Number DataProperty] Optional(DataRange);
    DataRange:
        DataIntersectionOf [] Set(DataRange),
        DataUnionOf [] Set(DataRange),
        DataComplementOf [DataRange],
        DataOneOf [] Set(Literal),
        DatatypeRestriction [DataRange] Set(Facet);
    Facet: FacetRestriction [Iri Literal];
    ObjectKeys: ObjectKeys [] List(ObjectProperty);
    DataKeys: DataKeys [] List(DataProperty);
    Axiom:
        Declaration [Entity],
        SubClassOf [Class Class],
        EquivalentClasses [] Set(Class),
        DisjointClasses [] Set(Class),
        DisjointUnion [Class] Set(Class),
        SubObjectPropertyOf [SubProperty ObjectProperty],
        EquivalentObjectProperties [] Set(ObjectProperty),
        DisjointObjectProperties [] Set(ObjectProperty),
        InverseObjectProperties [ObjectProperty ObjectProperty],
        ObjectPropertyDomain [ObjectProperty Class],
        ObjectPropertyRange [ObjectProperty Class],
        FunctionalObjectProperty [ObjectProperty],
        InverseFunctionalObjectProperty [ObjectProperty],
        ReflexiveObjectProperty [ObjectProperty],
        IrreflexiveObjectProperty [ObjectProperty],
        SymmetricObjectProperty [ObjectProperty],
        AsymmetricObjectProperty [ObjectProperty],
        TransitiveObjectProperty [ObjectProperty],
        SubDataPropertyOf [DataProperty DataProperty],
        EquivalentDataProperties [] Set(DataProperty),
        DisjointDataProperties [] Set(DataProperty),
        DataPropertyDomain [DataProperty Class],
        DataPropertyRange [DataProperty DataRange],
        FunctionalDataProperty [DataProperty],
        DatatypeDefinition [DataRange DataRange],
        HasKey [Class ObjectKeys DataKeys],
        SameIndividual [] Set(Individual),
        DifferentIndividuals [] Set(Individual),
        ClassAssertion [Class Individual],
        ObjectPropertyAssertion [ObjectProperty Individual Individual],
        NegativeObjectPropertyAssertion [ObjectProperty Individual Individual],
        DataPropertyAssertion [DataProperty Individual Literal],
        NegativeDataPropertyAssertion [DataProperty Individual Literal],
        AnnotationAssertion [AnnotationProperty Subject Value],
        SubAnnotationPropertyOf [AnnotationProperty AnnotationProperty],
        AnnotationPropertyDomain [AnnotationProperty Iri],
        AnnotationPropertyRange [AnnotationProperty Iri],
        DLSafeRule [Body Head];
    Body: Body [] List(Atom);
    Head: Head [] List(Atom);
    Atom:
        ClassAtom [Class ObjectArgument],
        DataRangeAtom [DataRange DataArgument],
        ObjectPropertyAtom [ObjectProperty ObjectArgument ObjectArgument],
        DataPropertyAtom [DataProperty ObjectArgument DataArgument],
        BuiltInAtom [Iri] List(DataArgument),
        SameIndividualAtom [ObjectArgument ObjectArgument],
        DifferentIndividualsAtom [ObjectArgument ObjectArgument];
    ObjectArgument: Variable [Iri];
}

impl Construct {
    /// What its argument at `position` is, if it takes that many.
    pub fn slot(self, position: usize) -> Option<Slot> {
        let (fixed, rest) = self.signature();
        fixed.get(position).copied().or(match rest {
            Rest::Optional(slot) if position == fixed.len() => Some(slot),
            Rest::List(slot) | Rest::Set(slot) => Some(slot),
            _ => None,
        })
    }

    pub fn fewest_arguments(self) -> usize {
        let (fixed, rest) = self.signature();
        fixed.len() + usize::from(matches!(rest, Rest::Set(_)))
    }

    pub fn fits(self, slot: Slot) -> bool {
        self.sort() == slot
            || matches!(
                (self, slot),
                (Self::ObjectInverseOf, Slot::SubProperty) | (Self::Variable, Slot::DataArgument)
            )
    }

    /// Whether this axiom constrains models, unlike a declaration or an annotation.
    pub fn is_logical(self) -> bool {
        use Construct::*;
        !matches!(
            self,
            Declaration
                | AnnotationAssertion
                | SubAnnotationPropertyOf
                | AnnotationPropertyDomain
                | AnnotationPropertyRange
        )
    }
}
