//! One showing through the same systems, with no window, for a player who holds W.

use crate::common;
use crate::cutscene::{Actor, Shots};
use crate::player::PlayerCamera;
use bevy::asset::AssetLoadFailedEvent;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_manifold_track::prelude::*;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

const FRAME: Duration = Duration::from_millis(125);

pub fn app(assets: &Path) -> App {
    let mut keys = ButtonInput::<KeyCode>::default();
    keys.press(KeyCode::KeyW);
    let mut app = App::new();
    app.add_plugins((
        MinimalPlugins,
        AssetPlugin { watch_for_changes_override: Some(false), ..common::assets_in(assets) },
    ))
    .insert_resource(keys)
    .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO))
    .add_systems(Last, (run_once_loaded, print_poses, exit_once_handed_back, exit_if_unloadable))
    .add_observer(|marker: On<TrackMarkerReached>, mut commands: Commands| {
        print(&format!("subtitle {}", marker.name), &mut commands);
    });
    app
}

fn run_once_loaded(
    shots: Res<Shots>,
    actors: Query<&ManifoldTrack, With<Actor>>,
    tracks: Res<Assets<Track>>,
    mut pace: ResMut<TimeUpdateStrategy>,
) {
    if shots.0.iter().chain(actors.iter().map(|actor| &actor.0)).all(|track| tracks.contains(track)) {
        *pace = TimeUpdateStrategy::ManualDuration(FRAME);
    }
}

fn print_poses(
    time: Res<Time>,
    camera: Single<(&Transform, &Projection), With<PlayerCamera>>,
    actors: Query<(&Name, &Transform), With<Actor>>,
    mut commands: Commands,
) {
    let (Transform { translation, rotation, .. }, Projection::Perspective(lens)) = *camera else { return };
    if time.delta().is_zero() {
        return;
    }
    let (seconds, fov) = (time.elapsed_secs(), lens.fov.to_degrees());
    let mut line = format!("time {seconds:6.3}  camera {translation:7.3}  rotation {rotation:6.3}  fov {fov:4.1}");
    for (name, place) in actors.iter().sort::<&Name>() {
        line += &format!("  {name} {:6.2}", place.translation);
    }
    print(&line, &mut commands);
}

/// Ends the program if nobody is reading any more.
fn print(line: &str, commands: &mut Commands) {
    if writeln!(std::io::stdout(), "{line}").is_err() {
        commands.write_message(AppExit::Success);
    }
}

fn exit_once_handed_back(mut ended: RemovedComponents<FadeOut>, mut exit: MessageWriter<AppExit>) {
    if ended.read().count() > 0 {
        exit.write(AppExit::Success);
    }
}

fn exit_if_unloadable(mut failures: MessageReader<AssetLoadFailedEvent<Track>>, mut exit: MessageWriter<AppExit>) {
    for failure in failures.read() {
        eprintln!("{}", failure.error);
        exit.write(AppExit::error());
    }
}
