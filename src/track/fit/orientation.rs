//! Rotation keys as quaternions, and which way round each segment goes.

use crate::track::error::{Repeated, TrackError, key_name};
use crate::track::geometry::turn_between;
use crate::track::limits::{MOST_TURNS, too_many_turns};
use crate::track::source::{Key, Rotation, TrackSource};
use glam::{DQuat, DVec3};
use std::f64::consts::{PI, TAU};

/// Radians. A turn this close to half is half: `f32` quaternions miss it by 2e-7.
const HALF_TURN_ROUNDING: f64 = 1e-6;

/// A rotation key, resolved.
#[derive(Clone, Copy)]
pub(crate) struct Orientation {
    /// The source's key.
    pub index: usize,
    pub rotation: DQuat,
    /// The turn from the previous key, where it is not simply the short way.
    pub route: Option<DVec3>,
    /// The time and rotation of an extra key before this one, and the turn to it.
    pub waypoint: Option<(f64, DQuat, DVec3)>,
}

/// The rotation keys in order of time.
pub(crate) fn resolve(source: &TrackSource, warnings: &mut Vec<String>) -> Result<Vec<Orientation>, TrackError> {
    let keys = &source.keys;
    let mut written: Vec<(usize, Rotation)> =
        keys.iter().enumerate().filter_map(|(i, key)| Some((i, key.rotation?))).collect();
    let order = |index: usize| (keys[index].time + 0.0, keys[index].cut);
    written.sort_by(|a, b| order(a.0).0.total_cmp(&order(b.0).0).then(order(a.0).1.cmp(&order(b.0).1)));
    let mut resolved: Vec<Orientation> = Vec::with_capacity(written.len());
    let (mut heading, mut shortened) = (DVec3::ZERO, Repeated::default());
    for (n, &(index, rotation)) in written.iter().enumerate() {
        let (key, previous) = (&keys[index], resolved.last().copied());
        let fail = |cause| TrackError::at_key(index, key.time, cause);
        // A repeated `Turn` must not turn twice.
        if let Some(previous) = previous.filter(|p| order(p.index) == order(index) && written[n - 1].1 == rotation) {
            resolved.push(Orientation { index, ..previous });
            continue;
        }
        let quaternion =
            rotation.resolve(previous.map_or(DQuat::IDENTITY, |p| p.rotation), key.position).map_err(fail)?;
        let mut current = Orientation { index, rotation: quaternion, route: None, waypoint: None };
        if let Some(previous) = previous.filter(|_| !key.cut) {
            let from = &keys[previous.index];
            let suggested = rotation.written_turn(written[n - 1].1);
            if let Rotation::Turn { axis, degrees } = rotation {
                current.route = Some(axis.normalize() * degrees.to_radians());
            } else if let Some(implied) = implied_turn(from, key, key.time - from.time) {
                current.follow(&previous, implied, from.time, key.time);
            } else {
                current.route = half_turn(previous.rotation, quaternion, [heading, suggested.unwrap_or_default()]);
                if let Some(degrees) = suggested.map(DVec3::length).filter(|&degrees| degrees > 180.0 + 1e-6) {
                    let advice = "the track takes the short way; to turn that far, write Turn(axis:, degrees:)";
                    let key = key_name(index, key.time);
                    shortened
                        .note(|| format!("{key}: the written angles differ by {degrees:.0} degrees, but {advice}"));
                }
            }
            let turn = current.route.unwrap_or_else(|| turn_between(previous.rotation, quaternion, None));
            if turn.length() > (MOST_TURNS + 1e-6) * TAU {
                return Err(fail(too_many_turns()));
            }
            heading = if turn.length() > 1e-9 { turn } else { heading };
        }
        resolved.push(current);
    }
    if let (Some(period), Some(last), Some(first)) = (source.period, resolved.last().copied(), resolved.first_mut()) {
        let (from, to) = (&keys[last.index], &keys[first.index]);
        match implied_turn(from, to, to.time + period - from.time).filter(|_| !to.cut) {
            Some(implied) => first.follow(&last, implied, from.time, to.time + period),
            None => first.route = half_turn(last.rotation, first.rotation, [heading, DVec3::ZERO]),
        }
    }
    shortened.report(warnings);
    Ok(resolved)
}

/// The mean of the angular velocities at both ends, times the duration.
fn implied_turn(from: &Key, to: &Key, duration: f64) -> Option<DVec3> {
    let ([_, leaving, _], [arriving, velocity, _]) = (from.angular_rates(), to.angular_rates());
    let at_rest = |key: &Key| key.stop.then_some(DVec3::ZERO);
    let sum = leaving.or(at_rest(from))? + arriving.or(velocity).or(at_rest(to))?;
    Some(sum * duration / 2.0).filter(|turn| turn.is_finite() && *turn != DVec3::ZERO)
}

/// If the turn is exactly half, the way that goes along with the first of `preferences` that tells.
fn half_turn(from: DQuat, to: DQuat, preferences: [DVec3; 2]) -> Option<DVec3> {
    if from.dot(to).abs() > HALF_TURN_ROUNDING / 2.0 {
        return None;
    }
    let turn = turn_between(from, to, None);
    let agreement = preferences.into_iter().chain(DVec3::AXES).map(|way| way.normalize_or_zero().dot(turn));
    Some(turn * agreement.into_iter().find(|dot| dot.abs() > 1e-3)?.signum())
}

impl Orientation {
    /// Takes the number of whole turns nearest to `implied`.
    fn follow(&mut self, previous: &Self, implied: DVec3, start: f64, end: f64) {
        let nearest = turn_between(previous.rotation, self.rotation, Some(implied));
        self.route = Some(nearest);
        let turns = (implied.length() / TAU).round();
        let rest = turn_between(DQuat::from_scaled_axis(implied) * previous.rotation, self.rotation, None);
        if turns == 0.0 || nearest.distance(implied) < PI || rest.length() > PI / 2.0 {
            return;
        }
        // Whole turns and a small tilt: every geodesic is about the tilt's axis, not the spin's.
        // A waypoint an odd number of half turns along leaves two legs about the spin's.
        let share = (2.0 * ((turns - 1.0) / 2.0).floor() + 1.0) * PI / implied.length();
        let waypoint =
            DQuat::from_scaled_axis(rest * share) * DQuat::from_scaled_axis(implied * share) * previous.rotation;
        self.waypoint = Some((start + (end - start) * share, waypoint, implied * share));
        self.route = Some(implied * (1.0 - share));
    }
}
