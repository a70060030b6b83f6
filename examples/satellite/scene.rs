//! The planet, the two craft, their paths and a graph of how fast each turns.

use crate::common::{GOLD, ICE, Shapes, caption, planet};
use crate::{Ghost, Satellite, craft, slew};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// A track of any size is scaled to this radius.
const STAGE_RADIUS: f32 = 4.6;

const PLANET_RADIUS: f32 = 2.0;

type OnStage = Or<(With<Satellite>, With<Ghost>)>;

pub struct ScenePlugin {
    pub has_planet: bool,
}

/// The parent of both craft, which fits their track into the view.
#[derive(Component)]
struct Stage;

/// A craft's meshes, which keep their size on a scaled stage.
#[derive(Component)]
struct Body;

impl Plugin for ScenePlugin {
    fn build(&self, app: &mut App) {
        let lines = GizmoLineConfig { width: 2.5, joints: GizmoLineJoint::Bevel, ..default() };
        app.insert_gizmo_config(DefaultGizmoConfigGroup, GizmoConfig { line: lines, ..default() })
            .insert_resource(GlobalAmbientLight { brightness: 260.0, ..default() })
            .add_systems(Startup, (spawn_sky, spawn_craft))
            .add_systems(Update, (fit_stage, draw_paths, draw_graph));
        if self.has_planet {
            app.add_plugins(slew::SlewPlugin { planet_radius: PLANET_RADIUS });
            app.add_systems(Startup, |mut commands: Commands, mut shapes: Shapes| {
                let ground = StandardMaterial { perceptual_roughness: 0.75, reflectance: 0.2, ..default() };
                commands.spawn(shapes.solid(
                    planet::planet(PLANET_RADIUS),
                    ground,
                    Transform::from_rotation(Quat::from_rotation_x(-1.75)),
                ));
            });
        }
    }
}

fn spawn_sky(mut commands: Commands, mut shapes: Shapes) {
    commands.spawn((Camera3d::default(), Transform::from_xyz(0.0, 5.2, 11.5).looking_at(Vec3::NEG_Y * 1.0, Vec3::Y)));
    let sun = Transform::from_xyz(-5.0, 4.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y);
    commands.spawn((DirectionalLight { illuminance: 7000.0, ..default() }, sun));
    let (stars, glow) = planet::stars();
    commands.spawn(shapes.solid(stars, glow, default()));
    commands.spawn(caption(0, "ManifoldTrack", GOLD));
    commands.spawn(caption(1, "slerp through the same keys", ICE));
    let below = Node { position_type: PositionType::Absolute, left: percent(4), bottom: px(6), ..default() };
    commands.spawn((
        Text::new("angular speed over one lap"),
        TextFont::from_font_size(17.0),
        TextColor(Color::srgb(0.7, 0.73, 0.8)),
        below,
    ));
}

fn spawn_craft(mut commands: Commands, mut shapes: Shapes, craft: Query<(Entity, Has<Ghost>), OnStage>) {
    let stage = commands.spawn((Stage, Transform::default(), Visibility::default())).id();
    for (entity, is_ghost) in &craft {
        commands.entity(entity).insert((ChildOf(stage), Visibility::default()));
        commands.spawn((Body, ChildOf(entity), Transform::default(), craft::meshes(&mut shapes, is_ghost)));
    }
}

fn lap(track: &Track, steps: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| track.start() + track.duration() * f64::from(step) / f64::from(steps))
}

fn fit_stage(
    tracks: Res<Assets<Track>>,
    satellite: Single<&ManifoldTrack, With<Satellite>>,
    mut stage: Single<&mut Transform, (With<Stage>, Without<Body>)>,
    mut bodies: Query<&mut Transform, With<Body>>,
) {
    let Some(track) = tracks.get(&satellite.0) else { return };
    let points = lap(track, 200).map(|time| track.sample(time).position);
    let (low, high) = (points.clone().fold(Vec3::MAX, Vec3::min), points.fold(Vec3::MIN, Vec3::max));
    let scale = Some(2.0 * STAGE_RADIUS / ((high - low) * Vec3::new(1.0, 1.6, 1.1)).max_element())
        .filter(|scale| scale.is_finite())
        .unwrap_or(1.0);
    **stage = Transform::from_translation(-low.midpoint(high) * scale).with_scale(Vec3::splat(scale));
    bodies.iter_mut().for_each(|mut body| body.scale = Vec3::splat(scale.recip()));
}

fn colour(is_ghost: bool) -> Color {
    if is_ghost { ICE } else { GOLD }
}

fn draw_paths(
    tracks: Res<Assets<Track>>,
    craft: Query<(&ManifoldTrack, Has<Ghost>), OnStage>,
    stage: Single<&Transform, With<Stage>>,
    mut gizmos: Gizmos,
) {
    for (track, is_ghost) in craft.iter().filter_map(|(handle, is_ghost)| Some((tracks.get(&handle.0)?, is_ghost))) {
        let place = |time: f64| stage.transform_point(track.sample(time).position);
        gizmos.linestrip(lap(track, 1500).map(place), colour(is_ghost).with_alpha(0.55));
        if is_ghost && track.source().keys.len() < 100 {
            track.source().keys.iter().for_each(|key| drop(gizmos.sphere(place(key.time), 0.035, Color::WHITE)));
        }
    }
}

fn draw_graph(
    tracks: Res<Assets<Track>>,
    craft: Query<(&ManifoldTrack, &Playback, Has<Ghost>), OnStage>,
    camera: Single<(&Camera, &GlobalTransform)>,
    mut gizmos: Gizmos,
) {
    const STEPS: u32 = 600;
    let Some(size) = camera.0.logical_viewport_size() else { return };
    let on_screen = |x: f64, y: f64| {
        let pixel = size * Vec2::new(0.04 + 0.92 * x as f32, 0.95 - 0.15 * y as f32);
        camera.0.viewport_to_world(camera.1, pixel).map_or(Vec3::ZERO, |ray| ray.get_point(1.0))
    };
    let loaded =
        || craft.iter().filter_map(|(handle, playback, is_ghost)| Some((tracks.get(&handle.0)?, playback, is_ghost)));
    let speed = |track: &Track, time: f64| track.kinematics(time).angular_velocity.length();
    let top = loaded().flat_map(|(track, ..)| lap(track, STEPS).map(|time| speed(track, time))).fold(1e-9, f64::max);
    gizmos.line(on_screen(0.0, 0.0), on_screen(1.0, 0.0), Color::WHITE.with_alpha(0.08));
    for (track, playback, is_ghost) in loaded().filter(|(track, ..)| track.duration() > 0.0) {
        let point = |time: f64| on_screen((time - track.start()) / track.duration(), speed(track, time) / top);
        gizmos.linestrip(lap(track, STEPS).map(point), colour(is_ghost));
        gizmos.sphere(point(playback.time()), 0.004, colour(is_ghost));
    }
}
