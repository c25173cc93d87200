//! What a worker needs to make the reasoner of one call.

use std::sync::Arc;
use std::time::Duration;

use elprob::{KnowledgeBase, OnConflict, Reasoner};

use crate::workers::Watch;

pub struct Call {
    pub kb: Arc<KnowledgeBase>,
    pub on_conflict: OnConflict,
    pub timeout: Option<Duration>,
    pub max_memory: Option<u64>,
    pub watch: Watch,
}

impl Call {
    pub fn reasoner(&self) -> Reasoner<'_> {
        let mut reasoner = Reasoner::new(&self.kb)
            .on_conflict(self.on_conflict)
            .cancellation(&self.watch.cancellation)
            .progress(&self.watch.progress);
        if let Some(bytes) = self.max_memory {
            reasoner = reasoner.max_memory(bytes);
        }
        if let Some(timeout) = self.timeout {
            reasoner = reasoner.timeout(timeout);
        }
        reasoner
    }
}
