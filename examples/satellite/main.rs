//! A satellite follows `assets/satellite.track.ron`, beside a ghost that slerps through the same keys. Another
//! follows `assets/slew.track.ron`, which turns it between ground targets as fast as its limits allow.
//!
//! Edit either file while it plays, or pass the path of any other track. Without a display or GPU the
//! track is played headless, and its poses are printed. `scripts/web-example` builds it as a web page.

#[path = "../common/mod.rs"]
mod common;
mod craft;
#[cfg(not(target_family = "wasm"))]
mod headless;
mod scene;
mod slew;

use bevy::asset::AssetLoadFailedEvent;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::PathBuf;

#[derive(Component)]
struct Satellite;

#[derive(Component)]
struct Ghost;

#[cfg(target_family = "wasm")]
fn main() -> AppExit {
    let mut app = common::web_page("Satellite");
    app.add_plugins(scene::ScenePlugin { has_planet: true });
    play(app, "satellite.track.ron".into())
}

#[cfg(not(target_family = "wasm"))]
fn main() -> AppExit {
    use std::path::Path;

    let given = std::env::args_os().nth(1).map(PathBuf::from);
    let path = given.clone().unwrap_or_else(|| Path::new(common::ASSETS).join("satellite.track.ron"));
    let found = path.canonicalize().ok();
    let Some((folder, name)) = found.as_deref().and_then(|path| path.parent().zip(path.file_name())) else {
        eprintln!("There is no file at {}.", path.display());
        return AppExit::error();
    };
    let app = match common::try_window("Satellite", folder) {
        Ok(mut app) => {
            app.add_plugins(scene::ScenePlugin { has_planet: given.is_none() });
            app
        }
        Err(reason) => {
            eprintln!("Playing headless, since {reason}.");
            headless::app(folder)
        }
    };
    play(app, name.into())
}

fn play(mut app: App, file: PathBuf) -> AppExit {
    app.add_plugins(ManifoldTrackPlugin::default()).add_systems(Update, (follow_with_slerp, exit_if_unloadable));

    let track = app.world().resource::<AssetServer>().load(file);
    app.world_mut().spawn((Satellite, ManifoldTrack(track), Playback::looping()));
    app.world_mut().spawn((Ghost, ManifoldTrack::default()));
    app.run()
}

/// Gives the ghost the same keys under `Linear`, whenever the file loads or changes.
fn follow_with_slerp(
    mut events: MessageReader<AssetEvent<Track>>,
    mut tracks: ResMut<Assets<Track>>,
    satellite: Single<(&ManifoldTrack, &Playback), With<Satellite>>,
    ghost: Single<Entity, With<Ghost>>,
    mut commands: Commands,
) {
    let (handle, playback) = *satellite;
    if events.read().filter(|event| event.is_loaded_with_dependencies(&handle.0)).count() > 0
        && let Some(Ok(slerp)) = tracks.get(&handle.0).map(|track| track.with_method(Method::Linear))
    {
        commands.entity(*ghost).insert((ManifoldTrack(tracks.add(slerp)), playback.clone()));
    }
}

/// A broken save keeps the last good track, but a broken first load leaves nothing to show.
fn exit_if_unloadable(
    mut failures: MessageReader<AssetLoadFailedEvent<Track>>,
    tracks: Res<Assets<Track>>,
    mut exit: MessageWriter<AppExit>,
) {
    for failure in failures.read().filter(|failure| !tracks.contains(failure.id)) {
        eprintln!("{}", failure.error);
        exit.write(AppExit::error());
    }
}
