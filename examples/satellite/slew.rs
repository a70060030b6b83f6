//! An imager that turns between ground targets under `pace: Fastest`, and gauges of how near its limits it is.

use crate::common::Shapes;
use crate::craft;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{Degrees, Kinematics};

const GREEN: Color = Color::srgb(0.45, 1.0, 0.6);
const GREY: Color = Color::srgb(0.7, 0.73, 0.8);

pub struct SlewPlugin {
    pub planet_radius: f32,
}

#[derive(Component)]
struct Imager {
    planet_radius: f32,
}

/// A bar that is full at its limit.
#[derive(Component, Clone, Copy)]
enum Gauge {
    AngularSpeed,
    Torque,
}

impl Plugin for SlewPlugin {
    fn build(&self, app: &mut App) {
        let planet_radius = self.planet_radius;
        let spawn_imager = move |mut commands: Commands, mut shapes: Shapes, assets: Res<AssetServer>| {
            commands.spawn((
                Imager { planet_radius },
                ManifoldTrack(assets.load("slew.track.ron")),
                Playback::looping(),
                TrackKinematics::default(),
                Transform::from_scale(Vec3::splat(0.7)),
                craft::meshes(&mut shapes, false),
            ));
        };
        app.add_systems(Startup, (spawn_imager, spawn_gauges)).add_systems(Update, (draw_targets, fill_gauges));
    }
}

impl Imager {
    /// A ring on the ground, where the dish points.
    fn footprint(&self, position: Vec3, rotation: Quat) -> Option<Isometry3d> {
        let sight = rotation * Vec3::NEG_Z;
        let to_closest = -position.dot(sight);
        let half_chord = (self.planet_radius.powi(2) - position.reject_from(sight).length_squared()).sqrt();
        // A sight that misses has no chord, and one that looks away has the planet behind it.
        let spot = (to_closest > half_chord).then(|| position + (to_closest - half_chord) * sight)?;
        Some(Isometry3d::new(spot * 1.01, Quat::from_rotation_arc(Vec3::Z, spot.try_normalize()?)))
    }
}

impl Gauge {
    /// The share of its limit that is in use, if the track has that limit. The rates are in the body's frame.
    fn share(self, rates: Kinematics, limits: &Limits) -> Option<f64> {
        let spin = rates.angular_velocity;
        match self {
            Self::AngularSpeed => Some(spin.length() / limits.angular_speed.map(Degrees::radians)?),
            Self::Torque => {
                let inertia = limits.inertia?;
                let torque = inertia * rates.angular_acceleration + spin.cross(inertia * spin);
                Some(torque.length() / limits.torque?)
            }
        }
    }
}

fn spawn_gauges(mut commands: Commands) {
    let label =
        |text: &str, size: f32, color: Color| (Text::new(text), TextFont::from_font_size(size), TextColor(color));
    let row = |name: &str, gauge: Gauge| {
        let track = Node { width: px(160), height: px(10), ..default() };
        let bar = (gauge, Node::default(), BackgroundColor(GREEN));
        (
            Node { align_items: AlignItems::Center, column_gap: px(10), ..default() },
            children![label(name, 17.0, GREY), (track, BackgroundColor(GREY.with_alpha(0.15)), children![bar])],
        )
    };
    let corner = Node {
        position_type: PositionType::Absolute,
        right: px(24),
        top: px(20),
        flex_direction: FlexDirection::Column,
        align_items: AlignItems::End,
        row_gap: px(4),
        ..default()
    };
    commands.spawn((
        corner,
        children![
            label("the fastest slew within its limits", 22.0, GREEN),
            row("angular speed", Gauge::AngularSpeed),
            row("torque", Gauge::Torque),
        ],
    ));
}

fn draw_targets(imager: Single<(&Imager, &ManifoldTrack, &Transform)>, tracks: Res<Assets<Track>>, mut gizmos: Gizmos) {
    let (imager, handle, transform) = *imager;
    let Some(track) = tracks.get(&handle.0) else { return };
    let targets = track.source().keys.iter().map(|key| track.sample(key.time));
    for ring in targets.filter_map(|pose| imager.footprint(pose.position, pose.rotation)) {
        gizmos.circle(ring, 0.14, Color::WHITE);
    }
    if let Some(ring) = imager.footprint(transform.translation, transform.rotation) {
        gizmos.line(transform.translation, ring.translation.into(), GREEN.with_alpha(0.6));
        gizmos.circle(ring, 0.08, GREEN);
    }
}

fn fill_gauges(
    imager: Single<(&ManifoldTrack, &Transform, &TrackKinematics), With<Imager>>,
    tracks: Res<Assets<Track>>,
    mut gauges: Query<(&Gauge, &mut Node)>,
) {
    let (handle, transform, rates) = *imager;
    let Some(track) = tracks.get(&handle.0) else { return };
    let in_body = rates.in_body_frame(transform.rotation.as_dquat());
    for (gauge, mut bar) in &mut gauges {
        let share = gauge.share(in_body, &track.source().limits).unwrap_or_default();
        bar.width = percent(100.0 * share as f32);
    }
}
