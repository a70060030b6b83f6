//! Everything that the user has done or chosen.

use super::cast::Cast;
use super::desk::Desk;
use super::eye::Eye;
use super::paper::Paper;
use crate::editor::document::Subject;
use crate::plugin::lending::Loans;
use crate::{Kinematics, Playback, Track};
use bevy::prelude::*;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::editor) enum Tool {
    #[default]
    Move,
    Turn,
}

/// What the graph shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Rate {
    AngularSpeed,
    Speed,
    Acceleration,
}

impl Rate {
    pub fn of(self, rates: Kinematics) -> f64 {
        match self {
            Self::AngularSpeed => rates.angular_velocity.length().to_degrees(),
            Self::Speed => rates.velocity.length(),
            Self::Acceleration => rates.acceleration.length(),
        }
    }
}

#[derive(Resource)]
pub(in crate::editor) struct Session {
    /// The editor has the window to itself, and closing it ends the program.
    pub is_alone: bool,
    pub is_open: bool,
    pub desk: Desk,
    pub loans: Loans,
    pub cast: Cast,
    pub eye: Eye,
    pub entity: Option<Entity>,
    /// The track that the entity is playing.
    pub asset: Option<AssetId<Track>>,
    /// One of its sequence that it is on the way to.
    pub wanted: Option<Handle<Track>>,
    pub subject: Subject,
    /// The outcome of the last action.
    pub notice: Result<String, String>,
    pub tool: Tool,
    /// Until one is chosen, the first that is not flat.
    pub rate: Option<Rate>,
    pub is_through_camera: bool,
    pub shows_help: bool,
    pub shows_inspector: bool,
    pub asks_to_close: bool,
    pub has_framed_track: bool,
}

impl Session {
    pub fn new(desk: Desk, is_alone: bool) -> Self {
        Self {
            is_alone,
            is_open: false,
            desk,
            loans: default(),
            cast: default(),
            eye: default(),
            entity: None,
            asset: None,
            wanted: None,
            subject: Subject::Track,
            notice: Ok(String::new()),
            tool: default(),
            rate: None,
            is_through_camera: false,
            shows_help: is_alone,
            shows_inspector: true,
            asks_to_close: false,
            has_framed_track: false,
        }
    }

    pub fn paper(&self) -> Option<&Paper> {
        self.desk.papers.get(&self.asset?)
    }

    pub fn paper_mut(&mut self) -> Option<&mut Paper> {
        self.desk.papers.get_mut(&self.asset?)
    }

    pub fn track(&self) -> Option<&Track> {
        self.paper()?.shown.track.as_ref()
    }

    pub fn key(&self) -> Option<usize> {
        if let Subject::Key(index) = self.subject { Some(index) } else { None }
    }

    pub fn playhead(&self, world: &World) -> f64 {
        let time = self.entity.and_then(|entity| world.get::<Playback>(entity)).map_or(0.0, Playback::time);
        self.track().map_or(time, |track| time.clamp(track.start(), track.end()))
    }

    pub fn graphed_rate(&self) -> Rate {
        let turns = |track: &Track| {
            let time = |step: u8| track.start() + track.duration() * (f64::from(step) + 0.5) / 16.0;
            (0..16).any(|step| Rate::AngularSpeed.of(track.kinematics(time(step))) > 1e-6)
        };
        self.rate.unwrap_or_else(|| if self.track().is_none_or(turns) { Rate::AngularSpeed } else { Rate::Speed })
    }
}
