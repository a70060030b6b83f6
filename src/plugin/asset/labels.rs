//! Finds a track by its label in a file whose extension belongs to another loader, or to none.

use super::loader::{LABEL_PREFIX, TrackSet};
use crate::Track;
use bevy::asset::{AssetLoadFailedEvent, AssetPath};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

/// Bevy tries such a path by its extension, and fails. Loading the file as a set then fills in the same handle.
///
/// The sets are kept, since a changed file is reloaded through its set.
pub(in crate::plugin) fn load_sets_of_failed_labels(
    mut failures: MessageReader<AssetLoadFailedEvent<Track>>,
    server: Res<AssetServer>,
    mut sets: Local<HashMap<AssetPath<'static>, Handle<TrackSet>>>,
) {
    for failure in failures.read() {
        let file = failure.path.without_label().into_owned();
        let is_ours = failure.path.label().is_some_and(|label| label.starts_with(LABEL_PREFIX));
        // If the set has loaded, the label is simply wrong.
        let set = server.get_handle::<TrackSet>(&file);
        if is_ours && set.is_none_or(|set| !server.is_loaded(&set)) {
            info!("{}: loading its file as a TrackSet; a `.tracks.ron` link would spare the error", failure.path);
            sets.insert(file.clone(), server.load(file));
        }
    }
}

/// Whether a track has failed to load for good. One with a label may yet come with its file's set.
pub(in crate::plugin) fn has_failed(server: &AssetServer, track: AssetId<Track>) -> bool {
    let may_come = |path: AssetPath| {
        let is_settled = |set: Handle<TrackSet>| server.is_loaded(&set) || server.load_state(&set).is_failed();
        path.label().is_some_and(|label| label.starts_with(LABEL_PREFIX))
            && !server.get_handle(path.without_label()).is_some_and(is_settled)
    };
    server.load_state(track).is_failed() && !server.get_path(track).is_some_and(may_come)
}
