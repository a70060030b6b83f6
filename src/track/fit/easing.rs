//! A key's `ease`, which retimes the segment that leaves it in each channel that it sets.

use super::speed::is_paced;
use crate::space::{Coordinates, Manifold};
use crate::spline::{Eased, Side, Spline};
use crate::track::error::key_name;
use crate::track::exact::{Cell, Motion, Rate, Warp, paced_time};
use crate::track::source::{Easing, Key, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::{Place, Recurring, Warnings};
use std::collections::BTreeSet;

/// A segment of one channel, and the key that eases it.
struct EasedSegment {
    index: usize,
    keys: TimeRange,
    ease: Easing,
}

/// The eased segments of the channel whose keys `sets` picks, in order.
fn segments(source: &TrackSource, sets: impl Fn(&Key) -> bool) -> Vec<EasedSegment> {
    let mut keys: Vec<(usize, &Key)> = source.keys.iter().enumerate().filter(|(_, key)| sets(key)).collect();
    keys.sort_by(|(_, a), (_, b)| (a.time + 0.0).total_cmp(&(b.time + 0.0)));
    let seam = keys.first().zip(source.period).map(|((_, first), period)| first.time + period);
    let mut moments = keys.chunk_by(|(_, a), (_, b)| a.time == b.time).peekable();
    let mut segments = Vec::new();
    while let Some(moment) = moments.next() {
        let start = moment[0].1.time;
        let end = moments.peek().map(|next| next[0].1.time).or(seam).filter(|&end| end > start);
        // Where there is a cut, it is the key that the segment leaves.
        let has_cut = moment.iter().any(|(_, key)| key.cut);
        let eased =
            moment.iter().filter(|(_, key)| key.cut == has_cut).find_map(|&(index, key)| Some((index, key.ease?)));
        if let Some((end, (index, ease))) = end.zip(eased) {
            segments.push(EasedSegment { index, keys: TimeRange { start, end }, ease });
        }
    }
    segments
}

struct Easer<'a> {
    source: &'a TrackSource,
    /// The keys whose ease has a segment to act on.
    used: BTreeSet<usize>,
    /// Those whose ease makes a corner in a smooth curve.
    jolting: BTreeSet<usize>,
}

impl Easer<'_> {
    fn ease<M: Manifold + Clone>(&mut self, spline: Option<&mut Spline<M>>, sets: impl Fn(&Key) -> bool) {
        let mut segments = segments(self.source, sets);
        self.used.extend(segments.iter().map(|segment| segment.index));
        // A pace would undo these, so the clock eases them instead.
        segments.retain(|segment| !is_paced(self.source, &self.source.keys[segment.index]));
        let Some(spline) = spline.filter(|_| !segments.is_empty()) else { return };
        let stretch = |EasedSegment { keys, ease, .. }: &EasedSegment| Eased {
            start: keys.start,
            end: keys.end,
            cubic: ease.cubic(),
        };
        let eased = spline.eased(&segments.iter().map(stretch).collect::<Vec<_>>());
        for EasedSegment { index, keys, .. } in &segments {
            let is_smooth = spline.continuity() > Some(0);
            if is_smooth
                && [keys.start, keys.end].iter().any(|&time| has_corner(&eased, time) && !has_corner(spline, time))
            {
                self.jolting.insert(*index);
            }
        }
        *spline = eased;
    }
}

fn has_corner<M: Manifold>(spline: &Spline<M>, time: f64) -> bool {
    if spline.period().is_none() && (time <= spline.start() || time >= spline.end()) {
        return false;
    }
    let [before, after] = [Side::Before, Side::After].map(|side| spline.derivatives(time, side, 1)[0].to_coordinates());
    (&after - &before).norm() > 1e-6 * (before.norm() + after.norm()) + 1e-9
}

/// Eases each channel of a motion that has no clock yet.
pub(super) fn ease_channels(motion: &mut Motion, source: &TrackSource, warnings: &mut Warnings) {
    if source.keys.iter().all(|key| key.ease.is_none()) {
        return;
    }
    let mut easer = Easer { source, used: BTreeSet::new(), jolting: BTreeSet::new() };
    easer.ease(motion.position.as_mut(), |key| key.position.is_some());
    // An aim keeps step with its path.
    easer.ease(motion.rotation.as_mut(), |key| {
        if source.aim.is_some() { key.position.is_some() } else { key.rotation.is_some() }
    });
    if let Some(level) = &mut motion.level {
        easer.ease(Some(&mut level.view), |key| key.rotation.is_some());
        easer.ease(Some(&mut level.rise), |key| key.rotation.is_some());
        easer.ease(Some(&mut level.lean), |key| key.rotation.is_some());
    }
    easer.ease(motion.roll.as_mut(), |key| key.roll.is_some());
    for axis in motion.scale.iter_mut().flatten() {
        easer.ease(Some(axis), |key| key.scale.is_some());
    }
    for (name, value) in &mut motion.values {
        easer.ease(Some(value), |key| key.values.contains_key(name));
    }

    let mut unused = Recurring::default();
    let mut jolting = Recurring::default();
    for (index, key) in source.keys.iter().enumerate().filter(|(_, key)| key.ease.is_some()) {
        let name = || key_name(index, key.time);
        if !easer.used.contains(&index) {
            unused.note(Place::at_key(key.time), || {
                format!("{}: no segment leaves it, so its `ease` does nothing; move that to the key before", name())
            });
        } else if easer.jolting.contains(&index) {
            let advice = "give it and the next key `stop: true`, so that their other segments slow down too";
            jolting.note(Place::at_key(key.time), || format!("{}: its `ease` makes the speed jump; {advice}", name()));
        }
    }
    unused.report(warnings);
    jolting.report(warnings);
}

/// One lap of warps that ease the paced channel's segments, or none if no key asks for it. The cells play over `range`.
pub(super) fn paced_warps(motion: &Motion, source: &TrackSource, cells: &[Cell], range: TimeRange) -> Vec<Warp> {
    if source.pace.is_none() || source.keys.iter().all(|key| key.ease.is_none()) {
        return Vec::new();
    }
    let paced = |time: f64| match motion.period.filter(|_| time > motion.range.end) {
        Some(period) => paced_time(cells, time - period).unwrap_or(range.start) + range.duration(),
        None => paced_time(cells, time).unwrap_or(range.end),
    };
    let warp = |paced: TimeRange, rate: Rate| Warp { paced, played: paced, rate };
    let segments = segments(source, |key| is_paced(source, key));
    let Some(first) = segments.first() else { return Vec::new() };
    let lap_start = if motion.period.is_some() { paced(first.keys.start) } else { range.start };
    let mut warps = Vec::new();
    let mut reached = lap_start;
    for segment in &segments {
        let eased = TimeRange { start: paced(segment.keys.start), end: paced(segment.keys.end) };
        warps.push(warp(TimeRange { start: reached, end: eased.start }, Rate::Even));
        warps.push(warp(eased, Rate::Eased(segment.ease)));
        reached = eased.end;
    }
    let lap_end = motion.period.map_or(range.end, |_| lap_start + range.duration());
    warps.push(warp(TimeRange { start: reached, end: lap_end }, Rate::Even));
    warps
}
