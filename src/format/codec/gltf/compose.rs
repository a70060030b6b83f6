//! A node's motion in the scene: its own and its ancestors', multiplied.

use super::channel::Property;
use super::cubic::Frame;
use super::curve::Curve;
use super::keys::{Budget, frames_between, is_instant, key, set_method};
use super::rest::Rest;
use crate::{Key, TrackSource};
use glam::{DMat3, DQuat, DVec3, DVec4};
use gltf::json::animation::Interpolation;

/// The step of a central difference, as a share of its segment.
const NUDGE: f64 = 1e-4;
/// The cosine between two axes beyond which they are not square.
const SHEAR: f64 = 1e-4;
/// A change that is only an exporter's rounding.
const ROUNDING: f64 = 1e-6;

/// One node of a chain.
pub(super) struct Link {
    pub rest: Rest,
    pub curves: Vec<Curve>,
}

struct Placement {
    position: DVec3,
    rotation: DQuat,
    scale: DVec3,
}

impl Link {
    /// The times are those of [`Curve::value`].
    fn at(&self, time: f64, within: f64) -> Placement {
        let value = |property: Property| {
            self.curves.iter().find(|curve| curve.property == property).map(|curve| curve.value(time, within))
        };
        let rotation = value(Property::Rotation).map(DQuat::from_vec4).or(self.rest.rotation);
        Placement {
            position: value(Property::Translation).map(DVec4::truncate).or(self.rest.position).unwrap_or(DVec3::ZERO),
            rotation: rotation.map_or(DQuat::IDENTITY, |rotation| rotation / rotation.length()),
            scale: value(Property::Scale).map(DVec4::truncate).or(self.rest.scale).unwrap_or(DVec3::ONE),
        }
    }
}

/// A node, then its parent, and so on up.
pub(super) struct Chain(pub Vec<Link>);

/// A node's place in the scene, with axes that its ancestors may have stretched. Its own scale is kept apart,
/// so that passing through zero does not turn it.
struct Composed {
    position: DVec3,
    axes: DMat3,
    unstretched: DQuat,
    own_scale: DVec3,
}

impl Composed {
    /// Keeps the direction of view exactly, and up as nearly as it can. A mirror flips X.
    fn rotation(&self) -> DQuat {
        let squared = self.axes.z_axis.try_normalize().and_then(|back| {
            let right = self.axes.y_axis.cross(back).try_normalize()?;
            Some(DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back)))
        });
        squared.unwrap_or(self.unstretched)
    }

    /// The axes in the frame of [`Self::rotation`].
    fn stretch(&self) -> DMat3 {
        DMat3::from_quat(self.rotation()).transpose() * self.axes
    }

    fn is_sheared(&self) -> bool {
        let [x, y, z] = [self.axes.x_axis, self.axes.y_axis, self.axes.z_axis].map(DVec3::normalize_or_zero);
        [x.dot(y), y.dot(z), z.dot(x)].iter().any(|cosine| cosine.abs() > SHEAR)
    }

    fn value(&self, property: Property) -> DVec4 {
        match property {
            Property::Translation => self.position.extend(0.0),
            Property::Rotation => self.rotation().into(),
            _ => {
                let stretch = self.stretch();
                (DVec3::new(stretch.x_axis.x, stretch.y_axis.y, stretch.z_axis.z) * self.own_scale).extend(0.0)
            }
        }
    }
}

/// The time between two neighbouring keys of a chain, in which its motion is smooth.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    end: f64,
}

impl Chain {
    fn at(&self, time: f64, within: f64) -> Composed {
        let own = self.0[0].at(time, within);
        let mut composed = Composed {
            position: own.position,
            axes: DMat3::from_quat(own.rotation),
            unstretched: own.rotation,
            own_scale: own.scale,
        };
        for parent in self.0[1..].iter().map(|link| link.at(time, within)) {
            let matrix = DMat3::from_quat(parent.rotation) * DMat3::from_diagonal(parent.scale);
            composed.position = matrix * composed.position + parent.position;
            composed.axes = matrix * composed.axes;
            composed.unstretched = parent.rotation * composed.unstretched;
        }
        composed
    }

