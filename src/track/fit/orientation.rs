//! Rotation keys as quaternions, and which way round each segment goes.

use crate::space::quaternion::turn_between;
use crate::track::error::{TrackError, key_name};
use crate::track::limits::{MOST_TURNS, too_many_turns};
use crate::track::source::{Key, Rotation, TrackSource};
use crate::track::time_range::TimeRange;
use crate::track::warnings::{Place, Recurring, Warnings};
use glam::{DQuat, DVec3};
use std::cmp::Ordering;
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
    pub waypoint: Option<Waypoint>,
}

/// An extra key on the way to a rotation key.
#[derive(Clone, Copy)]
pub(crate) struct Waypoint {
    pub time: f64,
    pub rotation: DQuat,
    /// The turn from the previous key.
    pub route: DVec3,
}

/// The rotation keys in order of time.
pub(crate) fn resolve(source: &TrackSource, warnings: &mut Warnings) -> Result<Vec<Orientation>, TrackError> {
    let mut written = Vec::new();
    for (index, key) in source.keys.iter().enumerate() {
        written.extend(key.rotation.map(|rotation| (index, rotation)));
    }
    written.sort_by(|&(a, _), &(b, _)| playing_order(&source.keys[a], &source.keys[b]));

    let mut resolver = Resolver {
        keys: &source.keys,
        resolved: Vec::with_capacity(written.len()),
        heading: DVec3::ZERO,
        shortened: Recurring::default(),
    };
    for (index, rotation) in written {
        resolver.push(index, rotation).map_err(|cause| TrackError::at_key(index, source.keys[index].time, cause))?;
    }
    if let Some(period) = source.period {
        resolver.close(period);
    }
    resolver.shortened.report(warnings);
    Ok(resolver.resolved)
}

/// By time, with a cut after the key that it interrupts.
pub(super) fn playing_order(a: &Key, b: &Key) -> Ordering {
    // Adding zero turns -0 into 0.
    (a.time + 0.0).total_cmp(&(b.time + 0.0)).then(a.cut.cmp(&b.cut))
}

struct Resolver<'a> {
    keys: &'a [Key],
    resolved: Vec<Orientation>,
    /// The latest turn. An exact half turn goes the same way.
    heading: DVec3,
    /// Written angles that differ by more than the track turns.
    shortened: Recurring,
}

impl Resolver<'_> {
    /// Adds the next key, whose rotation is `written`.
    fn push(&mut self, index: usize, written: Rotation) -> Result<(), String> {
        let key = &self.keys[index];
        let previous = self.resolved.last().copied();
        if let Some(previous) = previous {
            let from = &self.keys[previous.index];
            // A repeated `Turn` must not turn twice.
            if from.time == key.time && from.cut == key.cut && from.rotation == key.rotation {
                self.resolved.push(Orientation { index, ..previous });
                return Ok(());
            }
        }
        let before = previous.map_or(DQuat::IDENTITY, |previous| previous.rotation);
        let rotation = written.resolve(before, key.position)?;
        let mut current = Orientation { index, rotation, route: None, waypoint: None };
        if !key.cut
            && let Some(previous) = previous
        {
            self.choose_route(&previous, &mut current, written);
            let turn = current.route.unwrap_or_else(|| turn_between(before, rotation, None));
            if turn.length() > (MOST_TURNS + 1e-6) * TAU {
                return Err(too_many_turns());
            }
            if turn.length() > 1e-9 {
                self.heading = turn;
            }
        }
        self.resolved.push(current);
        Ok(())
    }

    /// A `Turn` says which way round, or else angular velocities do. Without either it is the short way.
    fn choose_route(&mut self, previous: &Orientation, current: &mut Orientation, written: Rotation) {
        let from = &self.keys[previous.index];
        let to = &self.keys[current.index];
        if let Rotation::Turn { axis, degrees } = written {
            current.route = Some(axis.normalize() * degrees.to_radians());
        } else if let Some(implied) = implied_turn(from, to, to.time - from.time) {
            current.follow(previous, implied, TimeRange { start: from.time, end: to.time });
        } else {
            let suggested = from.rotation.and_then(|before| written.written_turn(before)).unwrap_or_default();
            current.route = half_turn(previous.rotation, current.rotation, [self.heading, suggested]);
            let degrees = suggested.length();
            if degrees > 180.0 + 1e-6 {
                let advice = "the track takes the short way; to turn that far, write Turn(axis:, degrees:)";
                let key = key_name(current.index, to.time);
                self.shortened.note(Place::between_keys(from.time, to.time), || {
                    format!("{key}: the written angles differ by {degrees:.0} degrees, but {advice}")
                });
            }
        }
    }

    /// Chooses the way from the last key round to the first.
    fn close(&mut self, period: f64) {
        let Some(&last) = self.resolved.last() else { return };
        let first = &mut self.resolved[0];
        let from = &self.keys[last.index];
        let to = &self.keys[first.index];
        let seam = TimeRange { start: from.time, end: to.time + period };
        match implied_turn(from, to, seam.duration()) {
            Some(implied) if !to.cut => first.follow(&last, implied, seam),
            _ => first.route = half_turn(last.rotation, first.rotation, [self.heading, DVec3::ZERO]),
        }
    }
}

/// The mean of the angular velocities at both ends, times the duration.
fn implied_turn(from: &Key, to: &Key, duration: f64) -> Option<DVec3> {
    let [_, leaving, _] = from.angular_rates();
    let [arriving, velocity, _] = to.angular_rates();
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
    fn follow(&mut self, previous: &Self, implied: DVec3, times: TimeRange) {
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
        self.waypoint = Some(Waypoint { time: times.at(share), rotation: waypoint, route: implied * share });
        self.route = Some(implied * (1.0 - share));
    }
}
