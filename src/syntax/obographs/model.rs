//! The shape of OBO Graphs JSON. Every field may be missing or null.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

/// A string that points into the file where it can, which tells its line.
#[derive(Deserialize)]
pub struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// A list, for which null is the empty one.
pub struct List<T>(pub Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Option::deserialize(deserializer).map(|items| Self(items.unwrap_or_default()))
    }
}

#[derive(Deserialize)]
#[serde(bound = "'de: 'a")]
pub struct GraphDocument<'a> {
    #[serde(default, rename = "@context")]
    pub context: serde_json::Value,
    pub graphs: Vec<Graph<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", bound = "'de: 'a")]
pub struct Graph<'a> {
    #[serde(rename = "@context")]
    pub context: serde_json::Value,
    pub id: Option<Text<'a>>,
    pub meta: Option<Box<Meta<'a>>>,
    pub nodes: List<Node<'a>>,
    pub edges: List<Edge<'a>>,
    pub equivalent_nodes_sets: List<EquivalentNodes<'a>>,
    pub logical_definition_axioms: List<Definition<'a>>,
    pub domain_range_axioms: List<DomainRange<'a>>,
    pub property_chain_axioms: List<Chain<'a>>,
    #[serde(flatten)]
    pub others: BTreeMap<String, IgnoredAny>,
}

impl<'a> Graph<'a> {
    /// Its own, and those of its nodes, edges and sets of equivalent nodes.
    pub fn metas(&self) -> impl Iterator<Item = &Meta<'a>> {
        let of_nodes = self.nodes.0.iter().map(|node| &node.meta);
        let of_edges = self.edges.0.iter().map(|edge| &edge.meta);
        let of_sets = self.equivalent_nodes_sets.0.iter().map(|set| &set.meta);
        let all = of_nodes.chain(of_edges).chain(of_sets).chain([&self.meta]);
        all.filter_map(Option::as_deref)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct Node<'a> {
    pub id: Text<'a>,
    pub lbl: Option<Text<'a>>,
    #[serde(rename = "type")]
    pub kind: Option<NodeKind>,
    pub property_type: Option<PropertyKind>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum NodeKind {
    Class,
    Individual,
    Property,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum PropertyKind {
    Annotation,
    Object,
    Data,
}

#[derive(Deserialize)]
#[serde(bound = "'de: 'a")]
pub struct Edge<'a> {
    #[serde(alias = "subj")]
    pub sub: Text<'a>,
    pub pred: Text<'a>,
    pub obj: Text<'a>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct EquivalentNodes<'a> {
    pub node_ids: Vec<Text<'a>>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct Definition<'a> {
    pub defined_class_id: Text<'a>,
    #[serde(default)]
    pub genus_ids: List<Text<'a>>,
    /// Null stands for a conjunct that the format cannot hold.
    #[serde(default)]
    pub restrictions: List<Option<Restriction<'a>>>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct Restriction<'a> {
    pub property_id: Option<Text<'a>>,
    pub filler_id: Option<Text<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct DomainRange<'a> {
    pub predicate_id: Text<'a>,
    #[serde(default)]
    pub domain_class_ids: List<Text<'a>>,
    #[serde(default)]
    pub range_class_ids: List<Text<'a>>,
    #[serde(default)]
    pub all_values_from_edges: List<Edge<'a>>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound = "'de: 'a")]
pub struct Chain<'a> {
    pub predicate_id: Text<'a>,
    pub chain_predicate_ids: Vec<Text<'a>>,
    pub meta: Option<Box<Meta<'a>>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", bound = "'de: 'a")]
pub struct Meta<'a> {
    pub definition: Option<Value<'a>>,
    pub comments: List<Text<'a>>,
    pub subsets: List<Text<'a>>,
    pub xrefs: List<Value<'a>>,
    pub synonyms: List<Value<'a>>,
    pub basic_property_values: List<Value<'a>>,
    pub version: Option<Text<'a>>,
    pub deprecated: Option<bool>,
}

impl<'a> Meta<'a> {
    pub fn properties(&self) -> impl Iterator<Item = &Text<'a>> {
        let values = self.basic_property_values.0.iter();
        values.filter_map(|value| value.pred.as_ref())
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase", bound = "'de: 'a")]
pub struct Value<'a> {
    pub pred: Option<Text<'a>>,
    pub val: Option<Scalar<'a>>,
    pub xrefs: List<Text<'a>>,
    pub synonym_type: Option<Text<'a>>,
    pub meta: Option<Box<Meta<'a>>>,
}

/// The format has only strings, but a script may well write a number.
#[derive(Deserialize)]
#[serde(
    untagged,
    bound = "'de: 'a",
    expecting = "a value is not a string, a number or a truth value"
)]
pub enum Scalar<'a> {
    Text(Text<'a>),
    Number(serde_json::Number),
    Truth(bool),
}
