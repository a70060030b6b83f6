//! What the panels remember between frames.

use super::canvas::Canvas;
use super::nodes::Nodes;
use crate::Track;
use crate::editor::document::{Field, Subject};
use crate::editor::scene::handle::HandleDrag;
use crate::editor::session::Rate;
use bevy::prelude::*;

#[derive(Default)]
pub(in crate::editor) struct Ui {
    /// As last shown, which is what a click aims at.
    pub(super) canvas: Canvas,
    pub(super) nodes: Nodes,
    pub(super) fields: Vec<Field>,
    pub(super) typing: Option<Typing>,
    pub(super) drag: Option<Drag>,
    pub(super) has_control: bool,
    pub(super) has_shift: bool,
    /// How many entities of the list are scrolled away. A touchpad scrolls by parts of one.
    pub(super) scrolled: f32,
    /// The times at the timeline's ends, unless they are the track's.
    pub(super) zoom: Option<[f64; 2]>,
    /// The playhead for which the zoom was last checked.
    pub(super) followed: f64,
    /// The track that the typing, the drag and the zoom belong to.
    asset: Option<AssetId<Track>>,
    pub(super) graph: Option<Graph>,
}

pub(super) struct Typing {
    pub subject: Subject,
    pub label: String,
    pub text: String,
    /// In letters. Until there is one, all of the text is selected.
    pub caret: Option<usize>,
}

pub(super) enum Drag {
    Playhead,
    /// Along the timeline, from this pixel. It is moved when it is let go.
    Subject {
        subject: Subject,
        from: f32,
        to: Option<f64>,
    },
    Handle(Box<HandleDrag>),
}

pub(super) struct Graph {
    /// The track's revision, the times and the rate.
    pub of: (u32, [f64; 2], Rate),
    pub bars: Vec<f64>,
}

impl Ui {
    pub fn is_typing(&self) -> bool {
        self.typing.is_some()
    }

    /// What was begun on one track must not end on another.
    pub(super) fn keep_to(&mut self, asset: Option<AssetId<Track>>) {
        if std::mem::replace(&mut self.asset, asset) != asset {
            (self.typing, self.drag, self.zoom) = (None, None, None);
        }
    }

    pub fn close(&mut self, world: &mut World) {
        std::mem::take(self).nodes.clear(world);
    }
}
