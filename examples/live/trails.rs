//! Behind each craft its path, and below it a graph of its speed.

use bevy::prelude::*;
use std::collections::VecDeque;

const SECONDS: f32 = 3.0;

#[derive(Component)]
pub struct Trail {
    color: Color,
    /// Times, and places in the world.
    points: VecDeque<(f32, Vec3)>,
}

impl Trail {
    pub fn new(color: Color) -> Self {
        Self { color, points: VecDeque::new() }
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, draw.after(TransformSystems::Propagate));
}

fn draw(time: Res<Time<Real>>, mut crafts: Query<(&mut Trail, &Transform, &GlobalTransform)>, mut gizmos: Gizmos) {
    let now = time.elapsed_secs();
    for (mut trail, local, global) in &mut crafts {
        if trail.points.back().is_none_or(|last| last.0 < now) {
            trail.points.push_back((now, global.translation()));
        }
        trail.points.retain(|point| point.0 > now - SECONDS);
        gizmos.linestrip(trail.points.iter().map(|point| point.1), trail.color.with_alpha(0.6));

        let corner = global.translation() - local.translation + Vec3::new(2.7, -6.0, 0.0);
        let steps = trail.points.iter().zip(trail.points.iter().skip(1));
        let graph = steps.map(|(from, to)| {
            let speed = from.1.distance(to.1) / (to.0 - from.0);
            corner + Vec3::new(1.8 * (to.0 - now), 0.35 * speed.min(9.0), 0.0)
        });
        gizmos.linestrip(graph, trail.color);
        gizmos.line(corner, corner - Vec3::X * 1.8 * SECONDS, trail.color.with_alpha(0.2));
    }
}
