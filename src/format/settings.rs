//! What a file cannot say for itself.

use crate::track::limits::positive;
use crate::{Limits, Method, Tolerance, TrackError};
use serde::{Deserialize, Serialize};

/// A file format. Readers tell them apart by content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A track file in RON
    Ron,
    /// A track file in JSON
    Json,
    /// A table whose header names its columns, with any separator
    Csv,
    /// Rows of `timestamp tx ty tz qx qy qz qw`
    Tum,
    /// EuRoC ground truth (read only)
    Euroc,
    /// KITTI poses (read only)
    Kitti,
    /// glTF 2.0 as JSON
    Gltf,
    /// glTF 2.0 in a binary container
    Glb,
    /// CCSDS AEM or OEM, in keyword form or XML (read only)
    Ccsds,
    /// A nerfstudio camera path (read only)
    Nerfstudio,
    /// A ROS 2 recording (read only)
    Mcap,
    /// OptiTrack Motive's CSV (read only)
    Motive,
    /// The CSV of Vicon Tracker or Nexus (read only)
    Vicon,
    /// COLMAP's images.txt (read only)
    Colmap,
    /// NeRF's transforms.json (read only)
    Nerf,
    /// A .chan file of Nuke or Blender (read only)
    Chan,
}

impl Format {
    /// Whether it holds keys as they were authored.
    pub(crate) fn is_track_file(self) -> bool {
        matches!(self, Self::Ron | Self::Json)
    }
}

/// The axes of a file's world. All but the engines' are right-handed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum WorldAxes {
    /// As in Bevy and glTF: nothing is converted
    YUp,
    /// As in Blender, ROS and most motion capture
    ZUp,
    /// As in the first camera frame of a SLAM run
    YDown,
    /// North, east, down
    ZDown,
    /// Unity's: left-handed, with Y up and Z forward
    Unity,
    /// Unreal's: left-handed, with Z up and X forward, in centimetres
    Unreal,
}

impl WorldAxes {
    pub(crate) fn is_left_handed(self) -> bool {
        matches!(self, Self::Unity | Self::Unreal)
    }
}

/// Which way a file's body or camera faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum BodyAxes {
    /// -Z forward and Y up: nothing is converted
    Bevy,
    /// Z forward and Y down
    Optical,
    /// X forward, Y left and Z up
    Flu,
    /// X forward, Y right and Z down
    Frd,
}

/// The unit of a table's angles and angular rates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum AngleUnit {
    /// 360 to a turn
    Degrees,
    /// 2π to a turn
    Radians,
}

/// The unit of a table's times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds
    #[cfg_attr(feature = "cli", value(name = "s"))]
    Seconds,
    /// Milliseconds
    #[cfg_attr(feature = "cli", value(name = "ms"))]
    Milliseconds,
    /// Microseconds
    #[cfg_attr(feature = "cli", value(name = "us"))]
    Microseconds,
    /// Nanoseconds
    #[cfg_attr(feature = "cli", value(name = "ns"))]
    Nanoseconds,
}

/// Where a table puts a quaternion's scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum QuaternionOrder {
    /// Last
    Xyzw,
    /// First
    Wxyz,
}

/// How a file's angles about X, Y and Z make a rotation, by the name that the file's own program uses.
///
/// In a `.chan` file the turns are about the world's axes, so `Xyz` is Rz Ry Rx. In Motive's and Vicon's they are
/// about the body's, so `Xyz` is Rx Ry Rz.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum RotationOrder {
    /// X, Y, then Z: Blender's default, and Vicon's Euler angles
    Xyz,
    /// X, Z, then Y
    Xzy,
    /// Y, X, then Z
    Yxz,
    /// Y, Z, then X
    Yzx,
    /// Z, X, then Y: Nuke's default
    Zxy,
    /// Z, Y, then X
    Zyx,
    /// All at once, as a rotation vector: Vicon's default
    Helical,
}

