//! The likeliest draw that some model fits, part by part.

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use super::circuit::Circuit;
use super::coins::{Coin, CoinId, Side, Zeros};
use super::encoding::{Encoding, Signature};
use super::laws::Ground;
use super::model::{Model, Part};
use crate::monitor::{Monitor, Stopped};
use crate::sat::Lit;
use crate::sat::maxsat::MaxSat;
use crate::worlds::Slicer;

type Cost = u128;

/// Logarithms are compared as integers, in units of one over this.
const RESOLUTION: f64 = 1e12;

pub struct Draw {
    /// By coin.
    pub sides: Vec<Side>,
    /// If the time ran out: how much greater the logarithm of the likeliest can be.
    pub gap: Option<f64>,
}

/// Values of 0 and 1, and taboos, that leave no draw, though they would if any one were dropped. Both are by number.
#[derive(PartialEq, Eq, Hash)]
pub struct Deadlock {
    pub constraints: Vec<u32>,
    pub taboos: Vec<usize>,
}

enum Outcome {
    /// For the coins of one part.
    Found(Draw),
    Stuck(Deadlock),
}

/// The side that a coin would rather show.
pub fn favourite(coin: &Coin, sides: impl Iterator<Item = Side>) -> Option<Side> {
    sides.min_by(|&a, &b| {
        coin.zeros_on(a)
            .cmp(&coin.zeros_on(b))
            .then(coin.logs[b].total_cmp(&coin.logs[a]))
    })
}

pub fn likeliest(model: &Model, monitor: &Monitor) -> Result<Result<Draw, Vec<Deadlock>>, Stopped> {
    let sides = model
        .coins
        .all
        .iter()
        .map(|coin| favourite(coin, coin.sides()).unwrap_or_default())
        .collect();
    let mut draw = Draw { sides, gap: None };
    let is_absurd = |&id: &CoinId| {
        model.part_of(id).is_none() && model.coins.get(id).zeros_on(draw.sides[id.index()]) > 0
    };
    let absurd: Vec<_> = model
        .coins
        .ids()
        .filter(is_absurd)
        .map(|id| Part {
            coins: vec![id],
            ..Part::default()
        })
        .collect();
    let parts: Vec<_> = model.parts.iter().chain(&absurd).collect();

    monitor.phase("resolve", parts.len());
    let solve = |slicer: &mut Slicer, part: &&Part| Puzzle::new(slicer, model, part).solve(monitor);
    let outcomes = parts
        .par_iter()
        .with_max_len(64)
        .map_init(Slicer::default, solve)
        .inspect(|_| monitor.step());
    let mut deadlocks = IndexSet::new();
    for (part, outcome) in parts.iter().zip(outcomes.collect::<Result<Vec<_>, _>>()?) {
        match outcome {
            Outcome::Stuck(deadlock) => _ = deadlocks.insert(deadlock),
            Outcome::Found(Draw { sides, gap }) => {
                for (coin, side) in part.coins.iter().zip(sides) {
                    draw.sides[coin.index()] = side;
                }
                draw.gap = draw.gap.into_iter().chain(gap).reduce(|a, b| a + b);
            }
        }
    }
    Ok(if deadlocks.is_empty() {
        Ok(draw)
    } else {
        Err(deadlocks.into_iter().collect())
    })
}

/// One part, ready for a SAT solver.
pub struct Puzzle<'a> {
    pub model: &'a Model<'a>,
    pub part: &'a Part,
    pub circuit: Circuit,
    /// The part's own, then those of other parts that the circuit mentions, on which nothing here depends but
    /// what they are sure of.
    pub coins: IndexSet<CoinId>,
    pub signature: Signature,
}

impl<'a> Puzzle<'a> {
    pub fn new(slicer: &mut Slicer, model: &'a Model, part: &'a Part) -> Self {
        let circuit = model.circuit(slicer, &part.laws);
        let mentioned = circuit
            .inputs
            .iter()
            .filter_map(|&(_, input)| model.coins.of(model.theory.axiom_of(input)?));
        let coins: IndexSet<_> = part.coins.iter().copied().chain(mentioned).collect();
        let signature = Signature::new(
            coins
                .iter()
                .flat_map(|&coin| model.coins.get(coin).axioms.iter().copied()),
        );
        Self {
            model,
            part,
            circuit,
            coins,
            signature,
        }
    }

    pub fn encode<'e>(&'e self, monitor: &'e Monitor) -> Encoding<'e> {
        Encoding::new(self.model.theory, &self.circuit, &self.signature, monitor)
    }

    fn own_coins(&self) -> impl Iterator<Item = &Coin> {
        self.part
            .coins
            .iter()
            .map(|&coin| self.model.coins.get(coin))
    }

