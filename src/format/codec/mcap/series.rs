//! The poses of one body in one frame, and the track that they make.

use super::clock::{self, Times};
use super::message::{Pose, Twist};
use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::track::Repeated;
use crate::{Degrees, Key, TrackError};
use glam::{DQuat, DVec3};

/// What tells one series from another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub topic: String,
    pub child: String,
    pub parent: String,
    /// It is one of the frames on a topic such as `/tf`.
    pub is_frame: bool,
}

impl Origin {
    /// The track's name, unless another has it too.
    pub fn short_name(&self) -> &str {
        if self.is_frame { &self.child } else { &self.topic }
    }

    fn convention(&self) -> Convention {
        let is_optical = |frame: &str| frame.ends_with("_optical_frame") || frame.ends_with("_optical");
        let world = if is_optical(&self.parent) { WorldAxes::YDown } else { WorldAxes::ZUp };
        let body = if is_optical(&self.child) { BodyAxes::Optical } else { BodyAxes::Flu };
        Convention { world, body, length_unit: 1.0 }
    }
}

/// A fraction of a [`Key`]'s size.
struct Sample {
    position: DVec3,
    rotation: DQuat,
    twist: Option<Box<Twist>>,
}

impl Sample {
    /// `None` if nothing was measured. Trackers send NaN for a lost body, and zeros for an unknown rotation.
    fn key(&self) -> Option<Key> {
        let mut key = Key::default();
        let is_turned = self.rotation.length().is_normal();
        if self.position.is_finite() {
            key = key.with_position(self.position);
        }
        if is_turned {
            let rotation = self.rotation.normalize();
            key = key.with_rotation(rotation);
            if let Some(twist) = &self.twist {
                key.velocity = key.position.and(Some(rotation * twist.linear)).filter(|rate| rate.is_finite());
                let degrees = (rotation * twist.angular).map(f64::to_degrees);
                key.angular_velocity = degrees.is_finite().then_some(Degrees(degrees));
            }
        }
        (is_turned || key.position.is_some()).then_some(key)
    }
}

#[derive(Default)]
pub(super) struct Series {
    /// One for each sample.
    times: Vec<Times>,
    samples: Vec<Sample>,
}

impl Series {
    pub fn push(&mut self, pose: Pose, logged: u64, settings: &ReadSettings) {
        let Pose { stamp, position, rotation, twist, .. } = pose;
        let twist = twist.filter(|_| settings.velocities == Some(true)).map(Box::new);
        self.times.push(Times { stamp, logged });
        self.samples.push(Sample { position, rotation, twist });
    }

    /// Seconds from the first pose to the latest.
    pub fn duration(&self) -> f64 {
        let times = clock::resolve(&self.times, &mut Vec::new());
        times.iter().max().map_or(0.0, |latest| (latest - times[0]) as f64 / 1e9)
    }

    pub fn import(self, name: String, origin: &Origin, settings: &ReadSettings) -> Result<Import, TrackError> {
        let within = |error: TrackError| error.within(quoted(&name));
        let mut warnings = Vec::new();
        let times = clock::resolve(&self.times, &mut warnings);
        // A fixed frame is sent once, and holds at all times.
        let range = if times.len() == 1 { (f64::NEG_INFINITY, f64::INFINITY) } else { settings.range() };
        let mut recording = Recording::new(range);
        let mut lost = Repeated::default();
        for ((number, sample), time) in (1..).zip(self.samples).zip(times) {
            if !(sample.position.is_finite() && sample.rotation.is_finite()) {
                lost.note(|| format!("pose {number}: what is not a number was left out"));
            }
            if let Some((stamp, key)) = Stamp::from_number(&time.to_string(), -9).zip(sample.key()) {
                recording.push(number, stamp, key).map_err(|error| within(TrackError::new(error.cause())))?;
            }
        }
        lost.report(&mut warnings);
        let (mut import, _) = recording.finish(Format::Mcap).map_err(within)?;
        warnings.extend(import.warnings.iter().map(|warning| match warning.strip_prefix("line ") {
            Some(rest) => format!("pose {rest}"),
            None => warning.clone(),
        }));
        origin.convention().convert(&mut import.source, settings);
        Ok(Import { name, warnings, ..import })
    }
}
