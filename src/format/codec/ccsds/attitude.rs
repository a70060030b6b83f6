//! An AEM's rows: the body's rotation in the reference frame, and its angular velocity there.

use super::frames::FrameKind;
use super::message::Segment;
use super::nutation::{Nutation, Turning};
use crate::format::common::text::quoted;
use crate::track::geometry;
use crate::{Key, TrackError};
use glam::{DQuat, DVec3};
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
enum Angles {
    Quaternion { scalar_first: bool },
    Euler([DVec3; 3]),
    Spin,
}

#[derive(Clone, Copy, PartialEq)]
enum Rates {
    None,
    /// Of the same numbers that give the rotation.
    Derivative,
    /// An angular velocity, along the axes of the frame that turns or of the other.
    Vector {
        in_turning_frame: bool,
    },
    /// A spin's nutation, with or without the direction of its momentum.
    Nutation {
        has_momentum: bool,
    },
    /// Version 1's Euler rates, which tools disagree on.
    Unclear,
}

pub(super) struct Attitude<'a> {
    angles: Angles,
    rates: Rates,
    /// The rows give the reference frame as seen from the body.
    is_inverse: bool,
    pub reference_frame: &'a str,
    body_frame: &'a str,
}

/// From the direction of the body's Z and the angle about it, in degrees.
fn spin_rotation(ascension: f64, declination: f64, angle: f64) -> DQuat {
    DQuat::from_rotation_z((ascension + 90.0).to_radians())
        * DQuat::from_rotation_x((90.0 - declination).to_radians())
        * DQuat::from_rotation_z(angle.to_radians())
}

fn euler_axes(segment: &Segment) -> Result<[DVec3; 3], TrackError> {
    let axis = |name: char| "123".find(name).or_else(|| "XYZ".find(name)).map(|index| DVec3::AXES[index]);
    let axes: Option<Vec<DVec3>> = segment.require("EULER_ROT_SEQ")?.chars().map(axis).collect();
    axes.and_then(|axes| axes.try_into().ok())
        .ok_or_else(|| segment.unknown("EULER_ROT_SEQ", "three axes, such as 321 or ZXZ"))
}

impl<'a> Attitude<'a> {
    pub fn new(segment: &'a Segment, is_version_1: bool) -> Result<Self, TrackError> {
        let (a, b) = (segment.require("REF_FRAME_A")?, segment.require("REF_FRAME_B")?);
        let either = |key: &str, [yes, no]: [&str; 2]| match if is_version_1 {
            Some(segment.require(key)?)
        } else {
            segment.get(key)
        } {
            Some(value) if value != yes && value != no => Err(segment.unknown(key, &format!("{yes} or {no}"))),
            value => Ok(value == Some(yes)),
        };
        let a_turns = either("ATTITUDE_DIR", ["B2A", "A2B"])?;
        let vector = |key: &str| match segment.require(key)? {
            frame if frame == a || frame == "REF_FRAME_A" => Ok(Rates::Vector { in_turning_frame: a_turns }),
            frame if frame == b || frame == "REF_FRAME_B" => Ok(Rates::Vector { in_turning_frame: !a_turns }),
            _ => Err(segment.unknown(key, "one of the segment's two frames")),
        };
        let unknown = || segment.unknown("ATTITUDE_TYPE", "QUATERNION, EULER_ANGLE or SPIN, with or without rates");
        let kind = segment.require("ATTITUDE_TYPE")?;
        let (kind, rates) = kind.split_once('/').unwrap_or((kind, ""));
        let angles = match kind {
            "QUATERNION" => Angles::Quaternion { scalar_first: either("QUATERNION_TYPE", ["FIRST", "LAST"])? },
            "EULER_ANGLE" => Angles::Euler(euler_axes(segment)?),
            "SPIN" => Angles::Spin,
            _ => return Err(unknown()),
        };
        let rates = match (angles, rates) {
            (_, "") => Rates::None,
            (Angles::Spin, "NUTATION" | "NUTATION_MOM") => Rates::Nutation { has_momentum: rates == "NUTATION_MOM" },
            (Angles::Spin, _) => return Err(unknown()),
            (_, "DERIVATIVE") => Rates::Derivative,
            (_, "ANGVEL") => vector("ANGVEL_FRAME")?,
            (Angles::Euler(_), "RATE") => Rates::Unclear,
            (_, "RATE") => vector("RATE_FRAME")?,
            _ => return Err(unknown()),
        };
        let body_is_a = FrameKind::of(a) > FrameKind::of(b);
        let (body_frame, reference_frame) = if body_is_a { (a, b) } else { (b, a) };
        Ok(Self { angles, rates, is_inverse: body_is_a != a_turns, reference_frame, body_frame })
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.rates == Rates::Unclear {
            warnings.push("tools disagree on what EULER_ANGLE/RATE means, so its rates were not used".into());
        }
        if [self.body_frame, self.reference_frame].map(FrameKind::of) == [FrameKind::Unknown; 2] {
            let [body, reference] = [self.body_frame, self.reference_frame].map(quoted);
            warnings.push(format!(
                "neither frame is known, so {body} was taken for the body; if {reference} is, rename that SC_BODY_1"
            ));
        }
        warnings
    }

