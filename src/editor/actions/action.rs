//! Everything that a user can ask for.

use crate::editor::document::Subject;
use crate::editor::session::Tool;
use crate::{DPose, Track};
use bevy::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::editor) enum Action {
    PlayOrPause,
    Pause,
    /// To this time of the track.
    Scrub(f64),
    /// By this many seconds.
    Step(f64),
    SwitchCamera,
    Frame,
    Help,
    Inspector,
    NextGraph,
    Screenshot,
    Tool(Tool),
    Cancel,
    Close,
    DiscardAndClose,
    Pick(Entity, Handle<Track>),
    /// The track after this one in the list, or the one before.
    PickNext(bool),
    NewTrack,
    Record,
    AddMarker,
    /// It waits its turn while the document is busy.
    Edit(Edit),
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::editor) enum Edit {
    Select(Subject),
    /// The key after the playhead, or the one before.
    SelectNext(bool),
    NextMethod,
    /// At this time of playback, in the track's own space.
    Record {
        time: f64,
        pose: DPose,
        is_pinned: bool,
    },
    AddMarker(f64),
    /// The picked key or marker, by this many seconds.
    Retime(f64),
    /// To this time of playback.
    MoveTo(Subject, f64),
    /// One that continues the last is undone with it.
    Drag {
        index: usize,
        tool: Tool,
        pose: DPose,
        continues: bool,
    },
    Set {
        subject: Subject,
        label: String,
        text: String,
    },
    Delete,
    Undo,
    Redo,
    Save,
    SaveAndClose,
    Reload,
}
