//! What a worker needs to make the reasoner of one call.

use std::sync::Arc;
use std::time::Duration;

use elprob::{Cancellation, KnowledgeBase, OnConflict, Reasoner};

pub struct Call {
    pub kb: Arc<KnowledgeBase>,
    pub on_conflict: OnConflict,
    pub timeout: Option<Duration>,
pub max_memory: Option<u64>,
    pub cancellation: Cancellation,
}

impl Call {
    pub fn reasoner(&self) -> Reasoner<'_> {
        let reasoner = Reasoner::new(&self.kb)
            .on_conflict(self.on_conflict)
            .cancellation(&self.cancellation);
        let reasoner = self.max_memory.into_iter().fold(reasoner, Reasoner::max_memory);
self.timeout.map_or(reasoner, |timeout| reasoner.timeout(timeout))
    }
}
