//! What a game may know and ask of the editor.

use bevy::prelude::*;

/// Whether the [editor](crate::TrackEditorPlugin) is open, and on which entity.
#[derive(Resource, Debug, Default)]
pub struct TrackEditor {
    pub(super) is_open: bool,
    pub(super) entity: Option<Entity>,
}

impl TrackEditor {
    /// While it is, it reads the keyboard and mouse, so the game should not.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Opens it, as its key does.
    pub fn open(&mut self) {
        self.is_open = true;
    }

    /// Closes it, as its key does. Unsaved edits are kept, and go on playing.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    /// The entity whose track is edited, or was last.
    pub fn entity(&self) -> Option<Entity> {
        self.entity
    }

    /// Picks the entity whose track is edited.
    pub fn pick(&mut self, entity: Entity) {
        self.entity = Some(entity);
    }
}

/// A run condition, for muting a game's controls: `walk.run_if(not(track_editor_is_open))`. Without the plugin it is false.
pub fn track_editor_is_open(editor: Option<Res<TrackEditor>>) -> bool {
    editor.is_some_and(|editor| editor.is_open)
}
