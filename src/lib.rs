//! Smooth rotation and position tracks for Bevy.
//!
//! Keys, from a file or from code, are a [`TrackSource`]. A [`Track`] fits an exact `f64` curve
//! through them and bakes it into polynomial pieces, which cost less per frame than slerp.
//!
//! ```
//! use bevy_manifold_track::{Key, Method, Rotation, Track, glam::DVec3};
//!
//! let track = Track::from_keys(Method::Smooth(3), [
//!     Key::at(0.0).with_position([0.0, 2.0, 8.0]).with_rotation(Rotation::IDENTITY).with_stop(),
//!     Key::at(4.0).with_position([6.0, 2.0, 0.0]).with_rotation(Rotation::turn(DVec3::Y, 10.0)).with_stop(),
//! ])?;
//! assert!((track.sample(2.0).position.x - 3.0).abs() < 1e-4);
//! assert!(track.kinematics(2.0).angular_velocity.y > 2.5);
//! # Ok::<(), bevy_manifold_track::TrackError>(())
//! ```
//!
//! Time is in seconds and angles are in radians, except where a type or field says degrees. Poses
//! are in the parent's frame, with Bevy's axes: Y is up and cameras look down -Z.
//!
//! | feature | adds |
//! |---|---|
//! | `bevy` (default) | the plugin, without a renderer or window |
//! | `gizmos` | path drawing |
//! | `animation` | export to `AnimationClip` |
//! | `camera` | the value `fov` drives a `Projection` |
//! | `gltf` | the glTF reader and writer |
//! | `mcap` | the reader of ROS 2 recordings |
//! | `editor` | a plugin that edits tracks inside a game |
//! | `cli` | the `manifold-track` program |
//! | `viewer` | all of these, a window and a renderer |
//! | `avian` | kinematic bodies of the physics engine Avian follow their tracks |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(any(test, feature = "editor"))]
mod editor;
pub mod file;
pub mod format;
#[cfg(feature = "bevy")]
mod plugin;
pub mod space;
pub mod spline;
pub mod stream;
mod track;

#[cfg(feature = "editor")]
pub use editor::*;
#[cfg(feature = "bevy")]
pub use plugin::*;
pub use spline::Method;
pub use track::*;
pub use {approx, glam, nalgebra};

/// What most programs need. No name here collides with Bevy's prelude.
pub mod prelude {
    #[cfg(feature = "avian")]
    pub use crate::KinematicTrack;
    pub use crate::{
        Aim, Channels, Easing, Horizon, Key, Limits, Marker, Method, Pace, Rotation, Track, TrackError, TrackSource,
    };
    #[cfg(feature = "bevy")]
    pub use crate::{
        AimAt, Crossfade, DirectionCurve, Dolly, FadeOut, FloatingOrigin, FloatingOriginAnchor, LiveTrack, LoopRange,
        ManifoldTrack, ManifoldTrackPlugin, ManifoldTrackSystems, OutlineCurve, PlayInFixedStep, PlayOnClock,
        PlayOnRealTime, Playback, PrecisePose, RelativeTo, SequenceFinished, SharedClock, TrackChannels, TrackFinished,
        TrackKinematics, TrackLooped, TrackMarkerReached, TrackRecovered, TrackSequence, TrackSet, TrackStarved,
        TrackValues,
    };
    #[cfg(feature = "gizmos")]
    pub use crate::{ShowTrackGizmo, TrackGizmoConfigGroup};
    #[cfg(feature = "editor")]
    pub use crate::{TrackEditor, TrackEditorPlugin, track_editor_is_open};
}

/// Compiles the examples in the manual.
#[cfg(all(doctest, feature = "viewer"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/cameras.md")]
    struct Cameras;
    #[doc = include_str!("../docs/clocks.md")]
    struct Clocks;
    #[doc = include_str!("../docs/editor.md")]
    struct Editor;
    #[doc = include_str!("../docs/entities.md")]
    struct Entities;
    #[doc = include_str!("../docs/fades.md")]
    struct Fades;
    #[doc = include_str!("../docs/importing.md")]
    struct Importing;
    #[doc = include_str!("../docs/live.md")]
    struct Live;
    #[doc = include_str!("../docs/machines.md")]
    struct Machines;
    #[doc = include_str!("../docs/methods.md")]
    struct Methods;
    #[doc = include_str!("../docs/paths.md")]
    struct Paths;
    #[cfg(feature = "avian")]
    #[doc = include_str!("../docs/physics.md")]
    struct Physics;
    #[doc = include_str!("../docs/playback.md")]
    struct Playback;
    #[doc = include_str!("../docs/sequences.md")]
    struct Sequences;
    #[doc = include_str!("../docs/simulations.md")]
    struct Simulations;
    #[doc = include_str!("../docs/spaces.md")]
    struct Spaces;
    #[doc = include_str!("../docs/track-format.md")]
    struct TrackFormat;
    #[doc = include_str!("../docs/web.md")]
    struct Web;
    #[doc = include_str!("../docs/troubleshooting.md")]
    struct Troubleshooting;
}
