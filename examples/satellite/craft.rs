//! A satellite's meshes. Its dish points along -Z.

use crate::common::{GOLD, ICE, Shapes};
use bevy::prelude::*;
use std::f32::consts::FRAC_PI_2;

pub fn meshes(shapes: &mut Shapes, is_ghost: bool) -> impl Bundle + use<> {
    let paint = |color: Color| match is_ghost {
        true => StandardMaterial { unlit: true, ..ICE.with_alpha(0.22).into() },
        false => StandardMaterial { metallic: 0.3, perceptual_roughness: 0.4, ..color.into() },
    };
    let (silver, blue) = (Color::srgb(0.85, 0.87, 0.9), Color::srgb(0.13, 0.25, 0.7));
    let forward = |z: f32| Transform::from_xyz(0.0, 0.0, z).with_rotation(Quat::from_rotation_x(FRAC_PI_2));
    let mut parts = vec![
        shapes.solid(Cuboid::new(0.42, 0.42, 0.62), paint(GOLD), default()),
        shapes.solid(Cuboid::new(2.2, 0.025, 0.025), paint(silver), default()),
        shapes.solid(Cone::new(0.3, 0.2), paint(silver), forward(-0.4)),
        shapes.solid(Cylinder::new(0.012, 0.45), paint(silver), forward(-0.6)),
        shapes.solid(Cylinder::new(0.11, 0.16), paint(Color::srgb(0.3, 0.3, 0.33)), forward(0.38)),
    ];
    let panels = [-1.08, -0.77, -0.46, 0.46, 0.77, 1.08];
    parts.extend(
        panels.map(|x| shapes.solid(Cuboid::new(0.28, 0.02, 0.52), paint(blue), Transform::from_xyz(x, 0.0, 0.0))),
    );
    (Visibility::default(), Children::spawn(SpawnIter(parts.into_iter())))
}
