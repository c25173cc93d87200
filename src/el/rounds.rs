//! Delivers messages until none is left, on all cores, with the outcome of one.
//!
//! The contexts are dealt to a fixed number of shards. In a round each shard reads its own mail,
//! and what it sends to others waits for the next.

use std::mem::take;

use rayon::prelude::*;

use super::index::{ConceptId, Index};
use super::rules::{Context, Mail, Message, Mode, deliver};
use super::trace::Log;
use super::{Atom, Groups};

const SHARDS: usize = 16;
/// Contexts that are dealt together.
const RUN: usize = 32;
/// New work is taken up so much at a time, so that the mail stays small.
const SEEDS: usize = 16_384;
/// Less mail than this is not worth waking a thread.
const PARALLEL_MAIL: usize = 512;

/// From so much mail on, a shard reads it context by context, which the cache repays.
const SORTED_MAIL: usize = 4096;

/// [`MustStop`] is asked once for so many messages.
pub const STRIDE: usize = 4096;

pub type MustStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// What the rounds do with an inference that is not certain.
#[derive(Clone, Copy)]
pub enum Uncertain {
    Deferred,
    /// Its new atoms are numbered from this one.
    Recorded(u32),
}

#[derive(Default)]
pub struct Outcome {
    pub deferred: Vec<Message>,
    pub log: Log,
    pub was_stopped: bool,
}

#[derive(Default)]
struct Shard<'a> {
    runs: Vec<&'a mut [Context]>,
    inbox: Vec<Vec<Message>>,
    /// By the shard that they go to.
    outboxes: [Vec<Message>; SHARDS],
    deferred: Vec<Message>,
    /// Until the end, each shard takes every `SHARDS`-th number for its atoms.
    log: Log,
    /// The final numbers of those.
    numbers: Vec<u32>,
    /// The messages since [`MustStop`] was last asked.
    unchecked: usize,
}

fn shard_of(context: ConceptId) -> usize {
    context.index() / RUN % SHARDS
}

/// The place of a context among those of its shard.
fn place_of(context: ConceptId) -> usize {
    context.index() / RUN / SHARDS * RUN + context.index() % RUN
}

impl Shard<'_> {
    fn sort_inbox(&mut self) {
        if self.inbox.iter().map(Vec::len).sum::<usize>() >= SORTED_MAIL {
            let messages = self.inbox.iter().flatten();
            let placed = messages.map(|&message| (place_of(message.to), message));
            self.inbox = vec![Groups::new(self.runs.len() * RUN, placed).into_items()];
        }
    }

    /// Returns whether it got to the end.
    fn read(&mut self, index: &Index, uncertain: Uncertain, must_stop: MustStop) -> bool {
        self.sort_inbox();
        let none = Context::default();
        let mut mail = Mail::default();
        let mut mode = match uncertain {
            Uncertain::Deferred => Mode::Defer(&mut self.deferred),
            Uncertain::Recorded(_) => Mode::Record(&mut self.log),
        };
        for message in self.inbox.drain(..).flatten() {
            let own = shard_of(message.to);
            let mut next = Some(message);
            while let Some(message) = next {
                if shard_of(message.to) == own {
                    let place = place_of(message.to);
                    let context = &mut self.runs[place / RUN][place % RUN];
                    self.unchecked += deliver(index, &none, context, message, &mut mode, &mut mail);
                    while self.unchecked >= STRIDE {
                        self.unchecked -= STRIDE;
                        if must_stop() {
                            return false;
                        }
                    }
                } else {
                    self.outboxes[shard_of(message.to)].push(message);
                }
                next = mail.outgoing.pop_front();
            }
        }
        true
    }
}

pub fn run(
    index: &Index,
    contexts: &mut [Context],
    seeds: &[Message],
    uncertain: Uncertain,
    must_stop: MustStop,
) -> Outcome {
    let first = if let Uncertain::Recorded(first) = uncertain {
        first
    } else {
        0
    };
    let new_shard = |number| Shard {
        log: Log::strided(first + number as u32, SHARDS as u32),
        ..Shard::default()
    };
    let mut shards: Vec<_> = (0..SHARDS.min(contexts.len().div_ceil(RUN)))
        .map(new_shard)
        .collect();
    for (number, run) in contexts.chunks_mut(RUN).enumerate() {
        shards[number % SHARDS].runs.push(run);
    }
    let mut seeds = seeds.chunks(SEEDS);
    let mut atom_count = first;
    let mut was_stopped = false;
    while !was_stopped {
        let mut waiting = post(&mut shards);
        if waiting < SEEDS {
            for &seed in seeds.next().unwrap_or_default() {
                shards[0].outboxes[shard_of(seed.to)].push(seed);
            }
            waiting += post(&mut shards);
        }
        let read = |shard: &mut Shard| usize::from(!shard.read(index, uncertain, must_stop));
        was_stopped = 0 < match waiting {
            0 => break,
            1..PARALLEL_MAIL => shards.iter_mut().map(read).sum::<usize>(),
            _ => shards.par_iter_mut().with_max_len(1).map(read).sum(),
        };
        // Numbered round by round, an atom comes after the premises of its first derivation.
        for shard in &mut shards {
            let new = (shard.log.atom_count - first) / SHARDS as u32 - shard.numbers.len() as u32;
            shard.numbers.extend(atom_count..atom_count + new);
            atom_count += new;
        }
    }
    let deferred = shards
        .iter_mut()
        .flat_map(|shard| take(&mut shard.deferred))
        .collect();
    let log = if let Uncertain::Recorded(_) = uncertain {
        merge(shards, first, atom_count)
    } else {
        Log::default()
    };
    Outcome {
        deferred,
        log,
        was_stopped,
    }
}

/// Moves all mail to where it goes, and counts it.
fn post(shards: &mut [Shard]) -> usize {
    let mut count = 0;
    for from in 0..shards.len() {
        for (to, mail) in take(&mut shards[from].outboxes)
            .into_iter()
            .enumerate()
            .filter(|(_, mail)| !mail.is_empty())
        {
            count += mail.len();
            shards[to].inbox.push(mail);
        }
    }
    count
}

/// Gives the atoms their final numbers, and joins the logs.
fn merge(mut shards: Vec<Shard>, first: u32, atom_count: u32) -> Log {
    let numbers: Vec<_> = shards
        .iter_mut()
        .map(|shard| take(&mut shard.numbers))
        .collect();
    let renumbered = |atom: Atom| match atom.0.checked_sub(first) {
        Some(place) => Atom(numbers[place as usize % SHARDS][place as usize / SHARDS]),
        None => atom,
    };
    let renumber = |shard: &mut Shard| {
        for context in shard.runs.iter_mut().flat_map(|run| run.iter_mut()) {
            context.renumber(renumbered);
        }
        shard.log.renumber(renumbered);
    };
    if (atom_count - first) as usize >= PARALLEL_MAIL {
        shards.par_iter_mut().for_each(renumber);
    } else {
        shards.iter_mut().for_each(renumber);
    }
    Log::joined(shards.into_iter().map(|shard| shard.log), atom_count)
}
