//! Notices a path whose noise spins the heading.

use crate::track::exact::Path;
use glam::DVec3;

/// A step shorter than this share of the path's extent may be noise.
const SMALL: f64 = 0.01;
/// It is noise if this many small steps double back, within so many keys.
const REVERSALS: usize = 3;
const WITHIN: usize = 8;

/// With the time that it names.
pub(super) fn warning(path: &Path) -> Option<(f64, String)> {
    let times = path.breaks();
    let points: Vec<DVec3> = times.iter().map(|&time| path.sample(time)).collect();
    let extent = points.iter().copied().reduce(DVec3::max)?.distance(points.iter().copied().reduce(DVec3::min)?);
    let is_small = |step: DVec3| (1e-9 * extent..SMALL * extent).contains(&step.length());
    // A waiting receiver may repeat a position before it jumps.
    let moves: Vec<usize> = (1..points.len()).filter(|&i| points[i] != points[i - 1]).collect();
    let step = |n: usize| points[moves[n]] - points[moves[n] - 1];
    let doubles_back = |&n: &usize| {
        is_small(step(n - 1)) && is_small(step(n)) && step(n - 1).normalize().dot(step(n).normalize()) < -0.1
    };
    let reversals: Vec<usize> = (1..moves.len()).filter(doubles_back).collect();
    let first = reversals.windows(REVERSALS).find(|run| run[REVERSALS - 1] - run[0] < WITHIN)?[0];
    let time = times[moves[first] - 1];
    let text = format!(
        "near time {time} the path jitters by about {:.0e}, which spins the heading of `aim: Along`; \
         set `steady` to a distance far above that, such as the mover's length",
        step(first).length()
    );
    Some((time, text))
}