    /// Every key's time, in order.
    pub fn times(&self) -> Vec<f64> {
        let curves = self.0.iter().flat_map(|link| &link.curves);
        let mut times: Vec<f64> = curves.flat_map(|curve| &curve.frames).map(|frame| frame.time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    pub fn is_sheared(&self, times: &[f64]) -> bool {
        times.iter().any(|&time| self.at(time, time).is_sheared())
    }

    fn frame(&self, property: Property, span: Span, time: f64) -> Result<Frame, String> {
        let value_at = |time: f64| self.at(time, span.start.midpoint(span.end)).value(property);
        let value = value_at(time);
        let nudge = NUDGE * (span.end - span.start);
        let [before, after] = [time - nudge, time + nudge].map(|time| aligned(value_at(time), value, property));
        let rate = (after - before) / (2.0 * nudge);
        finite(Frame { time, arriving: rate, value, leaving: rate })
    }

    /// The state once every key at or before `time` has played.
    fn still(&self, property: Property, time: f64) -> Result<Frame, String> {
        let value = self.at(time, time).value(property);
        finite(Frame { time, arriving: DVec4::ZERO, value, leaving: DVec4::ZERO })
    }

    /// Adds a property's keys, through `times`, which must be this chain's and not empty.
    /// With `values_only` the rates are left out, since another method will replace them.
    pub fn add_keys(
        &self,
        property: Property,
        times: &[f64],
        values_only: bool,
        source: &mut TrackSource,
        budget: &mut Budget,
    ) -> Result<(), String> {
        let mut run = Run { property, knots: Vec::new() };
        let spans = times.windows(2).map(|pair| Span { start: pair[0], end: pair[1] });
        for span in spans.filter(|span| !is_instant(span.start, span.end)) {
            let from = self.frame(property, span, span.start)?;
            let to = self.frame(property, span, span.end)?;
            let truth = |time: f64| self.frame(property, span, time).unwrap_or(Frame { time, ..from });
            let added = frames_between(&from, &to, property, &truth);
            budget.spend((added.len() + 1) * self.0.len().div_ceil(8))?;
            run.join(from);
            run.knots.extend(added.into_iter().chain([to]).map(|frame| Knot { frame, cut: false }));
        }
        run.join(self.still(property, times[times.len() - 1])?);
        if property == Property::Scale {
            run.drop_unchanging();
        }
        set_method(source, property, Interpolation::CubicSpline);
        let keys = run.knots.iter().map(|knot| Key { cut: knot.cut, ..key(&knot.frame, property, !values_only) });
        source.keys.extend(keys);
        Ok(())
    }
}

fn finite(frame: Frame) -> Result<Frame, String> {
    if frame.value.is_finite() && frame.leaving.is_finite() {
        return Ok(frame);
    }
    Err(format!("at {} s it or a parent has a rotation of zero length, or is too large; export it again", frame.time))
}

/// A rotation with the sign that is nearer `near`.
fn aligned(value: DVec4, near: DVec4, property: Property) -> DVec4 {
    if property == Property::Rotation && value.dot(near) < 0.0 { -value } else { value }
}

struct Knot {
    frame: Frame,
    cut: bool,
}

/// One property's frames so far.
struct Run {
    property: Property,
    knots: Vec<Knot>,
}

impl Run {
    /// Carries on from a frame at the instant of the last: by a corner, or else by a cut.
    fn join(&mut self, mut next: Frame) {
        let Some(Knot { frame: last, .. }) = self.knots.last_mut() else {
            return self.knots.push(Knot { frame: next, cut: false });
        };
        let sign = aligned(next.value, last.value, self.property).dot(next.value).signum();
        let moved = last.arriving.length().max(next.leaving.length()) * (next.time - last.time);
        if last.value.distance(next.value * sign) <= ROUNDING + 1e-12 * last.value.length() + 2.0 * moved {
            last.leaving = next.leaving * sign;
            return;
        }
        if next.time - last.time < 1e-8 {
            next.time = last.time;
        }
        self.knots.push(Knot { frame: next, cut: true });
    }

    /// Leaves one key of a constant scale, and none of a scale of 1.
    fn drop_unchanging(&mut self) {
        let stays =
            |value: DVec4| self.knots.iter().all(|knot| knot.frame.value.distance(value) <= ROUNDING * value.length());
        if stays(DVec3::ONE.extend(0.0)) {
            self.knots.clear();
        } else if stays(self.knots[0].frame.value) {
            self.knots.truncate(1);
        }
    }
}
