//! One flight three times: as it is, lerped from the packets of a bad link, and as a `LiveTrack` of the same packets.
//!
//! Hold Space to cut the link.

#[path = "../common/mod.rs"]
mod common;
mod link;
mod trails;

use bevy::camera::ScalingMode;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use common::{GOLD, ICE, Shapes, caption};
use link::{Lerper, Link, Packet, flight};
use trails::Trail;

const INTERVAL: f64 = 0.1;
const JITTER: f64 = 0.06;
const LOSS: f64 = 0.15;

#[derive(Resource)]
struct Network {
    link: Link,
    next_stamp: f64,
}

#[derive(Component)]
struct Truth;

#[derive(Component, Default)]
struct Lerped(Lerper);

#[derive(Component)]
struct Status;

fn main() -> AppExit {
    common::window("Live")
        .add_plugins((ManifoldTrackPlugin::default(), trails::plugin))
        .insert_resource(Network { link: Link::new(JITTER, LOSS, 1), next_stamp: 0.0 })
        .add_systems(Startup, spawn)
        .add_systems(Update, (send, receive).chain())
        .add_systems(PostUpdate, move_the_others.after(ManifoldTrackSystems).before(TransformSystems::Propagate))
        .run()
}

fn spawn(mut commands: Commands, mut shapes: Shapes) {
    let mut craft = |x: f32, color: Color| {
        let place = commands.spawn((Transform::from_xyz(x, 0.0, 0.0), Visibility::default())).id();
        let body = shapes.solid(Cuboid::new(0.18, 0.18, 0.9), color, default());
        let wing = shapes.solid(Cuboid::new(1.0, 0.04, 0.3), color, Transform::from_xyz(0.0, 0.0, 0.1));
        commands
            .spawn((
                ChildOf(place),
                Trail::new(color),
                Transform::default(),
                Visibility::default(),
                children![body, wing],
            ))
            .id()
    };
    let [truth, lerped, ours] = [craft(-6.5, Color::WHITE), craft(0.0, ICE), craft(6.5, GOLD)];
    commands.entity(truth).insert(Truth);
    commands.entity(lerped).insert(Lerped::default());
    commands.entity(ours).insert((LiveTrack::default(), ShowTrackGizmo));

    commands.spawn(caption(0, "the truth", Color::WHITE));
    commands.spawn(caption(1, "lerp and slerp", ICE));
    commands.spawn(caption(2, "LiveTrack", GOLD));
    commands.spawn((Status, caption(3, "", Color::srgb(0.7, 0.73, 0.8))));
    // Without perspective the three look alike.
    let scaling_mode = ScalingMode::AutoMin { min_width: 22.0, min_height: 12.4 };
    let lens = Projection::from(OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() });
    commands.spawn((Camera3d::default(), lens, Transform::from_xyz(0.0, -0.5, 15.0)));
    commands.spawn((DirectionalLight::default(), Transform::from_xyz(1.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y)));
}

fn send(time: Res<Time<Real>>, keys: Res<ButtonInput<KeyCode>>, mut network: ResMut<Network>) {
    while network.next_stamp <= time.elapsed_secs_f64() {
        let stamp = network.next_stamp;
        let (position, rotation) = flight(stamp);
        if !keys.pressed(KeyCode::Space) {
            network.link.send(stamp, Packet { stamp, position, rotation });
        }
        network.next_stamp += INTERVAL;
    }
}

fn receive(
    time: Res<Time<Real>>,
    mut network: ResMut<Network>,
    mut live: Single<&mut LiveTrack>,
    mut lerped: Single<&mut Lerped>,
) {
    for packet in network.link.receive(time.elapsed_secs_f64()) {
        lerped.0.push(packet);
        if let Err(reason) =
            live.push(Key::at(packet.stamp).with_position(packet.position).with_rotation(packet.rotation))
        {
            debug!("{reason}");
        }
    }
}

/// To the time that the live track shows, so that all three can be compared.
fn move_the_others(
    live: Single<&LiveTrack>,
    mut truth: Single<&mut Transform, (With<Truth>, Without<Lerped>)>,
    lerped: Single<(&mut Lerped, &mut Transform)>,
    mut status: Single<&mut Text, With<Status>>,
) {
    let Some(time) = live.time() else { return };
    let placed = |(position, rotation): (DVec3, DQuat)| {
        Transform::from_translation(position.as_vec3()).with_rotation(rotation.as_quat())
    };
    let (mut lerped, mut transform) = lerped.into_inner();
    **truth = placed(flight(time.max(0.0)));
    *transform = lerped.0.pose(time).map(placed).unwrap_or_default();
    let state = if live.is_starved() { "starved" } else { "hold Space to cut the link" };
    let link =
        format!("{:.0} poses a second, {:.0} ms of jitter, {:.0}% lost", 1.0 / INTERVAL, 1e3 * JITTER, 1e2 * LOSS);
    status.0 = format!("{link}; {:.2} s behind; {state}", live.delay());
}
