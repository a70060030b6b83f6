//! A game hands its camera to a cutscene of three shots and two actors, all on one clock, and then takes it back.
//!
//! WASD walks, Enter plays the cutscene again, and Space skips it. F9 opens the editor on its tracks, which are in
//! `assets/cutscene` or in the assets folder whose path is passed. Without a display or GPU it plays once, and prints poses.

#[path = "../common/mod.rs"]
mod common;
mod cutscene;
mod headless;
mod player;
mod scene;

use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::PathBuf;

fn main() -> AppExit {
    let given = std::env::args_os().nth(1).map_or_else(|| common::ASSETS.into(), PathBuf::from);
    let Some(assets) = given.canonicalize().ok().filter(|assets| assets.join("cutscene").is_dir()) else {
        eprintln!("There is no folder `cutscene` in {}.", given.display());
        return AppExit::error();
    };
    let mut app = match common::try_window("Cutscene", &assets) {
        Ok(mut app) => {
            app.add_plugins((scene::plugin, TrackEditorPlugin::default()));
            app
        }
        Err(reason) => {
            eprintln!("Playing headless, since {reason}.");
            headless::app(&assets)
        }
    };
    app.add_plugins((ManifoldTrackPlugin::default(), cutscene::plugin))
        .add_systems(Startup, player::spawn)
        // After `start`, or in that frame both the controller and the fade would move the camera on.
        .add_systems(
            Update,
            player::control
                .run_if(cutscene::player_has_control.and_then(not(track_editor_is_open)))
                .after(cutscene::start),
        )
        .run()
}
