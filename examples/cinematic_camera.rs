//! A camera flies `assets/flyby.track.ron`: constant speed, aim, zoom and markers, all from the file.
//!
//! Space fades to a still shot and back. Edit the file while it plays.

mod common;

use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use common::{GOLD, Shapes, caption};

#[derive(Component)]
struct ShotName;

fn main() -> AppExit {
    common::window("Cinematic camera")
        .add_plugins(ManifoldTrackPlugin::default())
        .insert_resource(ClearColor(Color::srgb(0.55, 0.66, 0.8)))
        .add_systems(Startup, (spawn_camera, spawn_monument))
        .add_systems(Update, change_shot)
        .run()
}

fn spawn_camera(mut commands: Commands, assets: Res<AssetServer>) {
    let haze = DistanceFog {
        color: Color::srgb(0.55, 0.66, 0.8),
        falloff: FogFalloff::Linear { start: 20.0, end: 70.0 },
        ..default()
    };
    commands
        .spawn((Camera3d::default(), haze, ManifoldTrack(assets.load("flyby.track.ron")), Playback::looping()))
        .observe(|marker: On<TrackMarkerReached>, mut text: Single<&mut Text, With<ShotName>>| {
            text.0 = format!("marker: {}", marker.name)
        });
    commands.spawn(caption(0, "Space: crossfade", Color::BLACK));
    commands.spawn((ShotName, caption(1, "", Color::BLACK)));
}

fn change_shot(
    keys: Res<ButtonInput<KeyCode>>,
    camera: Single<Entity, With<Camera>>,
    assets: Res<AssetServer>,
    mut is_still: Local<bool>,
    mut commands: Commands,
) -> Result {
    if keys.just_pressed(KeyCode::Space) {
        *is_still = !*is_still;
        let still = Key::at(0.0)
            .with_position([3.0, 0.6, 5.0])
            .with_rotation(Rotation::look_at([0.0, 3.0, 0.0]))
            .with_value("fov", 70.0);
        let shot = if *is_still {
            assets.add(Track::from_keys(Method::Natural, [still])?)
        } else {
            assets.load("flyby.track.ron")
        };
        commands.entity(*camera).insert(Crossfade::to(shot, 2.5).with_playback(Playback::looping()));
    }
    Ok(())
}

fn spawn_monument(mut commands: Commands, mut shapes: Shapes) {
    let stone = Color::srgb(0.8, 0.76, 0.7);
    commands.spawn((
        DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-6.0, 7.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.insert_resource(GlobalAmbientLight { brightness: 400.0, ..default() });
    commands.spawn(shapes.solid(
        Cylinder::new(200.0, 0.1),
        Color::srgb(0.3, 0.4, 0.26),
        Transform::from_xyz(0.0, -0.05, 0.0),
    ));
    commands.spawn(shapes.solid(Cylinder::new(4.4, 0.5), stone, default()));
    commands.spawn(shapes.solid(Cone::new(0.9, 2.4), stone, Transform::from_xyz(0.0, 1.4, 0.0)));
    commands.spawn(shapes.solid(Sphere::new(0.7), GOLD, Transform::from_xyz(0.0, 3.2, 0.0)));
    for step in 0..10 {
        let place = Quat::from_rotation_y(step as f32 * std::f32::consts::TAU / 10.0) * Vec3::new(3.7, 1.5, 0.0);
        commands.spawn(shapes.solid(Cylinder::new(0.22, 2.8), stone, Transform::from_translation(place)));
    }
}
