//! The library's editor in a window of its own, with a light and any models.

use super::{Arguments, window};
use crate::failure::Failure;
use bevy::asset::UnapprovedPathMode;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::path::PathBuf;

#[derive(Resource)]
struct Props {
    model: Option<PathBuf>,
    scene: Option<PathBuf>,
}

fn existing(path: Option<&PathBuf>) -> Result<Option<PathBuf>, Failure> {
    let find = |path: &PathBuf| {
        path.canonicalize().map_err(|error| Failure::BadInput(format!("{}: cannot read it: {error}", path.display())))
    };
    path.map(find).transpose()
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let editor = TrackEditorPlugin::for_file(&arguments.file, &crate::input::settings(&arguments.reading))?;
    let props = Props { model: existing(arguments.model.as_ref())?, scene: existing(arguments.scene.as_ref())? };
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
    app.add_plugins((ManifoldTrackPlugin::default(), editor))
        .insert_resource(props)
        .insert_resource(ClearColor(Color::srgb(0.075, 0.08, 0.1)))
        .insert_resource(GlobalAmbientLight { brightness: 500.0, ..default() })
        .add_systems(Startup, set_stage);
    if app.run().is_success() { Ok(()) } else { Err(Failure::Reported) }
}

fn set_stage(
    (props, editor, assets): (Res<Props>, Res<TrackEditor>, Res<AssetServer>),
    mut gizmos: ResMut<GizmoConfigStore>,
    mut commands: Commands,
) {
    commands.spawn(Camera3d::default());
    commands.spawn((
        DirectionalLight { illuminance: 4000.0, ..default() },
        Transform::from_xyz(2.0, 5.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let root = |path: &PathBuf| WorldAssetRoot(assets.load(GltfAssetLabel::Scene(0).from_asset(path.clone())));
    if let Some((model, player)) = props.model.as_ref().zip(editor.entity()) {
        commands.spawn((root(model), ChildOf(player)));
    }
    if let Some(scene) = &props.scene {
        commands.spawn((root(scene), PrecisePose::from_position(DVec3::ZERO)));
    }
    gizmos.config_mut::<TrackGizmoConfigGroup>().0.line.width = 2.5;
    gizmos.config_mut::<DefaultGizmoConfigGroup>().0.line.width = 1.5;
}
