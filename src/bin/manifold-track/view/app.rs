//! Puts the viewer together, and keeps what is shown in step with the document.

use super::document::Document;
use super::session::{Player, Session};
use super::{Arguments, actions, handle, keyboard, panels, stage, timeline, window};
use crate::failure::Failure;
use bevy::asset::UnapprovedPathMode;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

fn existing(path: Option<&PathBuf>) -> Result<Option<PathBuf>, Failure> {
    let find = |path: &PathBuf| {
        path.canonicalize().map_err(|error| Failure::BadInput(format!("{}: cannot read it: {error}", path.display())))
    };
    path.map(find).transpose()
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let document =
        Document::open(&arguments.file, crate::input::settings(&arguments.reading)).map_err(Failure::BadInput)?;
    let props = stage::Props { model: existing(arguments.model.as_ref())?, scene: existing(arguments.scene.as_ref())? };
    let window = WindowPlugin {
        primary_window: Some(Window { title: "manifold-track".into(), ..default() }),
        close_when_requested: false,
        ..default()
    };
    let assets = AssetPlugin {
        unapproved_path_mode: UnapprovedPathMode::Allow,
        watch_for_changes_override: Some(false),
        ..default()
    };
    let mut app = window::windowed_app(window, assets).map_err(|reason| {
        Failure::BadInput(format!(
            "{reason}; to see the track without one, run `manifold-track plot {} -o track.svg`",
            arguments.file.display()
        ))
    })?;
    let session = Session::new(document, arguments.reading.method);
    app.world_mut().spawn((
        Player,
        ManifoldTrack::default(),
        Playback::looping(),
        PrecisePose::default(),
        ShowTrackGizmo,
        Visibility::default(),
    ));
    app.insert_resource(session)
        .insert_resource(props)
        .add_plugins((
            ManifoldTrackPlugin::default(),
            actions::plugin,
            keyboard::plugin,
            stage::plugin,
            handle::plugin,
            panels::plugin,
            timeline::plugin,
        ))
        .add_systems(Update, (watch_file, show_track).chain().after(actions::perform));
    if app.run().is_success() { Ok(()) } else { Err(Failure::Reported) }
}

type Fingerprint = Option<(SystemTime, u64)>;

fn fingerprint(path: &Path) -> Fingerprint {
    path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

/// Polling, unlike a watcher, survives an editor that saves by replacing the file.
fn watch_file(mut session: ResMut<Session>, mut seen: Local<Fingerprint>) {
    let now = fingerprint(session.document.path());
    if std::mem::replace(&mut *seen, now) != now && session.document.poll() {
        session.notice = Ok("Reloaded.".into());
        session.refresh();
    }
}

fn show_track(
    session: Res<Session>,
    mut tracks: ResMut<Assets<Track>>,
    mut player: Single<&mut ManifoldTrack, With<Player>>,
    mut showing: Local<u32>,
) {
    if std::mem::replace(&mut *showing, session.showing) != session.showing {
        player.0 = session.shown.clone().map(|track| tracks.add(track)).unwrap_or_default();
    }
}
