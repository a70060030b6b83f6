//! A track's named values.

use super::frame::Frame;
use super::rows::Rows;
use super::sampler::BATCH;
use crate::Track;
use crate::plugin::components::fading::Fading;

/// Gives each entity the names of its track. It must come before the playhead moves, which notes what was shown.
#[inline]
pub(super) fn rename(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, (values, tick)) in rows.named.values.iter_mut().zip(rows.named.ticks.iter_mut()).enumerate() {
        let Some(Track(track)) = tracks[row] else { continue };
        let shown = &rows.playbacks[row].shown;
        let may_differ = shown.revision != track.revision || tick.is_newer_than(shown.tick, frame.now);
        if may_differ && !track.values.iter().map(|baked| &baked.name).eq(values.0.keys()) {
            // NaN stands for a value that has nothing to fade from.
            let kept = |name: &String| (name.clone(), values.get(name).unwrap_or(f64::NAN));
            values.0 = track.values.iter().map(|baked| kept(&baked.name)).collect();
            *tick = frame.now;
        }
    }
}

#[inline]
pub(super) fn write(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    if rows.named.values.is_empty() {
        return;
    }
    // Each map is on the heap. Opening them all first lets those waits overlap.
    let mut maps = [const { None }; BATCH];
    for (map, values) in maps.iter_mut().zip(rows.named.values.iter_mut()) {
        let mut rest = values.0.values_mut();
        *map = rest.next().map(|first| (first, rest));
    }
    for (row, (map, track)) in maps.iter_mut().zip(tracks).enumerate() {
        let (Some((first, rest)), Some(Track(track))) = (map, track) else { continue };
        let time = track.motion.key_time(rows.playbacks[row].time());
        let mut fade = rows.fades.get_mut(row).and_then(Fading::running_mut);
        for (baked, value) in
            track.values.iter().zip(std::iter::once(&mut **first).chain(rest.map(|value| &mut *value)))
        {
            let goal = baked.sample(time);
            let present = if value.is_nan() { goal } else { *value };
            let next = fade.as_mut().map_or(goal, |fade| fade.value(&baked.name, present, goal));
            if *value != next {
                *value = next;
                rows.named.ticks[row] = frame.now;
            }
        }
    }
}
