//! What there is to see: a courtyard, the bodies in it, and the subtitles.

use crate::common::{GOLD, ICE, Shapes, caption};
use crate::cutscene::{Actor, player_has_control};
use crate::player::{Player, PlayerCamera};
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

const SKY: Color = Color::srgb(0.55, 0.66, 0.8);
const STONE: Color = Color::srgb(0.72, 0.66, 0.58);
const DARK: Color = Color::srgb(0.08, 0.09, 0.12);

#[derive(Component)]
struct Hint;

#[derive(Component)]
struct Subtitle;

pub fn plugin(app: &mut App) {
    app.insert_resource(ClearColor(SKY))
        .insert_resource(GlobalAmbientLight { brightness: 400.0, ..default() })
        .add_systems(Startup, (spawn_courtyard, spawn_text))
        .add_systems(PostStartup, (equip_camera, dress))
        .add_systems(Update, player_has_control.pipe(show_mode))
        .add_observer(|marker: On<TrackMarkerReached>, mut text: Single<&mut Text, With<Subtitle>>| {
            text.0.clone_from(&marker.name);
        });
}

fn spawn_courtyard(mut commands: Commands, mut shapes: Shapes) {
    commands.spawn((
        DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-6.0, 8.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let mut block = |size: [f32; 3], color: Color, middle: [f32; 3]| {
        commands.spawn(shapes.solid(Cuboid::from_size(size.into()), color, Transform::from_translation(middle.into())));
    };
    block([400.0, 0.1, 400.0], Color::srgb(0.3, 0.4, 0.26), [0.0, -0.07, 0.0]);
    block([3.6, 0.1, 60.0], Color::srgb(0.5, 0.47, 0.42), [0.0, -0.05, -5.0]);
    block([6.4, 0.8, 1.6], STONE, [0.0, 4.8, -10.0]);
    for side in [-1.0, 1.0] {
        block([1.0, 4.4, 1.3], STONE, [2.3 * side, 2.2, -10.0]);
        block([14.0, 2.8, 0.7], STONE, [9.8 * side, 1.4, -10.0]);
        for z in [-6.0, -1.0, 4.0, 9.0] {
            block([0.7, 3.0, 0.7], STONE, [11.0 * side, 1.5, z]);
        }
    }
    for [x, z] in [[-4.5, -8.0], [-5.8, -7.6], [5.5, -7.0], [-4.0, 3.0]] {
        block([1.0; 3], Color::srgb(0.5, 0.32, 0.18), [x, 0.5, z]);
    }
}

fn equip_camera(mut commands: Commands, camera: Single<Entity, With<PlayerCamera>>) {
    let haze = DistanceFog { color: SKY, falloff: FogFalloff::Linear { start: 25.0, end: 80.0 }, ..default() };
    commands.entity(*camera).insert((Camera3d::default(), haze));
}

fn dress(mut commands: Commands, mut shapes: Shapes, cast: Query<(Entity, AnyOf<(&Actor, &Player)>)>) {
    for (entity, (actor, _)) in &cast {
        let (body, color, middle, eyes): (Mesh, Color, f32, f32) = match actor {
            Some(Actor::Drone) => (Sphere::new(0.35).into(), ICE, 0.0, 0.0),
            Some(Actor::Courier) => (Capsule3d::new(0.35, 1.0).into(), GOLD, 0.85, 1.35),
            None => (Capsule3d::new(0.35, 1.0).into(), Color::srgb(0.8, 0.25, 0.2), 0.85, 1.35),
        };
        commands
            .entity(entity)
            .insert(Visibility::default())
            .with_child(shapes.solid(body, color, Transform::from_xyz(0.0, middle, 0.0)))
            .with_child(shapes.solid(Cuboid::new(0.45, 0.14, 0.25), DARK, Transform::from_xyz(0.0, eyes, -0.26)));
    }
}

fn spawn_text(mut commands: Commands) {
    commands.spawn((Hint, caption(0, "", Color::BLACK)));
    let strip = Node {
        position_type: PositionType::Absolute,
        bottom: px(48),
        width: percent(100),
        justify_content: JustifyContent::Center,
        ..default()
    };
    let style = (TextFont::from_font_size(28.0), BackgroundColor(DARK.with_alpha(0.8)));
    commands.spawn(strip).with_child((Subtitle, Text::default(), style));
}

fn show_mode(
    In(player_has_control): In<bool>,
    editor: Res<TrackEditor>,
    mut hint: Single<&mut Text, With<Hint>>,
    mut subtitle: Single<&mut Text, (With<Subtitle>, Without<Hint>)>,
) {
    hint.set_if_neq(Text::new(match (editor.is_open(), player_has_control) {
        (true, _) => "",
        (false, true) => "WASD: walk   Enter: cutscene   F9: editor",
        (false, false) => "Space: skip   F9: editor",
    }));
    if player_has_control || editor.is_open() {
        subtitle.set_if_neq(Text::default());
    }
}
