//! The 3D scene: the camera, the ground grid, and any models.

use super::actions::{Action, perform};
use super::session::{Eye, Player, Session};
use bevy::camera_controller::free_camera::{FreeCamera, FreeCameraPlugin, FreeCameraState};
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};
use std::path::PathBuf;

#[derive(Resource)]
pub struct Props {
    pub model: Option<PathBuf>,
    pub scene: Option<PathBuf>,
}

/// The track's size and lowest point when it was last framed. The floating origin is at its centre,
/// so the view is steady however far that is from zero.
#[derive(Resource, Default)]
pub struct Framing {
    radius: f32,
    floor: f64,
}

impl Framing {
    /// The side of a grid square: 1, 2 or 5 times a power of ten.
    pub fn grid_step(&self) -> f64 {
        let rough = f64::from(self.radius.max(1e-12)) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        power * [5.0, 2.0].into_iter().find(|factor| factor * power <= rough).unwrap_or(1.0)
    }
}

pub fn plugin(app: &mut App) {
    app.add_plugins(FreeCameraPlugin)
        .init_resource::<Framing>()
        .insert_resource(ClearColor(Color::srgb(0.075, 0.08, 0.1)))
        .insert_resource(GlobalAmbientLight { brightness: 500.0, ..default() })
        .add_systems(Startup, spawn)
        .add_systems(Update, (frame, draw_grid).chain().after(perform))
        .add_systems(
            PostUpdate,
            (ride, share_lens)
                .chain()
                .after(ManifoldTrackSystems)
                .before(TransformSystems::Propagate)
                .before(bevy::camera::CameraUpdateSystems),
        );
}

