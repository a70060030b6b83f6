//! One lap through the same plugin, with no window.

use crate::{Satellite, common};
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::prelude::*;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

const POSES: f64 = 24.0;

pub fn app(folder: &Path) -> App {
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin { watch_for_changes_override: Some(false), ..common::assets_in(folder) },
    ))
    .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO))
    .add_systems(Last, print_pose);
    app
}

fn print_pose(
    satellite: Single<(&ManifoldTrack, &mut Playback, &Transform), With<Satellite>>,
    tracks: Res<Assets<Track>>,
    mut printed: Local<f64>,
    mut commands: Commands,
) {
    let (handle, mut playback, Transform { translation, rotation, .. }) = satellite.into_inner();
    let Some(track) = tracks.get(&handle.0) else { return };
    let written = writeln!(
        std::io::stdout(),
        "time {:8.3}  position {translation:7.3}  rotation {rotation:6.3}",
        playback.time()
    );
    // Each frame is an eighth of a second, at whatever speed fits the lap into the poses printed.
    commands.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(125)));
    playback.set_speed(8.0 * track.duration() / POSES);
    *printed += 1.0;
    if *printed == POSES || written.is_err() {
        commands.write_message(AppExit::Success);
    }
}
