//! Shares large jobs among threads. No result depends on how many there are, or on whether any can start.

use std::num::NonZero;
use std::ops::Range;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, Builder};

/// A job of fewer items stays on the caller's thread.
const LARGE: usize = 16_384;
/// Items in a chunk, whose results should stay in the cache until they are used.
const CHUNK: usize = 512;
/// Chunks that a thread may finish before the first of them is used.
const AHEAD: usize = 4;
/// More would only wait for the one that uses their results.
const MOST_THREADS: usize = 8;

fn threads_for(items: usize) -> usize {
    if items < LARGE { 1 } else { thread::available_parallelism().map_or(1, NonZero::get).min(MOST_THREADS) }
}

/// Whether a job of this many items would be shared.
pub(crate) fn would_share(items: usize) -> bool {
    threads_for(items) > 1
}

/// Does two jobs of about `items` items each, `here` on the caller's thread.
pub(crate) fn both<A, B: Send>(items: usize, here: impl FnOnce() -> A, beside: impl Fn() -> B + Sync) -> (A, B) {
    if !would_share(items) {
        return (here(), beside());
    }
    thread::scope(|scope| {
        let helper = Builder::new().spawn_scoped(scope, &beside);
        let first = here();
        let second = match helper {
            Ok(helper) => helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => beside(),
        };
        (first, second)
    })
}

/// Calls `work` on each chunk of `0..items`, and `gather` on the results, in order and on the caller's thread.
pub(crate) fn in_chunks<T: Send>(items: usize, work: impl Fn(Range<usize>) -> T + Sync, mut gather: impl FnMut(T)) {
    let gather = |result: T| {
        gather(result);
        Ok::<(), std::convert::Infallible>(())
    };
    let Ok(()) = try_in_chunks(items, work, gather);
}

/// As [`in_chunks`], until `gather` fails.
pub(crate) fn try_in_chunks<T: Send, E>(
    items: usize,
    work: impl Fn(Range<usize>) -> T + Sync,
    mut gather: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let chunks = items.div_ceil(CHUNK);
    let work = &|chunk: usize| work(chunk * CHUNK..items.min((chunk + 1) * CHUNK));
    let threads = threads_for(items);
    if threads == 1 {
        return (0..chunks).map(work).try_for_each(gather);
    }
    thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, receiver) = sync_channel(AHEAD);
            let job = move || (first..chunks).step_by(threads).all(|chunk| sender.send(work(chunk)).is_ok());
            Builder::new().spawn_scoped(scope, job).ok().map(|_| receiver)
        };
        let helpers: Vec<Option<Receiver<T>>> = (0..threads).map(start).collect();
        (0..chunks).try_for_each(|chunk| {
            let done = helpers[chunk % threads].as_ref().and_then(|helper| helper.recv().ok());
            gather(done.unwrap_or_else(|| work(chunk)))
        })
    })
}

/// `item` of each of `0..items`.
pub(crate) fn map<T: Send>(items: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut all = Vec::with_capacity(items);
    in_chunks(items, |chunk| chunk.map(&item).collect::<Vec<T>>(), |some| all.extend(some));
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_stop_at_the_first_failure() {
        for items in [0, 1, CHUNK, CHUNK + 1, 3 * LARGE + 7] {
            assert!(map(items, |item| item).into_iter().eq(0..items));
            assert_eq!(both(items, || 1, || 2), (1, 2));
        }
        let refuse = |start: usize| if start < 5 * CHUNK { Ok(()) } else { Err(start) };
        assert_eq!(try_in_chunks(3 * LARGE, |chunk| chunk.start, refuse), Err(5 * CHUNK));
    }
}
