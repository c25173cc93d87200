//! Applies the rules until nothing new follows.

use std::mem::take;

use rayon::prelude::*;

use super::index::{ConceptId, Fact, Index};
use super::rules::{Context, Mail, Message, Mode, deliver};
use super::trace::Log;
use super::{Atom, Body};
use crate::kb::{Entity, Kb, Sort};

pub struct Saturation {
    pub index: Index,
    pub contexts: Vec<Context>,
    /// `⊤` and the individuals.
    pub inhabited: Vec<ConceptId>,
    /// The inferences that wait on a guard.
    deferred: Vec<Message>,
    /// Whether it was stopped before the end.
    pub is_partial: bool,
}

impl Saturation {
    /// Derives what is certain about the `roots`, and about all that they and the individuals can be linked to.
    pub fn new(kb: &Kb, index: Index, roots: impl Iterator<Item = ConceptId>, must_stop: &dyn Fn() -> bool) -> Self {
        let individuals = kb.names.all().filter(|&name| kb.names.is(name, Sort::Individual));
        let inhabited: Vec<_> =
            individuals.map(|name| index.concept(Entity::Individual(name))).chain([ConceptId::TOP]).collect();
        let mut roots: Vec<_> = roots.chain(inhabited.iter().chain(&index.link_targets).copied()).collect();
        roots.sort_unstable();
        roots.dedup();
        let contexts = std::iter::repeat_with(Context::default).take(index.concepts.len()).collect();
        let mut saturation =
            Self { index, contexts, inhabited: inhabited.clone(), deferred: Vec::new(), is_partial: false };
        saturation.derive_certain(roots.into_iter().flat_map(Message::start).collect(), must_stop);
        saturation.inhabit(inhabited.into_iter(), must_stop);
        saturation
    }

    /// Makes it certain that each of these contexts has an instance.
    pub fn inhabit(&mut self, roots: impl Iterator<Item = ConceptId>, must_stop: &dyn Fn() -> bool) {
        if self.index.witnesses_meet {
            self.derive_certain(
                roots.map(|root| Message::fact(root, Fact::NonEmpty, Body::EMPTY)).collect(),
                must_stop,
            );
        }
    }

    /// Works in rounds: each context reads its mail in parallel with the others, so the outcome is that of one thread.
    fn derive_certain(&mut self, mut messages: Vec<Message>, must_stop: &dyn Fn() -> bool) {
        let none = Context::default();
        while !messages.is_empty() {
            messages.par_sort_by_key(|message| message.to);
            let inboxes = messages.chunk_by(|a, b| a.to == b.to);
            let mut busy: Vec<_> =
                inboxes.map(|inbox| (inbox, take(&mut self.contexts[inbox[0].to.index()]))).collect();
            let read = |batch: &mut [(&[Message], Context)]| {
                let (mut mail, mut deferred) = (Mail::default(), Vec::new());
                for (inbox, context) in batch {
                    for &message in *inbox {
                        deliver(&self.index, &none, context, message, &mut Mode::Defer(&mut deferred), &mut mail);
                    }
                }
                (mail.outgoing, deferred)
            };
            let sent: Vec<_> = busy.par_chunks_mut(64).map(read).collect();
            busy.into_iter().for_each(|(inbox, context)| self.contexts[inbox[0].to.index()] = context);
            messages.clear();
            for (outgoing, deferred) in sent {
                messages.extend(outgoing);
                self.deferred.extend(deferred);
            }
            if !messages.is_empty() && must_stop() {
                self.is_partial = true;
                return;
            }
        }
    }

    /// Goes on with every guard switched on and with `more`, and records each inference.
    pub fn trace(&mut self, more: impl Iterator<Item = Message>, log: &mut Log, must_stop: &dyn Fn() -> bool) {
        let (none, mut mail, mut mode) = (Context::default(), Mail::default(), Mode::Record(log));
        mail.outgoing = take(&mut self.deferred).into();
        mail.outgoing.extend(more);
        for delivered in 1usize.. {
            let Some(message) = mail.outgoing.pop_front() else { break };
            if delivered % 1024 == 0 && must_stop() {
                self.is_partial = true;
                break;
            }
            deliver(&self.index, &none, &mut self.contexts[message.to.index()], message, &mut mode, &mut mail);
        }
    }

    pub fn atom(&self, root: ConceptId, fact: Fact) -> Option<Atom> {
        self.contexts[root.index()].facts.get(&fact).copied()
    }

    /// The atom of `root ⊑ ⊥`.
    pub fn emptiness(&self, root: ConceptId) -> Option<Atom> {
        self.atom(root, Fact::Subsumer(ConceptId::BOTTOM))
    }

    /// Whether `root ⊑ subsumer` is certain.
    pub fn entails(&self, root: ConceptId, subsumer: ConceptId) -> bool {
        [self.atom(root, Fact::Subsumer(subsumer)), self.emptiness(root)].contains(&Some(Atom::CERTAIN))
    }
}
