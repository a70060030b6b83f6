//! Shares many entities among threads, and keeps a few on this one.
//!
//! Systems that do so take a `NonSendMarker`: the main thread would otherwise sit idle while the pool works.

use bevy::ecs::batching::BatchingStrategy;
use bevy::ecs::query::{IterQueryData, QueryFilter, QueryItem};
use bevy::prelude::*;

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_TASK: usize = 1024;
/// Enough that a thread which starts late still gets its share.
pub(super) const TASKS_PER_THREAD: usize = 8;

pub(super) fn for_each<'s, D: IterQueryData, F: QueryFilter>(
    query: &mut Query<'_, 's, D, F>,
    visit: impl Fn(QueryItem<'_, 's, D>) + Send + Sync + Clone,
) {
    if query.count() < 2 * SMALLEST_TASK {
        query.iter_mut().for_each(visit);
    } else {
        let strategy = BatchingStrategy::new().min_batch_size(SMALLEST_TASK).batches_per_thread(TASKS_PER_THREAD);
        query.par_iter_mut().batching_strategy(strategy).for_each(visit);
    }
}
