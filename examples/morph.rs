//! A morph through four outlines that differ in point count, direction, size and place.

mod common;

use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::spline::Morph;
use common::{GOLD, ICE, caption};
use std::f32::consts::TAU;

const PERIOD: f32 = 8.0;

#[derive(Resource)]
struct Outlines(OutlineCurve);

fn main() -> AppExit {
    let lines = GizmoConfig {
        line: GizmoLineConfig { width: 3.0, joints: GizmoLineJoint::Round(4), ..default() },
        ..default()
    };
    common::window("Morph")
        .insert_gizmo_config(DefaultGizmoConfigGroup, lines)
        .add_systems(Startup, spawn)
        .add_systems(Update, draw)
        .run()
}

fn polar(count: u16, radius: impl Fn(u16, f32) -> f32) -> Vec<Vec2> {
    let angles = (0..count).map(|i| (i, TAU * f32::from(i) / f32::from(count)));
    angles.map(|(i, angle)| Vec2::from_angle(angle).perp() * radius(i, angle)).collect()
}

fn spawn(mut commands: Commands) -> Result {
    let star = polar(10, |i, _| if i % 2 == 0 { 1.3 } else { 0.55 });
    let clover = polar(120, |_, angle| 0.85 + 0.3 * (3.0 * angle).cos());
    let arrow = [(-1.2, 0.3), (0.2, 0.3), (0.2, 0.8), (1.3, 0.0), (0.2, -0.8), (0.2, -0.3), (-1.2, -0.3)]
        .map(Vec2::from)
        .to_vec();
    let drop = polar(60, |_, angle| 1.2 - 0.65 * (angle / 2.0).sin().sqrt());
    let placed = [(star, (-4.2, 0.0)), (clover, (0.0, 2.0)), (arrow, (4.2, 0.0)), (drop, (0.0, -2.5))];
    let keys = (0..).zip(placed).map(|(i, (points, place))| {
        (2.0 * f64::from(i), points.into_iter().map(move |point| point + Vec2::from(place)))
    });
    commands.insert_resource(Outlines(Morph::looping(keys, PERIOD.into())?.into()));
    commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 9.0)));
    commands.spawn(caption(0, "four keys", Color::WHITE));
    commands.spawn(caption(1, "in-betweens", ICE));
    Ok(())
}

fn draw(time: Res<Time>, outlines: Res<Outlines>, mut gizmos: Gizmos) {
    let mut outline = |time: f32, depth: f32, color: Color| {
        let points = outlines.0.sample_clamped(time);
        gizmos.linestrip(points.iter().chain(&points[..2]).map(|point| point.extend(depth)), color);
    };
    for step in 0..8u8 {
        outline(f32::from(step), 0.0, if step % 2 == 0 { Color::WHITE } else { ICE.with_alpha(0.3) });
    }
    outline(time.elapsed_secs() % PERIOD, 0.01, GOLD);
}
