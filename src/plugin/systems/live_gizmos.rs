//! Draws the poses that a live track has at hand, and its playhead.

use super::drawn::to_drawn;
use crate::{DPose, FloatingOrigin, LiveTrack, PrecisePose, RelativeTo, ShowTrackGizmo, TrackGizmoConfigGroup};
use bevy::math::DVec3;
use bevy::prelude::*;

type Drawn = (
    (&'static LiveTrack, &'static Transform),
    (Option<&'static ChildOf>, Option<&'static RelativeTo>),
    (Has<PrecisePose>, Has<ShowTrackGizmo>),
);

pub(super) fn draw(
    origin: Res<FloatingOrigin>,
    (all, marked): (Query<Drawn>, Query<Drawn, With<ShowTrackGizmo>>),
    parents: Query<&GlobalTransform>,
    mut gizmos: Gizmos<TrackGizmoConfigGroup>,
) {
    let (config, is_enabled) = (gizmos.config_ext, gizmos.config.enabled);
    let unmarked = config.draw_all.then(|| all.iter().filter(|(.., (_, is_marked))| !is_marked));
    let entities = marked.iter().chain(unmarked.into_iter().flatten()).take_while(|_| is_enabled);
    for ((live, transform), (parent, relative), (is_precise, _)) in entities {
        if live.time().is_none() {
            continue;
        }
        let frame = relative.zip(live.first.as_ref()).map_or_else(DPose::default, |(to, first)| to.frame(first));
        let parent = parent.and_then(|parent| parents.get(parent.parent()).ok());
        let space = to_drawn(frame, parent, is_precise.then_some(&origin));
        let parent = parent.copied().unwrap_or_default();
        let in_world = |position: DVec3| space.transform_point3(position).as_vec3();
        let size = config.axes_length.unwrap_or(0.5) * parent.scale().abs().max_element();
        let points = || {
            let coloured = |(position, is_ahead)| {
                (in_world(position), if is_ahead { config.fast_color } else { config.slow_color })
            };
            live.stream.positions().map(coloured)
        };
        gizmos.linestrip_gradient(points().take(config.max_points));
        for (point, color) in points().take(config.max_keys) {
            gizmos.cross(point, 0.1 * size, color);
        }
        let playhead = parent * *transform;
        let color = if live.is_starved() { config.marker_color } else { Color::WHITE };
        gizmos.sphere(Isometry3d::new(playhead.translation(), playhead.rotation()), 0.2 * size, color);
        gizmos.arrow(playhead.translation(), playhead.translation() + playhead.forward() * 2.0 * size, color);
    }
}
