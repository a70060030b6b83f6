//! From a glTF's frames to a track's keys.

use super::channel::Property;
use super::cubic::{Frame, PROBES, between};
use super::curve::Curve;
use crate::space::So3;
use crate::space::quaternion::turn_between;
use crate::spline::{Spline, SplineKey};
use crate::track::geometry::spin;
use crate::{Key, Method, Rotation, TrackSource};
use glam::{DQuat, DVec4};
use gltf::json::animation::Interpolation;

/// Radians, or units of length or scale: how closely added keys follow a curve. Baking adds 1e-5.
const ACCURACY: f64 = 4e-5;
const MOST_HALVINGS: u32 = 10;
/// Seconds. Keys closer than this are a jump.
const INSTANT: f64 = 2e-6;

/// How much more a file may ask for, so that a small one cannot take all memory or time.
pub(super) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, amount: usize) -> Result<(), String> {
        self.0 = self.0.checked_sub(amount).ok_or_else(TrackSource::too_many_keys)?;
        Ok(())
    }
}

/// Whether two times are as near as a glTF can put the two sides of a jump.
pub(super) fn is_instant(from: f64, to: f64) -> bool {
    to - from < INSTANT.max(f64::from(f32::EPSILON) * 1.5 * to)
}

/// With `values_only` the tangents are left out, since another method will replace them.
pub(super) fn add_curve(
    curve: &Curve,
    values_only: bool,
    source: &mut TrackSource,
    budget: &mut Budget,
) -> Result<(), String> {
    let Curve { property, interpolation, ref frames } = *curve;
    let is_cubic = interpolation == Interpolation::CubicSpline;
    let has_rates = is_cubic && !values_only;
    set_method(source, property, interpolation);
    for (i, frame) in frames.iter().enumerate() {
        let (previous, count) = (i.checked_sub(1).map(|i| &frames[i]), source.keys.len());
        let mut key = key(frame, property, has_rates);
        key.cut = previous.is_some_and(|previous| is_instant(previous.time, frame.time));
        if key.cut {
            // Of three keys at one instant, the middle one is never seen.
            source.keys.pop_if(|last| last.cut && frame.time - last.time < 1e-8);
            key.time = source
                .keys
                .last()
                .map(|last| last.time)
                .filter(|time| (frame.time - time).abs() < 1e-8)
                .unwrap_or(frame.time);
        } else if let Some(previous) = previous.filter(|_| has_rates && property != Property::Translation) {
            let truth = |time: f64| {
                let (value, rate) = between(previous, frame, time);
                Frame { time, arriving: rate, value, leaving: rate }
            };
            let added = frames_between(previous, frame, property, &truth);
            source.keys.extend(added.iter().map(|frame| self::key(frame, property, true)));
        } else if let Some(previous) =
            previous.filter(|_| property == Property::Rotation && interpolation != Interpolation::Step)
        {
            key.rotation = half_turn(previous.value, frame.value).or(key.rotation);
        }
        source.keys.push(key);
        budget.spend(source.keys.len().saturating_sub(count))?;
    }
    Ok(())
}

/// The source's own method is `Linear`.
pub(super) fn set_method(source: &mut TrackSource, property: Property, interpolation: Interpolation) {
    let method = match (interpolation, property) {
        (Interpolation::Step, _) => Some(Method::Step),
        (Interpolation::CubicSpline, Property::Translation | Property::Rotation) => Some(Method::Bezier),
        _ => None,
    };
    match property {
        Property::Translation => source.position_method = method,
        Property::Rotation => source.rotation_method = method,
        Property::Scale => source.scale_method = method,
        Property::Zoom => source.values_method = method,
    }
}

pub(super) fn key(frame: &Frame, property: Property, has_rates: bool) -> Key {
    let key = Key::at(frame.time);
    match property {
        Property::Translation if has_rates => key
            .with_position(frame.value.truncate())
            .with_velocity(frame.leaving.truncate())
            .with_velocity_in(frame.arriving.truncate()),
        Property::Translation => key.with_position(frame.value.truncate()),
        Property::Rotation if has_rates => key
            .with_rotation(DQuat::from_vec4(frame.value))
            .with_angular_velocity(spin(frame.value, frame.leaving))
            .with_angular_velocity_in(spin(frame.value, frame.arriving)),
        Property::Rotation => key.with_rotation(DQuat::from_vec4(frame.value)),
        Property::Scale => key.with_scale(frame.value.truncate()),
        Property::Zoom => key.with_value("fov", frame.value.x.to_degrees()),
    }
    .without_false_corners()
}

/// At half a turn glTF lets rounding pick the way round, where our own rule would carry on as before.
fn half_turn(from: DVec4, to: DVec4) -> Option<Rotation> {
    let turn = DQuat::from_vec4(to.try_normalize()?) * DQuat::from_vec4(from.try_normalize()?).conjugate();
    let sign = if from.dot(to) < 0.0 { -1.0 } else { 1.0 };
    (turn.w.abs() < 1e-5).then(|| Rotation::turn(turn.xyz() * sign, 2.0 * (turn.w * sign).acos()))
}

/// The frames to put between two, so that our curve follows `truth`: Bézier segments for a position or
/// rotation, and lines for the rest.
pub(super) fn frames_between(from: &Frame, to: &Frame, property: Property, truth: &dyn Fn(f64) -> Frame) -> Vec<Frame> {
    let mut added = Vec::new();
    Refinement { property, truth }.halve(from, to, MOST_HALVINGS, &mut added);
    added
}

struct Refinement<'a> {
    property: Property,
    truth: &'a dyn Fn(f64) -> Frame,
}

impl Refinement<'_> {
    fn halve(&self, from: &Frame, to: &Frame, halvings: u32, added: &mut Vec<Frame>) {
        if halvings == 0 || to.time - from.time <= INSTANT || self.follows(from, to) {
            return;
        }
        let middle = (self.truth)(from.time + (to.time - from.time) / 2.0);
        if self.property != Property::Rotation || middle.value.length() > 1e-9 {
            self.halve(from, &middle, halvings - 1, added);
            added.push(middle);
            self.halve(&middle, to, halvings - 1, added);
        }
    }

    fn follows(&self, from: &Frame, to: &Frame) -> bool {
        let duration = to.time - from.time;
        let stays_near = |miss: &dyn Fn(&Frame) -> f64| {
            PROBES.iter().all(|share| miss(&(self.truth)(from.time + share * duration)) < ACCURACY)
        };
        match self.property {
            Property::Translation => stays_near(&|truth| truth.value.distance(between(from, to, truth.time).0)),
            Property::Scale | Property::Zoom => stays_near(&|truth| {
                truth.value.distance(from.value.lerp(to.value, (truth.time - from.time) / duration))
            }),
            Property::Rotation => {
                let rates = [spin(from.value, from.leaving), spin(to.value, to.arriving)];
                let ends = [(from, rates[0]), (to, rates[1])]
                    .map(|(frame, rate)| SplineKey::new(frame.time, DQuat::from_vec4(frame.value)).with_velocity(rate));
                let is_near = |ours: Spline<So3>| {
                    stays_near(&|truth| {
                        turn_between(ours.sample(truth.time), DQuat::from_vec4(truth.value.normalize()), None).length()
                    })
                };
                // Small enough that the rates cannot suggest another way round.
                (rates[0].length() + rates[1].length()) * duration < 2.0
                    && Spline::builder(So3, Method::Bezier).keys(ends).fit().is_ok_and(is_near)
            }
        }
    }
}
