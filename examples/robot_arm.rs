//! A robot arm with a track for each joint, built in code. `MinJerk` keeps its motors gentle.

mod common;

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use common::{GOLD, Shapes, caption};

/// Each joint's axis, the length of its link, and its angles in degrees at `TIMES`. Equal keys hold.
const JOINTS: [(DVec3, f32, [f64; 6]); 4] = [
    (DVec3::Y, 0.5, [-50.0, -50.0, 10.0, 70.0, 70.0, 10.0]),
    (DVec3::Z, 1.6, [-55.0, -55.0, -5.0, -40.0, -40.0, 10.0]),
    (DVec3::Z, 1.3, [-65.0, -65.0, -60.0, -70.0, -70.0, -95.0]),
    (DVec3::Z, 0.5, [-60.0, -60.0, -40.0, -70.0, -70.0, -20.0]),
];
const TIMES: [f64; 6] = [0.0, 0.6, 1.8, 3.0, 3.6, 4.8];

fn main() -> AppExit {
    common::window("Robot arm")
        .add_plugins(ManifoldTrackPlugin::default())
        .add_systems(Startup, (spawn_arm, spawn_room))
        .add_systems(Update, show_rates)
        .run()
}

fn spawn_arm(mut commands: Commands, mut tracks: ResMut<Assets<Track>>, mut shapes: Shapes) -> Result {
    let mut parent = commands.spawn((Transform::default(), Visibility::default())).id();
    let mut height = 0.0;
    for (row, (axis, length, angles)) in (0..).zip(JOINTS) {
        let keys = TIMES
            .into_iter()
            .zip(angles)
            .map(|(time, degrees)| Key::at(time).with_rotation(Rotation::AxisAngle { axis, degrees }));
        let track = Track::new(TrackSource::new(Method::MinJerk, keys).with_period(6.0))?;
        // The track has no position keys, so the joint keeps its place on the link before.
        let joint = (
            ManifoldTrack(tracks.add(track)),
            Playback::looping(),
            TrackKinematics::default(),
            Transform::from_xyz(0.0, height, 0.0),
        );
        let motor = Transform::from_rotation(Quat::from_rotation_arc(Vec3::Y, axis.as_vec3()));
        let width = 0.34 - 0.06 * f32::from(row);
        let meshes = children![
            shapes.solid(Cylinder::new(0.85 * width, 1.4 * width), Color::srgb(0.25, 0.27, 0.3), motor),
            shapes.solid(Cuboid::new(width, length, width), GOLD, Transform::from_xyz(0.0, length / 2.0, 0.0)),
        ];
        parent = commands.spawn((joint, Visibility::default(), ChildOf(parent), meshes)).id();
        commands.spawn((Readout(parent), caption(row, "", Color::WHITE)));
        height = length;
    }
    Ok(())
}

#[derive(Component)]
struct Readout(Entity);

fn show_rates(joints: Query<&TrackKinematics>, mut readouts: Query<(&Readout, &mut Text)>) -> Result {
    for (number, (readout, mut text)) in (1..).zip(&mut readouts) {
        text.0 = format!("joint {number}: {:4.0} deg/s", joints.get(readout.0)?.angular_velocity.length().to_degrees());
    }
    Ok(())
}

fn spawn_room(mut commands: Commands, mut shapes: Shapes) {
    commands
        .spawn((Camera3d::default(), Transform::from_xyz(3.0, 3.0, 6.5).looking_at(Vec3::new(0.9, 1.1, 0.0), Vec3::Y)));
    commands.spawn((
        DirectionalLight { illuminance: 4000.0, shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(2.0, 6.0, 4.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.spawn(shapes.solid(
        Cylinder::new(3.4, 0.1).mesh().resolution(96),
        Color::srgb(0.3, 0.33, 0.4),
        Transform::from_xyz(0.0, -0.25, 0.0),
    ));
}