    /// By own coin and side: how much less likely it is than the favourite. One zero outweighs all the rest.
    fn costs(&self) -> Vec<[Cost; 4]> {
        let scaled = |log: f64| (log * RESOLUTION).round() as Cost;
        let zero_cost = match self.model.coins.zeros {
            Zeros::Kept => 0,
            Zeros::Relaxed => self.own_coins().map(|coin| scaled(coin.spread()) + 1).sum(),
        };
        let costs_of = |coin: &Coin| {
            let cost =
                |side: Side| scaled(-coin.logs[side]) + zero_cost * coin.zeros_on(side) as Cost;
            let least = cost(favourite(coin, coin.sides()).unwrap_or_default());
            let is_possible =
                |side| coin.sides().contains(&side) && (zero_cost > 0 || coin.zeros_on(side) == 0);
            std::array::from_fn(|side| {
                if is_possible(side) {
                    cost(side).saturating_sub(least)
                } else {
                    0
                }
            })
        };
        self.own_coins().map(costs_of).collect()
    }

    /// Each step from one cost of a coin to the next is a wish: that the coin costs less than that.
    fn prepare<'e>(&'e self, costs: &[[Cost; 4]], monitor: &'e Monitor) -> (Encoding<'e>, MaxSat) {
        let mut encoding = self.encode(monitor);
        for law in encoding.laws.clone() {
            encoding.sat.add(&[law]);
        }
        for (_, binds) in self.zeros(&mut encoding) {
            encoding.sat.add(&[binds]);
        }
        let mut wishes = Vec::new();
        for (coin, costs) in self.own_coins().zip(costs) {
            let mut steps = *costs;
            steps.sort_unstable();
            for step in steps.windows(2).filter(|step| step[0] < step[1]) {
                let wish = encoding.sat.fresh();
                for side in coin.sides().filter(|&side| costs[side] >= step[1]) {
                    encoding.exclude(coin, side, wish);
                }
                wishes.push((wish, (step[1] - step[0]).into()));
            }
        }
        (encoding, MaxSat::new(wishes))
    }

    /// For each constraint with a value of 0 or 1 that must be kept, a literal that makes it binding.
    fn zeros(&self, encoding: &mut Encoding) -> IndexMap<u32, Lit> {
        let mut guards = IndexMap::new();
        let coins = self
            .coins
            .iter()
            .filter(|_| self.model.coins.zeros == Zeros::Kept);
        for coin in coins.map(|&coin| self.model.coins.get(coin)) {
            for &(side, constraint) in &coin.zeros {
                let guard = *guards
                    .entry(constraint)
                    .or_insert_with(|| encoding.sat.fresh());
                encoding.exclude(coin, side, guard);
            }
        }
        guards
    }

    fn solve(&self, monitor: &Monitor) -> Result<Outcome, Stopped> {
        let costs = self.costs();
        let read = |encoding: &Encoding| {
            let sides: Vec<_> = self.own_coins().map(|coin| encoding.side(coin)).collect();
            let cost: Cost = sides
                .iter()
                .zip(&costs)
                .map(|(&side, costs)| costs[side])
                .sum();
            (cost, sides)
        };
        let (mut encoding, mut search) = self.prepare(&costs, monitor);
        let mut best = None::<(Cost, Vec<Side>)>;
        let is_proved = loop {
            let limit = best.as_ref().map_or(Cost::MAX, |(cost, _)| *cost);
            match search.next_solution(&mut encoding.sat, &limit.into()) {
                Ok(true) => best = best.into_iter().chain([read(&encoding)]).min(),
                outcome => break outcome.is_ok(),
            }
        };
        if !is_proved && best.is_none() {
            // There must be an answer, and finding some draw is quick beside finding the best.
            let unlimited = Monitor::default();
            let (mut encoding, _) = self.prepare(&costs, &unlimited);
            best = encoding.sat.solve(&[])?.then(|| read(&encoding));
        }
        let Some((best, sides)) = best else {
            return self.deadlock().map(Outcome::Stuck);
        };
        let lower = Cost::try_from(search.lower_bound()).unwrap_or(best);
        let gap = (!is_proved && best > lower).then(|| (best - lower) as f64 / RESOLUTION);
        Ok(Outcome::Found(Draw { sides, gap }))
    }

    fn deadlock(&self) -> Result<Deadlock, Stopped> {
        let unlimited = Monitor::default();
        let mut encoding = self.encode(&unlimited);
        let mut taboos = IndexMap::new();
        for (&law, binds) in self.part.laws.iter().zip(encoding.laws.clone()) {
            match self.model.laws[law].ground {
                Ground::Forbidden(number) => _ = taboos.insert(number, binds),
                _ => encoding.sat.add(&[binds]),
            }
        }
        let zeros = self.zeros(&mut encoding);
        let assumptions: Vec<_> = taboos.values().chain(zeros.values()).copied().collect();
        let core = encoding.clash(&assumptions)?.unwrap_or_default();
        let mut constraints = chosen(zeros, &core);
        constraints.sort_unstable();
        Ok(Deadlock {
            constraints,
            taboos: chosen(taboos, &core),
        })
    }
}

/// The items whose literals are in the core.
pub fn chosen<T>(items: impl IntoIterator<Item = (T, Lit)>, core: &[Lit]) -> Vec<T> {
    items
        .into_iter()
        .filter(|(_, literal)| core.contains(literal))
        .map(|(item, _)| item)
        .collect()
}
