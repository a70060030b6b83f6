//! Draws tracks with Bevy's gizmos.

use super::drawn::to_drawn;
use crate::{DPose, FloatingOrigin, ManifoldTrack, Playback, PrecisePose, RelativeTo, Track};
use crate::{ShowTrackGizmo, TrackGizmoConfigGroup};
use bevy::math::{DAffine3, DVec3};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

/// What is drawn of a track, sampled once.
struct Sketch {
    /// A cut starts a new strip.
    strips: Vec<Vec<Point>>,
    keys: Vec<DPose>,
    /// Each with its index in the track.
    markers: Vec<(usize, DPose)>,
    size: f32,
    is_used: bool,
}

struct Point {
    position: DVec3,
    /// In a sketch, from 0 for the least to 1 for the greatest.
    speed: f32,
}

fn evenly(count: usize, most: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(most);
    (0..taken).map(move |i| i * (count - 1) / (taken - 1).max(1))
}

/// A time at which the path is sampled.
struct Station {
    time: f64,
    is_cut: bool,
}

/// Even times and those of the keys, in order.
fn stations(track: &Track, most: usize) -> Vec<Station> {
    let keys = &track.source().keys;
    let (first, last) = track.key_range().into_inner();
    let steps = (most / 2).min(64 * keys.len().max(8)).max(1);
    let mut stations = Vec::new();
    for step in 0..=steps {
        let time = first + (last - first) * step as f64 / steps as f64;
        stations.push(Station { time: time.min(last.next_down()).max(first), is_cut: false });
    }
    for key in evenly(keys.len(), most / 2).map(|i| &keys[i]) {
        let time = track.playback_time(key.time);
        let time = if time > last { time - (last - first) } else { time };
        stations.push(Station { time, is_cut: key.cut && key.position.is_some() });
    }
    stations.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.is_cut.cmp(&a.is_cut)));
    stations
}

impl Sketch {
    fn new(track: &Track, config: &TrackGizmoConfigGroup) -> Self {
        let keys = &track.source().keys;
        let point = |&Station { time, .. }: &Station| Point {
            position: track.exact(time).position,
            speed: track.kinematics(time).velocity.length() as f32,
        };
        let mut strips: Vec<Vec<Point>> = stations(track, config.max_points)
            .chunk_by(|_, next| !next.is_cut)
            .map(|strip| strip.iter().map(point).collect())
            .collect();
        let points = || strips.iter().flatten();
        let extent = points().fold(DVec3::MIN, |high, point| high.max(point.position))
            - points().fold(DVec3::MAX, |low, point| low.min(point.position));
        let fastest = points().map(|point| point.speed).fold(f32::MIN_POSITIVE, f32::max);
        // A steady speed keeps one colour, where stretching its range would show only noise.
        let slowest = points().map(|point| point.speed).fold(0.8 * fastest, f32::min);
        strips.iter_mut().flatten().for_each(|point| point.speed = (point.speed - slowest) / (fastest - slowest));
        let crowding = if keys.len() > 40 { 0.4 } else { 1.0 };
        Self {
            strips,
            keys: evenly(keys.len(), config.max_keys).map(|i| track.exact(track.playback_time(keys[i].time))).collect(),
            markers: evenly(track.markers().len(), config.max_keys)
                .map(|i| (i, track.exact(track.markers()[i].time)))
                .collect(),
            size: config.axes_length.unwrap_or(if extent == DVec3::ZERO {
                0.5
            } else {
                0.035 * crowding * extent.length() as f32
            }),
            is_used: true,
        }
    }
}

#[derive(Default)]
struct Sketches {
    /// By the revision of their tracks, which many entities may share.
    by_revision: HashMap<u32, Sketch>,
    drawn_with: Option<TrackGizmoConfigGroup>,
}