    pub fn key(&self, numbers: &[f64]) -> Result<Key, String> {
        let own = if matches!(self.angles, Angles::Euler(_)) { 3 } else { 4 };
        let expected = own
            + match self.rates {
                Rates::None => 0,
                Rates::Derivative => own,
                _ => 3,
            };
        if numbers.len() != expected {
            return Err(format!("it has {} numbers, and this ATTITUDE_TYPE has {expected}", numbers.len()));
        }
        let (values, extra) = numbers.split_at(own);
        if let Some(nutation) = self.nutation(numbers) {
            return Ok(self.key_of(nutation.turning()));
        }
        let (rotation, own_rate) = self.rotation(values, extra)?;
        let velocity = match self.rates {
            Rates::Vector { in_turning_frame } => {
                let vector = DVec3::from_slice(extra).map(f64::to_radians);
                Some(if in_turning_frame { rotation * vector } else { vector })
            }
            _ => own_rate,
        };
        Ok(self.key_of(Turning { rotation, velocity, acceleration: None }))
    }

    /// The body's key, from the motion as it is written.
    pub fn key_of(&self, turning: Turning) -> Key {
        if self.is_inverse { turning.inverse().key() } else { turning.key() }
    }

    /// `None` unless the row is of a spin with nutation.
    pub fn nutation(&self, numbers: &[f64]) -> Option<Nutation> {
        let Rates::Nutation { has_momentum } = self.rates else { return None };
        let &[ascension, declination, angle, spin, first, second, third] = numbers else { return None };
        let rotation = spin_rotation(ascension, declination, angle);
        let precession = if has_momentum {
            spin_rotation(first, second, 0.0) * DVec3::Z * third.to_radians()
        } else {
            let (tilt, period, phase) = (first.to_radians(), second, third.to_radians());
            let momentum = DVec3::new(tilt.sin() * phase.cos(), -tilt.sin() * phase.sin(), tilt.cos());
            // A period of zero stands for no nutation.
            rotation * momentum * if period == 0.0 { 0.0 } else { TAU / period }
        };
        Some(Nutation { rotation, spin: spin.to_radians(), precession })
    }

    /// The rotation as written, and the angular velocity that its own derivatives give.
    fn rotation(&self, values: &[f64], extra: &[f64]) -> Result<(DQuat, Option<DVec3>), String> {
        let has_derivative = self.rates == Rates::Derivative;
        let intrinsic = |axes: [DVec3; 3], angles: [f64; 3], rates: &[f64]| {
            let mut rotation = DQuat::IDENTITY;
            let mut rate = DVec3::ZERO;
            for (i, (axis, angle)) in axes.into_iter().zip(angles).enumerate() {
                rate += rotation * axis * rates.get(i).map_or(0.0, |rate| rate.to_radians());
                rotation *= DQuat::from_axis_angle(axis, angle.to_radians());
            }
            (rotation, rate)
        };
        match self.angles {
            Angles::Quaternion { scalar_first } => {
                let read = |q: &[f64]| {
                    if scalar_first { DQuat::from_xyzw(q[1], q[2], q[3], q[0]) } else { DQuat::from_slice(q) }
                };
                let written = read(values);
                if !(0.5..2.0).contains(&written.length()) {
                    return Err(format!("the quaternion's length is {:.3}, far from 1", written.length()));
                }
                let rate = has_derivative.then(|| geometry::spin(written.into(), read(extra).into()));
                Ok((written.normalize(), rate))
            }
            Angles::Euler(axes) => {
                let (rotation, rate) = intrinsic(axes, [values[0], values[1], values[2]], extra);
                Ok((rotation, has_derivative.then_some(rate)))
            }
            Angles::Spin => {
                let rotation = spin_rotation(values[0], values[1], values[2]);
                Ok((rotation, Some(rotation * DVec3::Z * values[3].to_radians())))
            }
        }
    }
}
