//! A route over a globe: a smooth `DirectionCurve`, beside great circles through the same places.

mod common;

use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::space::S2;
use bevy_manifold_track::spline::{Spline, SplineKey};
use common::{GOLD, ICE, Shapes, caption, planet};

/// Latitudes and longitudes in degrees, reached two seconds apart.
const PLACES: [(f32, f32); 6] = [(-5.0, -48.0), (38.0, -30.0), (12.0, 2.0), (34.0, 44.0), (-22.0, 42.0), (-36.0, -8.0)];

#[derive(Component)]
struct Route(DirectionCurve, Color);

fn main() -> AppExit {
    let lines = GizmoConfig { line: GizmoLineConfig { width: 3.5, ..default() }, ..default() };
    common::window("Globe")
        .insert_gizmo_config(DefaultGizmoConfigGroup, lines)
        .add_systems(Startup, spawn)
        .add_systems(Update, fly)
        .run()
}

fn spawn(mut commands: Commands, mut shapes: Shapes) -> Result {
    let places = PLACES
        .map(|(north, east)| Quat::from_euler(EulerRot::YXZ, east.to_radians(), -north.to_radians(), 0.0) * Vec3::Z);
    for (row, (name, method, color)) in
        (0..).zip([("Bezier on the sphere", Method::Bezier, GOLD), ("great circles", Method::Linear, ICE)])
    {
        let keys = (0..).zip(places).map(|(i, place)| SplineKey::new(2.0 * f64::from(i), place.as_dvec3()));
        let route = Spline::builder(S2::new(), method).keys(keys).period(12.0).fit()?;
        commands.spawn((Route(route.into(), color), shapes.solid(Cone::new(0.028, 0.11), color, default())));
        commands.spawn(caption(row, name, color));
    }
    for place in places {
        commands.spawn(shapes.solid(Sphere::new(0.016), Color::WHITE, Transform::from_translation(place * 1.02)));
    }
    let (stars, glow) = planet::stars();
    commands.spawn(shapes.solid(stars, glow, default()));
    commands.spawn(shapes.solid(
        planet::planet(1.0),
        Color::srgb(0.6, 0.6, 0.65),
        Transform::from_rotation(Quat::from_rotation_x(-1.57)),
    ));
    commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 3.1)));
    commands.spawn((
        DirectionalLight { illuminance: 3000.0, ..default() },
        Transform::from_xyz(-2.0, 1.5, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    Ok(())
}

fn fly(time: Res<Time>, mut routes: Query<(&Route, &mut Transform)>, mut gizmos: Gizmos) {
    for (Route(route, color), mut transform) in &mut routes {
        let now = time.elapsed_secs() % route.domain().end();
        let (up, heading) = (route.sample_clamped(now), route.spline().velocity(now.into()).as_vec3());
        *transform = Transform::from_translation(up * 1.03).looking_to(up, heading);
        gizmos.linestrip(route.samples(400).into_iter().flatten().map(|direction| direction * 1.02), *color);
    }
}