/// Gizmos need Bevy's own plugin for them, which a headless app lacks.
pub(in crate::plugin) fn add(app: &mut App) {
    if app.is_plugin_added::<bevy::gizmos::GizmoPlugin>() {
        app.init_gizmo_group::<TrackGizmoConfigGroup>()
            .register_type::<ShowTrackGizmo>()
            .add_systems(PostUpdate, (draw, super::live_gizmos::draw).after(TransformSystems::Propagate));
    }
}

type Drawn = (
    &'static ManifoldTrack,
    &'static Playback,
    &'static Transform,
    Option<&'static ChildOf>,
    Option<&'static RelativeTo>,
    Has<PrecisePose>,
);

fn draw(
    (tracks, origin): (Res<Assets<Track>>, Res<FloatingOrigin>),
    (marked, unmarked): (Query<Drawn, With<ShowTrackGizmo>>, Query<Drawn, Without<ShowTrackGizmo>>),
    parents: Query<&GlobalTransform>,
    mut sketches: Local<Sketches>,
    mut gizmos: Gizmos<TrackGizmoConfigGroup>,
) {
    let config = gizmos.config_ext;
    if sketches.drawn_with.as_ref() != Some(config) {
        *sketches = Sketches { by_revision: default(), drawn_with: Some(config.clone()) };
    }
    sketches.by_revision.retain(|_, sketch| std::mem::take(&mut sketch.is_used));
    let is_enabled = gizmos.config.enabled;
    let entities =
        marked.iter().chain(config.draw_all.then(|| unmarked.iter()).into_iter().flatten()).take_while(|_| is_enabled);
    for (handle, playback, transform, parent, relative, is_precise) in entities {
        let Some(track) = tracks.get(&handle.0) else { continue };
        let sketch = sketches.by_revision.entry(track.0.revision).or_insert_with(|| Sketch::new(track, config));
        sketch.is_used = true;
        let frame = relative.map_or_else(DPose::default, |relative| relative.frame(&track.0.first_pose));
        let parent = parent.and_then(|parent| parents.get(parent.parent()).ok());
        let space = to_drawn(frame, parent, is_precise.then_some(&origin));
        let parent = parent.copied().unwrap_or_default();
        let placed = |pose: &DPose| {
            if track.channels().position {
                (space * DAffine3::from_rotation_translation(pose.rotation, pose.position)).as_affine3a().into()
            } else {
                let rotation = (frame.rotation * pose.rotation).as_quat();
                parent * Transform::from_translation(transform.translation).with_rotation(rotation)
            }
        };

        let [slow, fast] = [config.slow_color, config.fast_color].map(Oklaba::from);
        for strip in sketch.strips.iter().filter(|_| track.channels().position) {
            gizmos.linestrip_gradient(strip.iter().map(|&Point { position, speed }| {
                (space.transform_point3(position).as_vec3(), slow.mix(&fast, speed))
            }));
        }
        for key in sketch.keys.iter().map(placed) {
            for (axis, color) in [(Vec3::X, (1.0, 0.25, 0.25)), (Vec3::Y, (0.3, 0.9, 0.3)), (Vec3::Z, (0.35, 0.5, 1.0))]
            {
                gizmos.line(
                    key.translation(),
                    key.transform_point(axis * sketch.size),
                    Color::srgb(color.0, color.1, color.2),
                );
            }
        }
        let size = sketch.size * parent.scale().abs().max_element();
        for (index, pose) in &sketch.markers {
            let foot = placed(pose).translation();
            gizmos.line(foot, foot + Vec3::Y * 1.6 * size, config.marker_color);
            gizmos.text(
                foot + Vec3::Y * 1.7 * size,
                &track.markers()[*index].name,
                0.5 * size,
                Vec2::new(0.0, -0.5),
                config.marker_color,
            );
        }
        let playhead = placed(&track.0.motion.at(playback.time().clamp(track.start(), track.end())).pose());
        gizmos.sphere(Isometry3d::new(playhead.translation(), playhead.rotation()), 0.2 * size, Color::WHITE);
        gizmos.arrow(playhead.translation(), playhead.transform_point(Vec3::NEG_Z * 2.0 * sketch.size), Color::WHITE);
    }
}