/// How to read a file: the asset loader's settings, and the command line's flags.
///
/// What is left unset comes from the file, or from its format's convention.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Reading"))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadSettings {
    /// Use this method in place of the file's, such as Natural or 'Smooth(3)'
    #[cfg_attr(feature = "cli", arg(long, value_name = "M"))]
    pub method: Option<Method>,
    /// The format, if its content misleads
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub format: Option<Format>,
    /// Which of the file's tracks, by name or by number from 1
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub track: Option<String>,
    /// A second file: KITTI's times, or the OEM for an AEM
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub companion: Option<String>,
    /// Which way is up in the file
    #[cfg_attr(feature = "cli", arg(long, value_name = "AXES", ignore_case = true))]
    pub world: Option<WorldAxes>,
    /// Which way the file's body or camera faces
    #[cfg_attr(feature = "cli", arg(long, value_name = "AXES", ignore_case = true))]
    pub body: Option<BodyAxes>,
    /// The track's units of length in one of the file's
    #[cfg_attr(feature = "cli", arg(long, value_name = "FACTOR", value_parser = parse_positive))]
    pub length_unit: Option<f64>,
    /// The unit of a table's times
    #[cfg_attr(feature = "cli", arg(long, value_name = "UNIT", ignore_case = true))]
    pub time_unit: Option<TimeUnit>,
    /// The unit of a table's angles and angular rates
    #[cfg_attr(feature = "cli", arg(long, value_name = "UNIT", ignore_case = true))]
    pub angle_unit: Option<AngleUnit>,
    /// The order of a table's quaternions, where its header does not tell
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER", ignore_case = true))]
    pub quaternion_order: Option<QuaternionOrder>,
    /// The order of the angles in a .chan, Vicon or Motive file, as its program names it
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER", ignore_case = true))]
    pub rotation_order: Option<RotationOrder>,
    /// Frames per second, for rows that have no time
    #[cfg_attr(feature = "cli", arg(long, value_name = "HZ", value_parser = parse_positive))]
    pub frame_rate: Option<f64>,
    /// Whether to use a recording's velocity columns
    #[cfg_attr(feature = "cli", arg(long, value_name = "BOOL"))]
    pub velocities: Option<bool>,
    /// Leave out what lies before this many seconds after the first row
    #[cfg_attr(feature = "cli", arg(long, value_name = "SECONDS"))]
    pub start: Option<f64>,
    /// Leave out what lies beyond this many seconds after the first row
    #[cfg_attr(feature = "cli", arg(long, value_name = "SECONDS"))]
    pub end: Option<f64>,
    /// Smooth away shake quicker than this time constant
    #[cfg_attr(feature = "cli", arg(long, value_name = "SECONDS", value_parser = parse_positive))]
    pub denoise: Option<f64>,
    /// Give a glTF node's motion in the scene, with that of its parents
    #[cfg_attr(feature = "cli", arg(long))]
    pub in_scene: bool,
    /// Play rows that have no time as waypoints, at this many of the track's units a second
    #[cfg_attr(feature = "cli", arg(long, value_name = "UNITS/S", value_parser = parse_positive))]
    pub speed: Option<f64>,
    /// Go on from the last waypoint to the first
    #[cfg_attr(feature = "cli", arg(long))]
    pub closed: bool,
    /// Play the path in the least time that the limits allow. Rows that have no time are waypoints
    #[cfg_attr(feature = "cli", arg(long))]
    pub fastest: bool,
    /// What the machine can do, in the track's units. Each limit that is given replaces the file's own
    #[cfg_attr(feature = "cli", command(flatten))]
    pub limits: Limits,
}

/// `own`, but for each limit that is `given`.
pub(super) fn overridden(own: Limits, given: Limits) -> Limits {
    Limits {
        speed: given.speed.or(own.speed),
        acceleration: given.acceleration.or(own.acceleration),
        jerk: given.jerk.or(own.jerk),
        angular_speed: given.angular_speed.or(own.angular_speed),
        angular_acceleration: given.angular_acceleration.or(own.angular_acceleration),
        angular_jerk: given.angular_jerk.or(own.angular_jerk),
        torque: given.torque.or(own.torque),
        inertia: given.inertia.or(own.inertia),
    }
}

#[cfg(feature = "cli")]
pub(super) fn parse_positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().and_then(|value| positive(text, value).ok()).ok_or("it must be a positive number")
}

/// How a message names a setting, for users of the loader and of the command line alike.
pub(crate) fn setting(name: &str) -> String {
    format!("`{name}` (--{})", name.replace('_', "-"))
}

