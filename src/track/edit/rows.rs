//! One channel's rows, as vectors, in runs between cuts and gaps.

use crate::space::jet::Jet;
use crate::spline::Side;
use crate::track::error::TrackError;
use crate::track::exact::Motion;
use crate::track::fit::{self, orientation};
use crate::track::geometry::spin;
use crate::track::source::{Degrees, Key, Rotation, TrackSource};
use crate::track::warnings::Warnings;
use glam::{DQuat, DVec3, DVec4};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channel {
    Position,
    Rotation,
}

/// A channel at one time. A position's fourth component is zero.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub time: f64,
    pub value: DVec4,
    /// Per second.
    pub rate: DVec4,
}

/// The times of a stretch without a cut or a gap.
#[derive(Clone)]
pub(super) struct Run {
    pub times: Vec<f64>,
    /// How its first key follows the run before.
    pub cut: bool,
    pub gap: bool,
}

/// The motion of a source whose keys are its poses.
pub(super) fn plain_motion(source: &TrackSource) -> Result<Motion, TrackError> {
    if source.aim.is_some() || source.pivot.is_some() || source.horizon.is_some() {
        return Err(TrackError::new(
            "with `aim`, `pivot` or `horizon` the keys are not the motion; convert the track to CSV first",
        ));
    }
    let mut source = source.clone();
    // Waypoints may have nothing else to time them, and are to be refused as waypoints.
    source.pace = source.pace.filter(|_| source.has_waypoints());
    source.ease = None;
    source.braking = None;
    fit::motion(&source, &mut Warnings::default())
}

impl Channel {
    pub fn is_in(self, key: &Key) -> bool {
        if self == Self::Position { key.position.is_some() } else { key.rotation.is_some() }
    }

    pub fn exact(self, motion: &Motion, time: f64, side: Option<Side>) -> State {
        let line = Jet::<2>::line(time, 1.0);
        let series = match self {
            Self::Position => motion.position.as_ref().map(|spline| spline.span(time, side).at(line)),
            Self::Rotation => motion.rotation.as_ref().map(|spline| spline.span(time, side).at(line)),
        };
        let lane =
            |i: usize, order: usize| series.as_ref().and_then(|series| series.get(i)).map_or(0.0, |lane| lane.0[order]);
        let [value, rate] = [0, 1].map(|order| DVec4::from_array(std::array::from_fn(|i| lane(i, order))));
        State { time, value, rate }
    }

    /// As [`Self::exact`], with the quaternion's sign that is nearest `near`.
    pub fn exact_near(self, motion: &Motion, time: f64, side: Option<Side>, near: DVec4) -> State {
        let state = self.exact(motion, time, side);
        if self == Self::Rotation && state.value.dot(near) < 0.0 {
            State { time, value: -state.value, rate: -state.rate }
        } else {
            state
        }
    }

    /// The value of [`Self::exact_near`], for less work.
    pub fn value_near(self, motion: &Motion, time: f64, side: Option<Side>, near: DVec4) -> DVec4 {
        let point = match self {
            Self::Position => motion.position.as_ref().map(|spline| spline.span(time, side).at(time)),
            Self::Rotation => motion.rotation.as_ref().map(|spline| spline.span(time, side).at(time)),
        };
        let point = point.unwrap_or_default();
        let value = DVec4::from_array(std::array::from_fn(|i| point.get(i).copied().unwrap_or(0.0)));
        if self == Self::Rotation && value.dot(near) < 0.0 { -value } else { value }
    }

    pub fn set(self, key: &mut Key, value: DVec4, rate: Option<DVec4>) {
        self.clear(key);
        if self == Self::Position {
            key.position = Some(value.truncate());
            key.velocity = rate.map(DVec4::truncate);
            return;
        }
        key.rotation = Some(DQuat::from_vec4(value.normalize()).into());
        key.angular_velocity = rate.map(|rate| Degrees::from_radians(spin(value, rate)));
    }

    /// Makes a corner of a key's velocity, by a factor for each side.
    pub fn scale_rates(self, key: &mut Key, arriving: f64, leaving: f64) {
        if self == Self::Position {
            key.velocity_in = key.velocity_in.or(key.velocity).map(|velocity| velocity * arriving);
            key.velocity = key.velocity.map(|velocity| velocity * leaving);
        } else {
            let scaled = |rate: Option<Degrees<DVec3>>, factor: f64| rate.map(|rate| Degrees(rate.0 * factor));
            key.angular_velocity_in = scaled(key.angular_velocity_in.or(key.angular_velocity), arriving);
            key.angular_velocity = scaled(key.angular_velocity, leaving);
        }
    }

    pub fn clear(self, key: &mut Key) {
        match self {
            Self::Position => {
                key.position = None;
                key.velocity = None;
                key.velocity_in = None;
                key.acceleration = None;
            }
            Self::Rotation => {
                key.rotation = None;
                key.angular_velocity = None;
                key.angular_velocity_in = None;
                key.angular_acceleration = None;
            }
        }
    }

    pub fn runs(self, source: &TrackSource) -> Vec<Run> {
        let mut keys: Vec<&Key> = source.keys.iter().filter(|key| self.is_in(key)).collect();
        keys.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.cut.cmp(&b.cut)));
        keys.dedup_by(|a, b| (a.time, a.cut) == (b.time, b.cut));
        let run = |keys: &[&Key]| Run {
            times: keys.iter().map(|key| key.time).collect(),
            cut: keys[0].cut,
            gap: keys[0].gap,
        };
        keys.chunk_by(|_, next| !next.cut && !next.gap).map(run).collect()
    }
}

impl Run {
    /// The side from which a time belongs to this run, since its end may be a cut's time.
    pub fn side(&self, time: f64) -> Option<Side> {
        Some(if time > self.times[0] { Side::Before } else { Side::After })
    }
}

/// Spells out rotations that depend on a position, before positions change.
pub(super) fn detach_rotations(source: &mut TrackSource) {
    let resolved = orientation::resolve(source, &mut Warnings::default()).unwrap_or_default();
    for orientation in resolved {
        let key = &mut source.keys[orientation.index];
        if matches!(key.rotation, Some(Rotation::LookAt { .. })) {
            key.rotation = Some(orientation.rotation.into());
        }
    }
}

/// Gives times to the markers that name keys, since those keys may go.
pub(super) fn detach_markers(source: &mut TrackSource) -> Result<(), TrackError> {
    source.time_markers()?;
    source.markers.iter_mut().for_each(|marker| marker.key = None);
    Ok(())
}
