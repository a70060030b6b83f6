//! Cuts imported keys down to a time range, with new keys at its ends.

use crate::space::jet::Jet;
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::exact::Motion;
use crate::track::fit;
use crate::track::pose::Channels;
use crate::track::source::{Degrees, Key, Rotation, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::Warnings;

/// Keeps the motion from `from` to `to` seconds, and the times as they are. The source must have no
/// period and no retiming. `None` if the range misses the keys.
pub(crate) fn crop(mut source: TrackSource, from: f64, to: f64) -> Result<Option<TrackSource>, TrackError> {
    if source.has_waypoints() {
        return Err(TrackError::new("waypoints have no times to take a range of; convert the track to CSV first"));
    }
    let TimeRange { start: first, end: last } = source.key_range();
    if from > last || to < first || from > to {
        return Ok(None);
    } else if from <= first && to >= last {
        return Ok(Some(source));
    }
    let kept = TimeRange { start: from.max(first), end: to.min(last) };
    let motion = fit::motion(&source, &mut Warnings::default())?;
    let mut edges = Vec::new();
    for time in [kept.start, kept.end] {
        for channel in [Channels::POSITION, Channels::ROTATION, Channels::SCALE] {
            let is_driven = motion.channels() & channel == channel;
            let has_key =
                keys_of(&source, channel).any(|key| (key.time - time).abs() < 1e-6 && kept.contains(key.time));
            if is_driven && !has_key {
                edges.push(edge_key(&source, &motion, channel, time));
            }
        }
    }
    let values = motion.values.keys().filter_map(|name| Some((name.clone(), motion.value(name, kept.start)?)));
    edges.extend(Some(Key { values: values.collect(), ..Key::at(kept.start) }).filter(|key| !key.values.is_empty()));
    let channels = [Channels::POSITION, Channels::ROTATION, Channels::SCALE];
    let methods = channels.map(|channel| changed_method(&source, channel, kept.start.next_down()));
    source.keys.retain(|key| kept.contains(key.time));
    // A `Turn` counts from a key that may be gone.
    if let Some(key) = source.keys.iter_mut().find(|key| key.rotation.is_some())
        && matches!(key.rotation, Some(Rotation::Turn { .. }))
    {
        key.rotation = Some(motion.at(key.time).pose().rotation.into());
    }
    source.keys.extend(edges);
    source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
    // The key that changed the method may be gone too.
    for (channel, method) in channels.into_iter().zip(methods) {
        if let Some(key) = source.keys.iter_mut().find(|key| key.channels() & channel == channel) {
            key.method = key.method.or(method);
        }
    }
    Ok(Some(source))
}

fn keys_of(source: &TrackSource, channel: Channels) -> impl Iterator<Item = &Key> {
    source.keys.iter().filter(move |key| key.channels() & channel == channel)
}

/// The method that a key at or before `time` has changed a channel to.
fn changed_method(source: &TrackSource, channel: Channels, time: f64) -> Option<Method> {
    let changes = keys_of(source, channel).filter(|key| key.time <= time && key.method.is_some());
    changes.max_by(|a, b| a.time.total_cmp(&b.time))?.method
}

/// A key for one channel as it is at `time`, with its rate if the method can honour one. Between keys that
/// give accelerations it has one too, which keeps their curve as it was.
fn edge_key(source: &TrackSource, motion: &Motion, channel: Channels, time: f64) -> Key {
    let state = motion.at(Jet::<3>::line(time, 1.0));
    let pose = state.pose();
    let rates = state.kinematics();
    let by_time = |a: &&Key, b: &&Key| a.time.total_cmp(&b.time);
    let previous = keys_of(source, channel).filter(|key| key.time < time).max_by(by_time);
    let next = keys_of(source, channel).filter(|key| key.time > time).min_by(by_time);
    let is_between =
        |gives: fn(&Key) -> bool| previous.is_some_and(gives) && next.is_some_and(|key| gives(key) && !key.cut);
    let method = changed_method(source, channel, time);
    let honours = |own: Option<Method>| method.or(own).unwrap_or(source.method).honours(1);
    let mut key = Key { gap: next.is_some_and(|next| next.gap), ..Key::at(time) };
    match channel {
        Channels::POSITION => {
            key.velocity = honours(source.position_method).then_some(rates.velocity);
            key.acceleration = is_between(|key| key.acceleration.is_some()).then_some(rates.acceleration);
            key.with_position(pose.position)
        }
        Channels::ROTATION => {
            key.angular_velocity =
                honours(source.rotation_method).then(|| Degrees::from_radians(rates.angular_velocity));
            key.angular_acceleration = is_between(|key| key.angular_acceleration.is_some())
                .then(|| Degrees::from_radians(rates.angular_acceleration));
            key.with_rotation(pose.rotation)
        }
        _ => key.with_scale(pose.scale),
    }
}

/// Moves every key this much later.
pub(crate) fn delay(source: &mut TrackSource, seconds: f64) {
    source.keys.iter_mut().for_each(|key| key.time += seconds);
}
