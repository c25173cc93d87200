//! Turns the obstacles of rejected axioms into reasons that a curator can act on.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::coins::{Coins, Side};
use super::laws::Ground;
use super::likeliest::favourite;
use super::obstacles::{Clash, Obstacle, paths};
use super::resolution::Objection;
use super::wording::{Link, Wording, rounded};
use crate::kb::{AxiomId, Name};
use crate::monitor::{Monitor, Stopped};

/// An obstacle, with the axioms that its taboos forbid and the certain axioms behind it.
pub struct Case {
    pub obstacle: Obstacle,
    pub failing: Vec<AxiomId>,
    pub path: Result<Vec<AxiomId>, Stopped>,
}

pub struct Objections<'a> {
    wording: &'a Wording<'a>,
    /// For each taboo that is cited, its axiom and its flag.
    taboos: &'a FxHashMap<usize, (AxiomId, &'a str)>,
    pub cases: Vec<Case>,
    /// By rejected axiom: the place of its case.
    pub places: FxHashMap<AxiomId, Result<usize, Stopped>>,
}

impl<'a> Objections<'a> {
    pub fn new(
        wording: &'a Wording,
        taboos: &'a FxHashMap<usize, (AxiomId, &'a str)>,
        obstacles: Vec<(AxiomId, Result<Obstacle, Stopped>)>,
        monitor: &Monitor,
    ) -> Self {
        let mut distinct = IndexSet::new();
        let place = |(axiom, found): (_, Result<_, _>)| {
            (axiom, found.map(|found| distinct.insert_full(found).0))
        };
        let places = obstacles.into_iter().map(place).collect();
        let clash = |obstacle: &Obstacle| {
            let axiom = |ground: &Ground| match ground {
                Ground::Consistency => None,
                Ground::Forbidden(number) => Some(taboos[number].0),
                Ground::Axiom(axiom) => Some(*axiom),
            };
            Clash {
                holding: obstacle
                    .accepted
                    .iter()
                    .chain(&obstacle.supposed)
                    .copied()
                    .collect(),
                failing: obstacle.grounds.iter().filter_map(axiom).collect(),
                is_inconsistency: obstacle.grounds.contains(&Ground::Consistency),
            }
        };
        let clashes: Vec<_> = distinct.iter().map(clash).collect();
        let paths = paths(
            wording.kb,
            &wording.kb.cbox().collect::<Vec<_>>(),
            &clashes,
            monitor,
        );
        let case = |((obstacle, clash), path): ((_, Clash), _)| Case {
            obstacle,
            failing: clash.failing,
            path,
        };
        Self {
            wording,
            taboos,
            cases: distinct
                .into_iter()
                .zip(clashes)
                .zip(paths)
                .map(case)
                .collect(),
            places,
        }
    }

    pub fn against(&self, axiom: AxiomId, coins: &Coins, sides: &[Side]) -> Objection {
        let alone = |text: String| Objection {
            consequence: text.clone(),
            summary: text,
            ..Objection::default()
        };
        match self.places.get(&axiom) {
            Some(&Ok(place)) => self.of_case(axiom, &self.cases[place]),
            Some(Err(Stopped)) => {
                alone("no reason was found within the limit of time or work".into())
            }
            None => alone(own_odds(axiom, coins, sides)),
        }
    }

    fn of_case(
        &self,
        axiom: AxiomId,
        Case {
            obstacle,
            failing,
            path,
        }: &Case,
    ) -> Objection {
        let wording = self.wording;
        let effects: IndexSet<_> = obstacle
            .grounds
            .iter()
            .map(|&ground| self.effect(ground))
            .collect();
        let subject = if obstacle.supposed[..] == [axiom] {
            "it"
        } else {
            "with its converse, it"
        };
        let consequence = format!("{subject} would {}", Vec::from_iter(effects).join(", or "));
        let mut summary = consequence.clone();
        if !obstacle.accepted.is_empty() {
            summary += &format!(". Accepted: {}", wording.list(&obstacle.accepted));
        }
        match path {
            Ok(path) if path.is_empty() => {}
            Ok(path) => summary += &format!(". In the ontology: {}", wording.list(path)),
            Err(Stopped) => {
                summary +=
                    ". Its path in the ontology was not found within the limit of time or work"
            }
        }
        let cite = |axioms: &[AxiomId]| {
            axioms
                .iter()
                .map(|&axiom| wording.cite(axiom))
                .collect::<Vec<_>>()
        };
        let mut contradicted = cite(failing);
        let grounds = obstacle
            .grounds
            .iter()
            .filter(|&&ground| ground != Ground::Consistency);
        for (citation, ground) in contradicted.iter_mut().zip(grounds) {
            if let Ground::Forbidden(number) = ground {
                citation.origins = vec![self.taboos[number].1.into()];
            }
        }
        let certain = cite(path.as_deref().unwrap_or_default());
        Objection {
            summary,
            consequence,
            contradicted,
            accepted: cite(&obstacle.accepted),
            certain,
        }
    }

    fn effect(&self, ground: Ground) -> String {
        let (wording, kb) = (self.wording, self.wording.kb);
        let (axiom, flag) = match ground {
            Ground::Consistency => return "make the ontology inconsistent".into(),
            Ground::Axiom(axiom) => {
                return format!("imply {}, which is rejected", wording.axiom(axiom));
            }
            Ground::Forbidden(number) => self.taboos[&number],
        };
        match Link::of(kb.axiom(axiom)) {
            Some(Link {
                sub,
                sup: Name::NOTHING,
                ..
            }) => {
                format!(
                    "leave {} without an instance, against {flag}",
                    wording.name(sub)
                )
            }
            Some(Link { sub, sup, .. }) => {
                format!(
                    "merge {} and {}, against {flag}",
                    wording.name(sub),
                    wording.name(sup)
                )
            }
            None => format!("imply {}, against {flag}", wording.axiom(axiom)),
        }
    }
}

/// Why an axiom that contradicts nothing did not come up.
fn own_odds(axiom: AxiomId, coins: &Coins, sides: &[Side]) -> String {
    let Some(id) = coins.of(axiom) else {
        return "nothing is stated of it".into();
    };
    let (coin, fallen) = (coins.get(id), sides[id.index()]);
    let chances = coin.chances();
    let best = favourite(
        coin,
        coin.sides().filter(|&side| coin.comes_up(axiom, side)),
    )
    .unwrap_or_default();
    let (with, without) = (rounded(chances[best]), rounded(chances[fallen]));
    if coins.fixed(axiom) == Some(false) {
        "its stated chance is 0".into()
    } else if with > without {
        format!(
            "it contradicts nothing, but the other axioms are likelier without its likeliest case ({with})"
        )
    } else if coin.axioms.len() == 1 {
        format!("it contradicts nothing, but its own chance is only {with}")
    } else {
        format!(
            "it contradicts nothing, but its likeliest case has a chance of {with}, against {without} for the one chosen"
        )
    }
}