fn spawn(
    props: Res<Props>,
    assets: Res<AssetServer>,
    player: Single<Entity, With<Player>>,
    mut gizmos: ResMut<GizmoConfigStore>,
    mut commands: Commands,
) {
    // M is ours, so the controller's key to hold the cursor moves out of the way.
    let controller = FreeCamera { keyboard_key_toggle_cursor_grab: KeyCode::F2, ..default() };
    commands.spawn((Eye, Camera3d::default(), controller, TransformGizmoCamera));
    commands.spawn((
        DirectionalLight { illuminance: 4000.0, ..default() },
        Transform::from_xyz(2.0, 5.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let root = |path: &PathBuf| WorldAssetRoot(assets.load(GltfAssetLabel::Scene(0).from_asset(path.clone())));
    if let Some(model) = &props.model {
        commands.spawn((root(model), ChildOf(*player)));
    }
    if let Some(scene) = &props.scene {
        commands.spawn((root(scene), PrecisePose::from_position(DVec3::ZERO)));
    }
    gizmos.config_mut::<TrackGizmoConfigGroup>().0.line.width = 2.5;
    gizmos.config_mut::<DefaultGizmoConfigGroup>().0.line.width = 1.5;
}

fn frame(
    mut actions: MessageReader<Action>,
    (session, mut framing, mut origin): (Res<Session>, ResMut<Framing>, ResMut<FloatingOrigin>),
    eye: Single<(&mut Transform, &mut FreeCamera, &mut FreeCameraState, &mut Projection), With<Eye>>,
    mut has_framed_track: Local<bool>,
) {
    // The first track to load is framed, but not one that the user is flying to record.
    let is_first = session.shown.is_some()
        && !std::mem::replace(&mut *has_framed_track, true)
        && !session.document.has_unsaved_edits();
    if actions.read().filter(|&&action| action == Action::Frame).count() == 0 && framing.radius > 0.0 && !is_first {
        return;
    }
    let samples = |track: &Track| {
        let (first, last) = track.key_range().into_inner();
        (0..=2000).map(|step| track.exact(first + (last - first) * f64::from(step) / 2000.0).position).collect()
    };
    let points: Vec<DVec3> = session.shown.as_ref().map_or(vec![DVec3::ZERO], samples);
    let (low, high) =
        points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &point| (low.min(point), high.max(point)));
    origin.0 = low.midpoint(high);
    let radius = points.iter().map(|point| point.distance(origin.0) as f32).fold(0.0, f32::max);
    let radius = if radius > 1e-9 {
        radius
    } else if session.shown.is_some() {
        1.5
    } else {
        6.0
    };
    *framing = Framing {
        radius,
        floor: if low.y.abs() < 0.5 * f64::from(radius) { low.y.min(0.0) } else { low.y - 0.05 * f64::from(radius) },
    };

    let (mut transform, mut controller, mut state, mut lens) = eye.into_inner();
    state.yaw = 0.45;
    state.pitch = -0.5;
    state.speed_multiplier = 1.0;
    controller.walk_speed = 0.7 * radius;
    controller.run_speed = 2.5 * radius;
    transform.rotation = Quat::from_euler(EulerRot::YXZ, state.yaw, state.pitch, 0.0);
    // Lower and to the left, since the timeline and the help cover those edges.
    transform.translation = transform.rotation * Vec3::new(-0.3, -0.28, 3.0) * radius;
    *lens = PerspectiveProjection { near: 1e-3 * radius, far: 1e3 * radius, ..default() }.into();
}

type Rider = (&'static mut Transform, &'static mut FreeCameraState, &'static mut Projection);

/// Puts the eye on the track while the user looks through its camera. It stays there afterwards.
fn ride(
    (session, keys): (Res<Session>, Res<ButtonInput<KeyCode>>),
    player: Single<(&Transform, &Playback, &mut Visibility), Without<Eye>>,
    eye: Single<Rider, With<Eye>>,
    mut gizmos: ResMut<GizmoConfigStore>,
) {
    let (pose, playback, mut visibility) = player.into_inner();
    let (mut transform, mut state, mut lens) = eye.into_inner();
    let riding = session.shown.as_ref().filter(|_| session.is_through_camera);
    state.enabled = riding.is_none()
        && !session.asks_to_close
        && !keys.any_pressed([KeyCode::ControlLeft, KeyCode::ControlRight, KeyCode::SuperLeft, KeyCode::SuperRight]);
    visibility.set_if_neq(if riding.is_some() { Visibility::Hidden } else { Visibility::Inherited });
    gizmos.config_mut::<TrackGizmoConfigGroup>().0.enabled = riding.is_none();
    if riding.is_some() {
        *transform = pose.with_scale(Vec3::ONE);
        (state.yaw, state.pitch, _) = pose.rotation.to_euler(EulerRot::YXZ);
    }
    if let Projection::Perspective(lens) = &mut *lens {
        let degrees = riding.and_then(|track| track.value("fov", playback.time()));
        lens.fov = degrees.map_or(FRAC_PI_4, |degrees| degrees.clamp(0.1, 179.0).to_radians() as f32);
    }
}

/// The transform gizmo has a camera of its own. Its near plane must suit the scale too, and as Bevy
/// spawns it, it would clear the picture under it.
fn share_lens(eye: Single<&Projection, With<Eye>>, mut others: Query<(&mut Projection, &mut Camera), Without<Eye>>) {
    for (mut lens, mut camera) in &mut others {
        *lens = eye.clone();
        camera.clear_color = ClearColorConfig::None;
    }
}

fn draw_grid(framing: Res<Framing>, origin: Res<FloatingOrigin>, mut gizmos: Gizmos) {
    let step = framing.grid_step();
    let centre = ((origin.0 / step).round() * step).with_y(framing.floor) - origin.0;
    let cells = UVec2::splat(2 * (1.25 * f64::from(framing.radius) / step).ceil() as u32);
    let place = Isometry3d::new(centre.as_vec3(), Quat::from_rotation_x(FRAC_PI_2));
    gizmos.grid(place, cells, Vec2::splat(step as f32), Color::srgb(0.18, 0.195, 0.23)).outer_edges();
}
