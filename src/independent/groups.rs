//! The contested groups of a resolution, each with the graph of its classes.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::coin::Side;
use super::coins::{CoinId, Coins};
use super::objections::Objections;
use super::resolution::{Decision, Edge, Group, Ruling};
use super::wording::{Link, Wording};
use crate::el::Theory;
use crate::kb::{AxiomId, Entity, Name};

/// The hierarchy among more classes could not be read, and takes cubic time.
const MOST_CLASSES: usize = 60;

#[derive(Default)]
struct Members {
    coins: IndexSet<CoinId>,
    /// The other axioms that their reasons name.
    context: Vec<AxiomId>,
}

/// A rejected axiom is in a group with all that its reason names. A group is contested if one of
/// its coins did not fall on its likeliest side.
pub fn groups(
    theory: &Theory,
    coins: &Coins,
    sides: &[Side],
    rows: &[Ruling],
    objections: &Objections,
    wording: &Wording,
) -> Vec<Group> {
    let places: FxHashMap<_, _> = (0..rows.len())
        .map(|place| (rows[place].number, place))
        .collect();
    let is_overruled = |id: &CoinId| coins.get(*id).is_overruled(sides[id.index()]);

    let mut groups = Vec::new();
    for members in linked_by_reasons(coins, rows, objections) {
        if members.coins.iter().any(is_overruled) {
            let axioms = members.coins.iter().flat_map(|&id| &coins.get(id).axioms);
            let own: Vec<_> = axioms.map(|axiom| places[axiom]).collect();
            let (classes, edges) = graph(theory, wording, rows, &own, &members.context);
            let classes = classes
                .into_iter()
                .map(|class| wording.class(class))
                .collect();
            groups.push(Group {
                support: None,
                rows: own,
                classes,
                edges,
            });
        }
    }
    groups
}

fn linked_by_reasons(coins: &Coins, rows: &[Ruling], objections: &Objections) -> Vec<Members> {
    let reasons = rows
        .iter()
        .filter_map(|row| Some((coins.of(row.number)?, objections.path(row.number)?)));
    let mut sets = UnionFind::new(coins.all.len());
    for (id, (assumptions, _)) in reasons.clone() {
        for other in assumptions.iter().filter_map(|each| coins.of(each.axiom)) {
            sets.union(id.index(), other.index());
        }
    }

    let mut by_root = IndexMap::<_, Members>::new();
    for (id, (assumptions, path)) in reasons {
        let members = by_root.entry(sets.find_mut(id.index())).or_default();
        members.coins.insert(id);
        for assumption in assumptions {
            match coins.of(assumption.axiom) {
                Some(other) => _ = members.coins.insert(other),
                None => members.context.push(assumption.axiom),
            }
        }
        members.context.extend(path.unwrap_or_default());
    }
    by_root.into_values().collect()
}

/// The classes of a group's own axioms and of its context, with the mappings and, if they are few,
/// the hierarchy between them.
fn graph(
    theory: &Theory,
    wording: &Wording,
    rows: &[Ruling],
    own: &[usize],
    context: &[AxiomId],
) -> (Vec<Name>, Vec<Edge>) {
    let link = |axiom| Link::of(wording.kb.axiom(axiom)).filter(|link| link.sub != link.sup);
    let is_kept = |place: usize| rows[place].decision != Decision::Rejected;

    let mut classes = IndexSet::new();
    let mut edges = Vec::<Edge>::new();
    for &place in own {
        let Some(link) = link(rows[place].number) else {
            continue;
        };
        let [sub, sup] = [link.sub, link.sup].map(|class| classes.insert_full(class).0);
        let is_converse = |edge: &&mut Edge| {
            (edge.sub, edge.sup) == (sup, sub)
                && !edge.is_equivalence
                && is_kept(edge.rows[0]) == is_kept(place)
        };
        if let Some(edge) = edges.last_mut().filter(is_converse) {
            edge.is_equivalence = true;
            edge.rows.push(place);
        } else {
            edges.push(Edge {
                sub,
                sup,
                is_equivalence: link.is_equivalence,
                rows: vec![place],
            });
        }
    }
    if edges.is_empty() {
        return Default::default();
    }

    let around = context.iter().filter_map(|&axiom| link(axiom));
    classes.extend(
        around
            .flat_map(|link| [link.sub, link.sup])
            .filter(|class| !class.is_built_in()),
    );
    let classes = Vec::from_iter(classes);
    if classes.len() <= MOST_CLASSES {
        edges.extend(hierarchy(theory, &classes));
    }
    (classes, edges)
}

/// The certain inclusions between some classes, less those that follow from two others.
fn hierarchy(theory: &Theory, classes: &[Name]) -> Vec<Edge> {
    let above = |&sub: &Name| {
        let is_above = |&sup: &Name| theory.is_certainly_below(Entity::Class(sub), sup);
        classes.iter().map(is_above).collect()
    };
    let is_below: Vec<Vec<bool>> = classes.iter().map(above).collect();
    Edge::of_hierarchy(classes.len(), |sub, sup| is_below[sub][sup])
}
