//! The contested groups of a resolution, each with the graph of its classes.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::coins::{CoinId, Side};
use super::likeliest::favourite;
use super::model::Model;
use super::objections::{Case, Objections};
use super::resolution::{Decision, Edge, Group, Ruling};
use super::wording::{Link, Wording};
use crate::el::Theory;
use crate::kb::{AxiomId, Entity, Name};

/// A graph of more classes could not be read, and its hierarchy takes cubic time.
const MOST_CLASSES: usize = 60;

#[derive(Default)]
struct Members<'a> {
    coins: IndexSet<CoinId>,
    cases: Vec<&'a Case>,
}

/// A rejected axiom is in a group with all that its reason names. A group is contested if one of its coins did not
/// fall as it would rather.
pub fn groups(
    model: &Model,
    sides: &[Side],
    rows: &[Ruling],
    objections: &Objections,
    wording: &Wording,
) -> Vec<Group> {
    let coins = &model.coins;
    let is_overruled = |id: CoinId| {
        let (coin, fallen) = (coins.get(id), sides[id.index()]);
        let wanted = favourite(coin, coin.sides()).unwrap_or(fallen);
        coin.zeros_on(wanted) < coin.zeros_on(fallen) || coin.logs[wanted] > coin.logs[fallen]
    };
    let named = |case: &Case| {
        let axioms = case
            .obstacle
            .supposed
            .iter()
            .chain(&case.obstacle.accepted)
            .chain(&case.failing);
        axioms
            .filter_map(|&axiom| coins.of(axiom))
            .collect::<Vec<_>>()
    };
    let obstructed = rows
        .iter()
        .filter(|row| row.reason.is_some())
        .filter_map(|row| {
            let id = coins.of(row.number)?;
            Some((
                id,
                &objections.cases[objections.places.get(&row.number)?.ok()?],
            ))
        });
    let mut forest = UnionFind::new(coins.all.len());
    for (id, case) in obstructed.clone() {
        for other in named(case) {
            forest.union(id.index(), other.index());
        }
    }
    let mut by_root = IndexMap::<_, Members>::new();
    for (id, case) in obstructed {
        let members = by_root.entry(forest.find_mut(id.index())).or_default();
        members.coins.extend(named(case).into_iter().chain([id]));
        members.cases.push(case);
    }
    let places: FxHashMap<_, _> = rows
        .iter()
        .enumerate()
        .map(|(place, row)| (row.number, place))
        .collect();
    let group = |members: Members| {
        let axioms = members.coins.iter().flat_map(|&id| &coins.get(id).axioms);
        let own: Vec<_> = axioms.map(|axiom| places[axiom]).collect();
        let around = members
            .cases
            .iter()
            .flat_map(|case| case.failing.iter().chain(case.path.iter().flatten()));
        let (classes, edges) = graph(model.theory, wording, rows, &own, around.copied());
        let classes = classes
            .into_iter()
            .map(|class| wording.class(class))
            .collect();
        Group {
            support: None,
            rows: own,
            classes,
            edges,
        }
    };
    by_root
        .into_values()
        .filter(|members| members.coins.iter().any(|&id| is_overruled(id)))
        .map(group)
        .collect()
}

/// The classes of a group's own axioms and of those around them, with the mappings and the hierarchy between them.
fn graph(
    theory: &Theory,
    wording: &Wording,
    rows: &[Ruling],
    own: &[usize],
    around: impl Iterator<Item = AxiomId>,
) -> (Vec<Name>, Vec<Edge>) {
    let link = |axiom| Link::of(wording.kb.axiom(axiom)).filter(|link| link.sub != link.sup);
    let (mut classes, mut edges) = (IndexSet::new(), Vec::<Edge>::new());
    for (place, link) in own
        .iter()
        .filter_map(|&place| Some((place, link(rows[place].number)?)))
    {
        let [sub, sup] = [link.sub, link.sup].map(|class| classes.insert_full(class).0);
        let is_kept = |place: usize| rows[place].decision != Decision::Rejected;
        let is_converse = |edge: &&mut Edge| {
            (edge.sub, edge.sup) == (sup, sub)
                && !edge.is_equivalence
                && is_kept(edge.rows[0]) == is_kept(place)
        };
        match edges.last_mut().filter(is_converse) {
            Some(edge) => {
                edge.is_equivalence = true;
                edge.rows.push(place);
            }
            None => edges.push(Edge {
                sub,
                sup,
                is_equivalence: link.is_equivalence,
                rows: vec![place],
            }),
        }
    }
    classes.extend(
        around
            .filter_map(link)
            .flat_map(|link| [link.sub, link.sup])
            .filter(|class| !class.is_built_in()),
    );
    if edges.is_empty() || classes.len() > MOST_CLASSES {
        return Default::default();
    }
    let classes = Vec::from_iter(classes);
    edges.extend(hierarchy(theory, &classes));
    (classes, edges)
}

/// The certain inclusions between some classes, less those that follow from two others.
fn hierarchy(theory: &Theory, classes: &[Name]) -> Vec<Edge> {
    let above = |&sub: &Name| {
        classes
            .iter()
            .map(|&sup| theory.is_certainly_below(Entity::Class(sub), sup))
            .collect()
    };
    let is_below: Vec<Vec<bool>> = classes.iter().map(above).collect();
    let is_strict = |sub: usize, sup: usize| is_below[sub][sup] && !is_below[sup][sub];
    let mut edges = Vec::new();
    for (sub, above) in is_below.iter().enumerate() {
        for sup in (0..classes.len()).filter(|&sup| above[sup]) {
            let is_equivalence = is_below[sup][sub];
            let is_direct = !(0..classes.len())
                .any(|between| is_strict(sub, between) && is_strict(between, sup));
            if if is_equivalence { sub < sup } else { is_direct } {
                edges.push(Edge {
                    sub,
                    sup,
                    is_equivalence,
                    rows: Vec::new(),
                });
            }
        }
    }
    edges
}
