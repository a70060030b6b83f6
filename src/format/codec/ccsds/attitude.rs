//! An AEM's rows: the body's rotation in the reference frame, and its angular velocity there.

use super::segments::Segment;
use crate::track::geometry;
use crate::{Key, TrackError};
use glam::{DQuat, DVec3};

/// The names of frames fixed to a spacecraft, before any `_1`.
const SPACECRAFT_FRAMES: [&str; 17] = [
    "SC_BODY",
    "ACC",
    "ACTUATOR",
    "AST",
    "CSS",
    "DSS",
    "ESA",
    "GYRO",
    "GYRO_FRAME",
    "IMU_FRAME",
    "INSTRUMENT",
    "MTA",
    "RW",
    "SA",
    "SENSOR",
    "STARTRACKER",
    "TAM",
];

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
}

fn is_spacecraft(frame: &str) -> bool {
    SPACECRAFT_FRAMES
        .iter()
        .any(|name| frame.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('_')))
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
        let body_is_a = is_spacecraft(a) && !is_spacecraft(b);
        Ok(Self { angles, rates, is_inverse: body_is_a != a_turns, reference_frame: if body_is_a { b } else { a } })
    }

    pub fn warning(&self) -> Option<String> {
        (self.rates == Rates::Unclear)
            .then(|| "tools disagree on what EULER_ANGLE/RATE means, so its rates were not used".into())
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
        let (rotation, own_rate) = self.rotation(values, extra)?;
        let rate = match self.rates {
            Rates::Vector { in_turning_frame } => {
                let vector = DVec3::from_slice(extra).map(f64::to_radians);
                Some(if in_turning_frame { rotation * vector } else { vector })
            }
            _ => own_rate,
        };
        let (rotation, rate) = if self.is_inverse {
            (rotation.conjugate(), rate.map(|rate| rotation.conjugate() * -rate))
        } else {
            (rotation, rate)
        };
        let mut key = Key::default().with_rotation(rotation);
        if let Some(rate) = rate {
            key = key.with_angular_velocity(rate);
        }
        Ok(key)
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
        let spin = |ascension: f64, declination: f64, angle: f64, rate: f64| {
            intrinsic([DVec3::Z, DVec3::X, DVec3::Z], [ascension + 90.0, 90.0 - declination, angle], &[0.0, 0.0, rate])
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
                let (rotation, rate) = spin(values[0], values[1], values[2], values[3]);
                let precession = (self.rates == Rates::Nutation { has_momentum: true })
                    .then(|| spin(extra[0], extra[1], 0.0, extra[2]).1);
                Ok((rotation, Some(rate + precession.unwrap_or_default())))
            }
        }
    }
}
