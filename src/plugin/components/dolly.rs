//! Following an entity along a rail.

use super::entity_bits;
use super::track::ManifoldTrack;
use super::unsaved::Unsaved;
use crate::Kinematics;
use bevy::math::DVec3;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// Keeps the entity on its track, at the point nearest to another entity, in place of playing it by the clock.
///
/// It fires the markers that it passes, and goes the short way round a track with a period. A new one starts in
/// place, so insert one to cut, and use the setters to glide. While the target is missing, it comes to rest where it
/// was going. [`Playback::pause`](crate::Playback::pause) holds it. A setting that is not finite counts as zero.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn film(commands: &mut Commands, rail: Handle<Track>, car: Entity) {
///     let dolly = Dolly::new(car).with_offset(-4.0).with_damping(0.5);
///     commands.spawn((ManifoldTrack(rail), dolly, AimAt::new(car)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[require(ManifoldTrack)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::dolly"]
pub struct Dolly {
    #[entities]
    #[serde(with = "entity_bits")]
    target: Entity,
    offset: f64,
    damping: f64,
    /// `None` until it has been placed.
    #[serde(skip)]
    #[reflect(ignore, clone)]
    pub(in crate::plugin) ride: Unsaved<Option<Ride>>,
}

/// A dolly's state on one build of a track.
#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct Ride {
    pub revision: u32,
    pub branch: Branch,
    /// The distance that it is heading for.
    pub goal: f64,
    /// Of the goal, in the last frame. `None` until a frame has passed.
    pub goal_speed: Option<f64>,
    pub travel: Travel,
    /// The time of the track at which it is.
    pub time: f64,
    /// In the parent's frame.
    pub rates: Kinematics,
}

/// The part of the track that a dolly takes its target to be beside.
#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct Branch {
    /// Of its point nearest to the target.
    pub distance: f64,
    /// Where the target was last seen, in the track's frame.
    pub target: DVec3,
    /// Another branch is nearer only because the target is passing over it.
    pub is_crossing: bool,
    /// For how many seconds another has been clearly nearer.
    pub outdone_for: f64,
}

/// A distance along a track, and its rates per second of the schedule's clock.
#[derive(Clone, Copy, Debug)]
pub(in crate::plugin) struct Travel {
    pub distance: f64,
    pub speed: f64,
    pub acceleration: f64,
}

impl Dolly {
    /// Abreast of the target, with no damping.
    pub fn new(target: Entity) -> Self {
        Self { target, offset: 0.0, damping: 0.0, ride: Unsaved(None) }
    }

    /// Keeps this far along the track from the nearest point, in the track's units. Negative is towards the start.
    pub fn with_offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// Moves as a critically damped spring, which trails a steady target by this many seconds. At zero it is rigid.
    pub fn with_damping(self, seconds: f64) -> Self {
        Self { damping: seconds, ..self }
    }

    /// The entity followed.
    pub fn target(&self) -> Entity {
        self.target
    }

    /// The distance along the track from the nearest point, as set.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The damping in seconds, as set.
    pub fn damping(&self) -> f64 {
        self.damping
    }

    /// Glides over to another entity.
    pub fn set_target(&mut self, target: Entity) {
        self.target = target;
    }

    /// Glides to another [offset](Self::with_offset).
    pub fn set_offset(&mut self, offset: f64) {
        self.offset = offset;
    }

    /// Changes the [damping](Self::with_damping), and carries on from the present motion.
    pub fn set_damping(&mut self, seconds: f64) {
        self.damping = seconds;
    }
}