impl ReadSettings {
    pub(crate) fn check(&self) -> Result<(), TrackError> {
        for (name, value) in [
            ("length_unit", self.length_unit),
            ("frame_rate", self.frame_rate),
            ("denoise", self.denoise),
            ("speed", self.speed),
        ] {
            if let Some(value) = value {
                positive(&setting(name), value)?;
            }
        }
        if self.world.is_some_and(WorldAxes::is_left_handed) && self.body.is_some_and(|body| body != BodyAxes::Bevy) {
            return Err(TrackError::new(format!(
                "an engine's world sets the body's axes too; remove {}",
                setting("body")
            )));
        }
        if self.fastest && self.speed.is_some() {
            let cause = format!("{} and {} both set the speed", setting("speed"), setting("fastest"));
            return Err(TrackError::new(format!("{cause}; to bound it, set `limits` (--max-speed)")));
        }
        if let Some(name) = self.needing_times() {
            self.refuse_waypoints(&format!("{} is for rows with times; leave one out", setting(name)))
                .map_err(TrackError::new)?;
        }
        let (start, end) = self.range();
        if start.is_nan() || end.is_nan() || start > end || start == f64::INFINITY {
            return Err(TrackError::new(format!(
                "{} must be a time no later than {}",
                setting("start"),
                setting("end")
            )));
        }
        Ok(())
    }

    /// The name of a setting that is given, and is only for rows with times.
    pub(crate) fn needing_times(&self) -> Option<&'static str> {
        let timing = [
            ("frame_rate", self.frame_rate.is_some()),
            ("velocities", self.velocities == Some(true)),
            ("start", self.start.is_some()),
            ("end", self.end.is_some()),
            ("denoise", self.denoise.is_some()),
        ];
        timing.into_iter().find(|(_, is_set)| *is_set).map(|(name, _)| name)
    }

    /// Whether rows that have no time are waypoints.
    pub(crate) fn times_waypoints(&self) -> bool {
        self.speed.is_some() || (self.fastest && self.frame_rate.is_none())
    }

    /// A track file is already in Bevy's axes and units, so these settings could only be mistakes.
    fn check_for_track_file(&self) -> Result<(), TrackError> {
        let converting = [
            ("world", self.world.is_some()),
            ("body", self.body.is_some()),
            ("length_unit", self.length_unit.is_some()),
            ("start", self.start.is_some()),
            ("end", self.end.is_some()),
        ];
        match converting.into_iter().find(|(_, is_set)| *is_set) {
            Some((name, _)) => Err(TrackError::new(format!(
                "{} is not for track files; edit the keys, or convert to CSV first",
                setting(name)
            ))),
            None => Ok(()),
        }
    }

    /// Fails with this objection if a setting asks for waypoints.
    pub(crate) fn refuse_waypoints(&self, objection: &str) -> Result<(), String> {
        match [("speed", self.speed.is_some()), ("closed", self.closed)].into_iter().find(|(_, is_set)| *is_set) {
            Some((name, _)) => Err(format!("{} is for waypoints, but {objection}", setting(name))),
            None => Ok(()),
        }
    }

    /// Only tables and track files can hold waypoints.
    pub(crate) fn check_for_format(&self, format: Format) -> Result<(), TrackError> {
        if format.is_track_file() {
            self.check_for_track_file()
        } else if matches!(format, Format::Csv | Format::Tum | Format::Euroc) {
            Ok(())
        } else {
            let cure = format!("leave it out, or if this is a table set {} to csv", setting("format"));
            self.refuse_waypoints(&format!("a {format:?} file holds none; {cure}")).map_err(TrackError::new)
        }
    }

    pub(crate) fn range(&self) -> (f64, f64) {
        (self.start.unwrap_or(f64::NEG_INFINITY), self.end.unwrap_or(f64::INFINITY))
    }
}

/// How to write a format that holds samples, not keys.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WriteSettings {
    /// Rows per second of a table, 60 by default. `None` writes a row at each key, which suits a recording.
    pub rate: Option<f64>,
    /// How far a glTF animation may be from the track: by default 0.005 degrees and 0.0001 units.
    pub tolerance: Tolerance,
}

impl Default for WriteSettings {
    fn default() -> Self {
        Self { rate: Some(60.0), tolerance: Tolerance::default() }
    }
}
