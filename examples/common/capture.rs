//! Films an example, for the pictures in the docs and for the test that each example draws.
//!
//! `MANIFOLD_TRACK_CAPTURE=FOLDER,FRAMES,SECONDS` saves that many frames, that far apart, and exits.

use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy::time::TimeUpdateStrategy;
use std::time::Duration;

/// Frames for the assets to load and the shaders to compile.
const WARM_UP: u32 = 45;

pub fn plugin(app: &mut App) {
    let Ok(request) = std::env::var("MANIFOLD_TRACK_CAPTURE") else { return };
    let parse = || {
        let [seconds, frames, folder] = request.rsplitn(3, ',').collect::<Vec<_>>()[..] else { return None };
        Some((
            folder.to_string(),
            frames.parse::<u32>().ok()?,
            Duration::try_from_secs_f64(seconds.parse().ok()?).ok()?,
        ))
    };
    let Some((folder, frames, step)) = parse() else {
        return error!("MANIFOLD_TRACK_CAPTURE is not FOLDER,FRAMES,SECONDS");
    };
    let film = move |mut frame: Local<u32>, mut commands: Commands, pending: Query<(), With<Screenshot>>| {
        *frame += 1;
        match frame.checked_sub(WARM_UP) {
            Some(index) if index < frames => {
                commands.spawn(Screenshot::primary_window()).observe(save_to_disk(format!("{folder}/{index:04}.png")));
            }
            Some(_) if pending.is_empty() => drop(commands.write_message(AppExit::Success)),
            _ => {}
        }
    };
    app.insert_resource(TimeUpdateStrategy::ManualDuration(step)).add_systems(Update, film);
}
