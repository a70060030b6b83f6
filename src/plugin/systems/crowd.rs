//! Shares many entities among threads, and keeps a few on this one.
//!
//! Systems that do so take a `NonSendMarker`: the main thread would otherwise sit idle while the pool works.
//! Bevy's `par_iter` would leave the pool idle instead, when it has one thread, as it does on up to three cores.

use bevy::tasks::ComputeTaskPool;

/// Fewer entities than this are done before another thread could wake.
const SMALLEST_TASK: usize = 2048;
/// Enough that a thread which starts late still gets its share.
const TASKS_PER_THREAD: usize = 16;

/// Matching slices of a table's columns.
pub(super) trait Crowd: Send + Sized {
    fn len(&self) -> usize;

    /// Takes up to `count` rows from the front, while there are any.
    fn split_off(&mut self, count: usize) -> Option<Self>;
}

pub(super) fn share<C: Crowd>(mut crowd: C, visit: impl Fn(C) + Sync) {
    let Some(pool) = ComputeTaskPool::try_get().filter(|_| crowd.len() >= 4 * SMALLEST_TASK) else {
        return visit(crowd);
    };
    let size = SMALLEST_TASK.max(crowd.len() / (TASKS_PER_THREAD * (pool.thread_num() + 1)));
    let visit = &visit;
    pool.scope(|scope| {
        while let Some(part) = crowd.split_off(size) {
            scope.spawn(async move { visit(part) });
        }
    });
}
