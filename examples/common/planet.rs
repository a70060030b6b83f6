//! An invented planet and stars, so that the examples need no image files.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

/// A repeatable number from 0 to 1.
pub fn hash(cell: IVec3) -> f32 {
    let mixed = cell
        .as_uvec3()
        .to_array()
        .iter()
        .fold(0x9e37_79b9_u32, |hash, &x| (hash ^ x).wrapping_mul(0x85eb_ca6b).rotate_left(13));
    ((mixed ^ mixed >> 16).wrapping_mul(0xc2b2_ae35) >> 8) as f32 / (1 << 24) as f32
}

fn noise(point: Vec3) -> f32 {
    let octave = |point: Vec3| {
        let (cell, within) = (point.floor().as_ivec3(), point.fract_gl().map(|x| x * x * (3.0 - 2.0 * x)));
        let corners = (0..8).map(|i| IVec3::new(i & 1, i >> 1 & 1, i >> 2));
        corners
            .map(|corner| hash(cell + corner) * (1.0 - (corner.as_vec3() - within).abs()).element_product())
            .sum::<f32>()
    };
    (0..5).map(|i| octave(point * 2f32.powi(i) + 7.0 * i as f32) * 0.5f32.powi(i + 1)).sum()
}

/// A globe coloured by its vertices. Give it a white material.
pub fn planet(radius: f32) -> Mesh {
    let mesh = Sphere::new(radius).mesh().uv(256, 128);
    let paint = |point: &[f32; 3]| {
        let direction = Vec3::from(*point) / radius;
        let (height, clouds) = (noise(direction * 2.1), noise(direction * Vec3::new(3.0, 6.0, 3.0) + 40.0));
        let ramp = |x: f32, from: f32, to: f32| ((x - from) / (to - from)).clamp(0.0, 1.0);
        let sea = Color::srgb(0.03, 0.13, 0.36).mix(&Color::srgb(0.08, 0.36, 0.56), ramp(height, 0.42, 0.52));
        let land = Color::srgb(0.2, 0.44, 0.2).mix(&Color::srgb(0.62, 0.54, 0.34), ramp(height, 0.54, 0.66));
        let white = ramp(direction.y.abs() + 0.3 * height, 1.06, 1.1).max(0.8 * ramp(clouds, 0.55, 0.72));
        sea.mix(&land, ramp(height, 0.51, 0.525)).mix(&Color::WHITE, white).to_linear().to_f32_array()
    };
    let points = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|points| points.as_float3()).unwrap_or_default();
    let colors: Vec<[f32; 4]> = points.iter().map(paint).collect();
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
}

/// Points far away in every direction, and the material that shows them.
pub fn stars() -> (Mesh, StandardMaterial) {
    let star =
        |i: i32| (Vec3::from_array([0, 1, 2].map(|axis| hash(IVec3::new(i, axis, 0)))) - 0.5).normalize() * 400.0;
    let glow = |i: i32| Vec3::splat(2.0 * hash(IVec3::new(i, 3, 0)).powi(2)).extend(1.0).to_array();
    let mesh = Mesh::new(PrimitiveTopology::PointList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, (0..14_000).map(star).collect::<Vec<_>>())
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, (0..14_000).map(glow).collect::<Vec<_>>());
    (mesh, StandardMaterial { unlit: true, ..default() })
}
