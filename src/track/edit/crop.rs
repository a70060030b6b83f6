//! Cuts imported keys down to a time range, with new keys at its ends.

use crate::space::jet::Jet;
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::fit;
use crate::track::pose::Channels;
use crate::track::source::{Key, Rotation, TrackSource};
use crate::track::time_range::TimeRange;

/// Keeps the motion from `from` to `to` seconds, and the times as they are. The source must have no
/// period and no retiming. `None` if the range misses the keys.
pub(crate) fn crop(mut source: TrackSource, from: f64, to: f64) -> Result<Option<TrackSource>, TrackError> {
    let TimeRange { start: first, end: last } = source.key_range();
    if from > last || to < first || from > to {
        return Ok(None);
    } else if from <= first && to >= last {
        return Ok(Some(source));
    }
    let (from, to, motion) = (from.max(first), to.min(last), fit::motion(&source, &mut Vec::new())?);
    let mut edges = Vec::new();
    for time in [from, to] {
        let state = motion.at(Jet::<3>::line(time, 1.0));
        let (pose, rates) = (state.pose(), state.kinematics());
        for channel in [Channels::POSITION, Channels::ROTATION, Channels::SCALE] {
            let sets = |key: &&Key| key.channels() & channel == channel;
            if source
                .keys
                .iter()
                .filter(sets)
                .any(|key| (key.time - time).abs() < 1e-6 && (from..=to).contains(&key.time))
                || motion.channels() & channel != channel
            {
                continue;
            }
            let next =
                source.keys.iter().filter(sets).filter(|key| key.time > time).min_by(|a, b| a.time.total_cmp(&b.time));
            let is_gap = next.is_some_and(|next| next.gap);
            let honours = |method: Option<Method>| method.unwrap_or(source.method).honours(1);
            let key = Key { gap: is_gap, ..Key::at(time) };
            edges.push(match channel {
                Channels::POSITION if honours(source.position_method) => {
                    key.with_position(pose.position).with_velocity(rates.velocity)
                }
                Channels::POSITION => key.with_position(pose.position),
                Channels::ROTATION if honours(source.rotation_method) => {
                    key.with_rotation(pose.rotation).with_angular_velocity(rates.angular_velocity)
                }
                Channels::ROTATION => key.with_rotation(pose.rotation),
                _ => key.with_scale(pose.scale),
            });
        }
    }
    let values = motion.values.keys().filter_map(|name| Some((name.clone(), motion.value(name, from)?)));
    edges.extend(Some(Key { values: values.collect(), ..Key::at(from) }).filter(|key| !key.values.is_empty()));
    source.keys.retain(|key| (from..=to).contains(&key.time));
    // A `Turn` counts from a key that may be gone.
    if let Some(key) = source
        .keys
        .iter_mut()
        .find(|key| key.rotation.is_some())
        .filter(|key| matches!(key.rotation, Some(Rotation::Turn { .. })))
    {
        key.rotation = Some(motion.at(key.time).pose().rotation.into());
    }
    source.keys.extend(edges);
    source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(Some(source))
}

pub(crate) fn delay(source: &mut TrackSource, seconds: f64) {
    source.keys.iter_mut().for_each(|key| key.time += seconds);
}
