//! The track editor: a `document` for each track, a `session`, the `actions` on both, the `scene` and the `ui`.

#[cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports, reason = "its tests need no Bevy"))]
mod document;

#[cfg(feature = "editor")]
mod actions;
#[cfg(feature = "editor")]
mod scene;
#[cfg(feature = "editor")]
mod session;
#[cfg(feature = "editor")]
mod status;
#[cfg(feature = "editor")]
mod ui;
#[cfg(feature = "editor")]
mod wiring;

#[cfg(feature = "editor")]
pub use {
    status::{TrackEditor, track_editor_is_open},
    wiring::TrackEditorPlugin,
};
