//! A vehicle drives the waypoints of `assets/patrol.track.ron`, between posts, and a dolly camera follows on a rail.
//!
//! Up and Down move the camera along its rail. Edit the file while it plays.

mod common;

use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use common::{GOLD, ICE, Shapes, caption};

const SKY: Color = Color::srgb(0.55, 0.66, 0.8);
const POST_SPACING: f64 = 2.0;

#[derive(Component)]
struct Vehicle;

#[derive(Component)]
struct Post;

#[derive(Component)]
struct PlaceName;

fn main() -> AppExit {
    common::window("Patrol")
        .add_plugins(ManifoldTrackPlugin::default())
        .insert_resource(ClearColor(SKY))
        .add_systems(Startup, ((spawn_vehicle, spawn_camera).chain(), spawn_field))
        .add_systems(Update, (plant_posts, slide_camera))
        .run()
}

fn spawn_vehicle(mut commands: Commands, assets: Res<AssetServer>, mut shapes: Shapes) {
    let body = shapes.solid(Cuboid::new(1.2, 0.5, 2.4), GOLD, Transform::from_xyz(0.0, 0.4, 0.0));
    let cab = shapes.solid(Cuboid::new(1.0, 0.45, 0.9), ICE, Transform::from_xyz(0.0, 0.85, -0.4));
    let route = ManifoldTrack(assets.load("patrol.track.ron"));
    commands.spawn((Vehicle, route, Playback::looping(), Visibility::default(), children![body, cab])).observe(
        |marker: On<TrackMarkerReached>, mut text: Single<&mut Text, With<PlaceName>>| {
            text.0 = format!("marker: {}", marker.name)
        },
    );
    commands.spawn((PlaceName, caption(1, "", Color::BLACK)));
}

fn spawn_camera(mut commands: Commands, assets: Res<AssetServer>, vehicle: Single<Entity, With<Vehicle>>) -> Result {
    let corners = [[-22.0, 7.0, 17.0], [22.0, 6.0, 17.0], [22.0, 8.0, -17.0], [-22.0, 9.0, -17.0]];
    // A dolly has no use for the speed.
    let rail = Track::new(TrackSource::waypoints(corners, 1.0).with_closed())?;
    commands.spawn((
        Camera3d::default(),
        DistanceFog { color: SKY, falloff: FogFalloff::Linear { start: 30.0, end: 90.0 }, ..default() },
        ManifoldTrack(assets.add(rail)),
        Dolly::new(*vehicle).with_offset(-6.0).with_damping(0.8),
        AimAt::new(*vehicle).with_offset(Vec3::Y),
    ));
    commands.spawn(caption(0, "Up, Down: move the camera along its rail", Color::BLACK));
    Ok(())
}

fn slide_camera(keys: Res<ButtonInput<KeyCode>>, time: Res<Time>, mut dolly: Single<&mut Dolly>) {
    let way = f64::from(keys.pressed(KeyCode::ArrowUp)) - f64::from(keys.pressed(KeyCode::ArrowDown));
    let offset = dolly.offset() + 15.0 * way * time.delta_secs_f64();
    dolly.set_offset(offset);
}

/// Lines the route with posts, whenever it loads.
fn plant_posts(
    mut commands: Commands,
    mut events: MessageReader<AssetEvent<Track>>,
    tracks: Res<Assets<Track>>,
    route: Single<&ManifoldTrack, With<Vehicle>>,
    old_posts: Query<Entity, With<Post>>,
    mut shapes: Shapes,
) {
    let has_changed = events.read().any(|event| event.is_added(&route.0) || event.is_modified(&route.0));
    let Some(route) = tracks.get(&route.0).filter(|_| has_changed) else { return };
    old_posts.iter().for_each(|post| commands.entity(post).despawn());
    let (mesh, material, _) = shapes.solid(Cylinder::new(0.09, 0.9), Color::WHITE, default());
    for pose in route.evenly_spaced((route.length() / POST_SPACING) as usize) {
        for side in [-1.6, 1.6] {
            let place = Transform::from(pose) * Transform::from_xyz(side, 0.45, 0.0);
            commands.spawn((Post, mesh.clone(), material.clone(), place));
        }
    }
}

fn spawn_field(mut commands: Commands, mut shapes: Shapes) {
    commands.spawn((
        DirectionalLight { illuminance: 5000.0, shadow_maps_enabled: true, ..default() },
        Transform::from_xyz(-6.0, 7.0, 5.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    commands.insert_resource(GlobalAmbientLight { brightness: 400.0, ..default() });
    let grass = StandardMaterial { reflectance: 0.0, ..Color::srgb(0.3, 0.4, 0.26).into() };
    commands.spawn(shapes.solid(Cylinder::new(200.0, 0.1), grass, Transform::from_xyz(0.0, -0.05, 0.0)));
}
