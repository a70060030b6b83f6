//! `horizon: Level`: rotation keys fitted as a yaw and a pitch, which cannot tip the horizon.

mod angles;

use super::orientation::{self, Orientation};
use super::winding::{Reading, Tour};
use crate::space::Euclidean;
use crate::space::jet::Jet;
use crate::space::quaternion::turn_between;
use crate::spline::{Method, Side};
use crate::track::error::{TrackError, key_name};
use crate::track::exact::{Level, Motion};
use crate::track::pose::Channels;
use crate::track::source::{Key, Rotation, TrackSource};
use crate::track::warnings::{Place, Recurring, Warnings};
use angles::Angles;
use glam::{DQuat, DVec3, DVec4};
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// Puts a level rotation in place of the motion's own, which has already shown the keys to be sound.
pub(super) fn replace_rotation(
    motion: &mut Motion,
    source: &TrackSource,
    warnings: &mut Warnings,
) -> Result<(), TrackError> {
    let Some(tour) = Tour::new(source, |key| key.rotation.is_some()) else {
        return Err(TrackError::new("`horizon: Level` needs rotation keys; give the keys a `rotation`, or remove it"));
    };
    let frame = DQuat::from_rotation_arc(DVec3::Y, up(source));
    let angles = follow(source, &tour, frame, warnings)?;
    let rates = |i: usize| rates(&source.keys[tour.visits[i].index], angles[i], frame);
    let flat = |angles: DVec4| angles.truncate().with_z(0.0);
    let view = |i: usize| Reading { point: flat(angles[i].values), rates: rates(i).map(|rate| rate.map(flat)) };
    let tilt = |axis: usize| {
        let reading =
            |i: usize| Reading { point: angles[i].values[axis], rates: rates(i).map(|rate| Some(rate?[axis])) };
        tour.fit("rotation", Euclidean::new(), as_smooth_without_overshoot, reading)
    };
    let view = tour.fit("rotation", Euclidean::new(), Method::in_flat_space, view)?;
    motion.level = Some(Level { frame, view, rise: tilt(2)?, lean: tilt(3)? });
    motion.rotation = None;
    report_missed_rates(motion, source, warnings);
    Ok(())
}

fn as_smooth_without_overshoot(method: Method) -> Method {
    if method == Method::MinJerk { Method::Smooth(4) } else { method.without_overshoot() }
}

/// The `up` of the keys, if all but the `Turn`s look somewhere with the same one. Otherwise +Y.
fn up(source: &TrackSource) -> DVec3 {
    let mut ups = source.keys.iter().filter_map(|key| match key.rotation? {
        Rotation::LookAt { up, .. } | Rotation::LookTo { up, .. } => Some(up.normalize()),
        Rotation::Turn { .. } => None,
        _ => Some(DVec3::Y),
    });
    ups.next().filter(|first| ups.all(|up| up.distance(*first) < 1e-9)).unwrap_or(DVec3::Y)
}

/// The angles at each visit, which go the way round that the keys do.
fn follow(source: &TrackSource, tour: &Tour, frame: DQuat, warnings: &mut Warnings) -> Result<Vec<Angles>, TrackError> {
    let resolved = orientation::resolve(source, &mut Warnings::default())?;
    let orientations: BTreeMap<usize, Orientation> = resolved.into_iter().map(|found| (found.index, found)).collect();
    let mut lost = Recurring::default();
    let mut all: Vec<Angles> = Vec::with_capacity(tour.visits.len());
    for (i, visit) in tour.visits.iter().enumerate() {
        let key = &source.keys[visit.index];
        let to = orientations[&visit.index];
        let own = Angles::new(frame.conjugate() * to.rotation);
        let Some(&previous) = all.last() else {
            all.push(own);
            continue;
        };
        let before = tour.visits[i - 1];
        let short = turn_between(orientations[&before.index].rotation, to.rotation, None);
        let route = to.route.unwrap_or(short) + to.waypoint.map_or(DVec3::ZERO, |waypoint| waypoint.route);
        let is_repeat = before.time == visit.time && (!key.cut || source.keys[before.index].cut);
        if key.cut && !is_repeat {
            // A cut that closes a loop must repeat the first key's very angles.
            let is_first =
                turn_between(orientations[&tour.visits[0].index].rotation, to.rotation, None).length() < 1e-8;
            all.push(if is_first { own.nearest(all[0].values) } else { own });
        } else if is_repeat || route.length() < 1e-12 {
            all.push(previous);
        } else {
            // The short way needs only a nudge, to settle a half turn.
            let parts = previous.parts(frame.conjugate() * route) * if route.length() > PI + 1e-5 { 1.0 } else { 1e-3 };
            let stays_level = previous.is_level && own.is_level;
            if stays_level && parts.z.abs() > PI && visit.lap == 0 {
                let name = key_name(visit.index, key.time);
                lost.note(Place::between_keys(before.time, visit.time), || {
                    format!("{name}: `horizon: Level` leaves out a turn about the view; write it as `roll`")
                });
            }
            let lean = if stays_level { 0.0 } else { parts.z * previous.values.y.cos().signum() };
            all.push(own.nearest(previous.values + DVec4::new(parts.x, parts.y, 0.0, lean)));
        }
    }
    lost.report(warnings);
    Ok(all)
}

/// The key's angular rates, as those of its angles.
fn rates(key: &Key, angles: Angles, frame: DQuat) -> [Option<DVec4>; 3] {
    let [arriving, leaving, acceleration] = key.angular_rates().map(|rate| Some(frame.conjugate() * rate?));
    let [arriving, leaving] = [arriving, leaving].map(|spin| Some(angles.rates(spin?)));
    let carried = angles.carried_acceleration(leaving.unwrap_or_default());
    [arriving, leaving, acceleration.map(|acceleration| angles.rates(acceleration - carried))]
}

fn report_missed_rates(motion: &Motion, source: &TrackSource, warnings: &mut Warnings) {
    let mut missed = Recurring::default();
    for (index, key) in source.keys.iter().enumerate().filter(|(_, key)| key.angular_rates() != [None; 3]) {
        let [before, after] = [Side::Before, Side::After]
            .map(|side| motion.spans(key.time, Some(side), Channels::ROTATION).kinematics(Jet::line(key.time, 1.0)));
        let found = [
            [before.angular_velocity; 2],
            [before.angular_velocity, after.angular_velocity],
            [before.angular_acceleration, after.angular_acceleration],
        ];
        let misses = |(given, found): (Option<DVec3>, [DVec3; 2])| {
            given.is_some_and(|given| found.iter().all(|rate| rate.distance(given) > 1e-3 * given.length() + 1e-6))
        };
        if key.angular_rates().into_iter().zip(found).any(misses) {
            let name = key_name(index, key.time);
            missed.note(Place::at_key(key.time), || {
                format!("{name}: `horizon: Level` leaves out the part of its angular rate that tips the horizon")
            });
        }
    }
    missed.report(warnings);
}
