//! The poses received, as keys.

use super::chart::Chart;
use super::lanes::Lanes;
use super::samples::{Joint, Sample, Samples};
use crate::spline::Method;
use crate::track::{Degrees, Key, TrackSource};
use glam::DVec3;

/// Each channel from the time `first` on. `origin` is the stamp of the samples' time zero.
pub(super) fn source(lanes: &Lanes, origin: f64, first: f64) -> TrackSource {
    let mut keys = Vec::new();
    add(&mut keys, &lanes.position.samples, first, |key, value, velocity| Key { velocity, ..key.with_position(value) });
    add(&mut keys, &lanes.rotation.samples, first, |key, value, velocity| Key {
        angular_velocity: velocity.map(Degrees::from_radians),
        ..key.with_rotation(value)
    });
    if let Some(lane) = &lanes.scale {
        add(&mut keys, &lane.samples, first, |key, value, _| key.with_scale(value));
    }
    keys.sort_by(|one, other| one.time.total_cmp(&other.time));
    keys.dedup_by(|later, key| {
        let is_one = (later.time, later.stop, later.cut, later.gap) == (key.time, key.stop, key.cut, key.gap);
        if is_one {
            key.rotation = key.rotation.or(later.rotation);
            key.angular_velocity = key.angular_velocity.or(later.angular_velocity);
            key.scale = key.scale.or(later.scale);
        }
        is_one
    });
    keys.iter_mut().for_each(|key| key.time += origin);
    TrackSource::new(Method::Natural, keys)
}

fn add<C: Chart>(keys: &mut Vec<Key>, samples: &Samples<C>, first: f64, set: impl Fn(Key, C, Option<DVec3>) -> Key) {
    // Poses may have been pushed since the last frame.
    let mut samples = samples.clone();
    samples.measure();
    let start = samples.after(first).saturating_sub(1);
    for (index, &Sample { time, value, stop, joint, .. }) in samples.iter().enumerate().skip(start) {
        let was_idle = index > start && samples.follows_idling(index);
        if was_idle {
            keys.push(set(Key::at(time - samples.interval), samples[index - 1].value, None));
        }
        let cut = index > start && joint == Joint::Cut;
        let gap = index > start && !cut && !was_idle && samples.is_break(index);
        keys.push(set(Key { stop, cut, gap, ..Key::at(time) }, value, samples.velocity(index)));
    }
}
