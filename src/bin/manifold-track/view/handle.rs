//! Picking a key with the mouse, and dragging it with Bevy's transform gizmo.

use super::actions::{Action, perform};
use super::session::{Eye, Player, Session};
use bevy::picking::hover::HoverMap;
use bevy::prelude::*;
use bevy_manifold_track::prelude::*;

/// Pixels from a key within which a click picks it.
const PICKING_REACH: f32 = 14.0;
/// A track with more keys is fitted again when a drag ends, not while it goes on.
const MOST_KEYS_LIVE: usize = 400;

/// Stands on the selected key, for the gizmo to move.
#[derive(Component)]
struct KeyHandle;

pub fn plugin(app: &mut App) {
    app.world_mut().spawn((KeyHandle, Transform::default()));
    app.add_plugins(TransformGizmoPlugin)
        .insert_resource(TransformGizmoSettings { axis_hit_distance: 16.0, confine_cursor: false, ..default() })
        .add_systems(Update, (pick.before(perform), follow.after(perform)));
}

fn pick(
    (session, origin, gizmo): (Res<Session>, Res<FloatingOrigin>, Res<TransformGizmoState>),
    (buttons, hovered): (Res<ButtonInput<MouseButton>>, Res<HoverMap>),
    nodes: Query<(), With<Node>>,
    window: Single<&Window>,
    eye: Single<(&Camera, &GlobalTransform), With<Eye>>,
    mut actions: MessageWriter<Action>,
) {
    let is_taken = gizmo.hovered_axis.is_some()
        || gizmo.active
        || hovered.values().flat_map(|hits| hits.keys()).any(|&hit| nodes.contains(hit));
    let Some(cursor) = window
        .cursor_position()
        .filter(|_| buttons.just_pressed(MouseButton::Left) && !is_taken && !session.is_through_camera)
    else {
        return;
    };
    let (camera, viewpoint) = *eye;
    let reach = |index: usize| {
        let (_, pose) = session.document.key_pose(index)?;
        let position = (pose.position - origin.0).as_vec3();
        Some((camera.world_to_viewport(viewpoint, position).ok()?.distance(cursor), index))
    };
    let nearest = (0..session.document.source().keys.len()).filter_map(reach).min_by(|a, b| a.0.total_cmp(&b.0));
    actions.write(match nearest {
        Some((pixels, index)) if pixels < PICKING_REACH => Action::Select(index),
        _ => Action::Cancel,
    });
}

#[derive(Default)]
struct Drag {
    /// Where the handle was when the document last agreed with it.
    applied: Transform,
    has_edited: bool,
}

fn follow(
    (mut session, origin): (ResMut<Session>, Res<FloatingOrigin>),
    (gizmo, tool): (Res<TransformGizmoState>, Res<TransformGizmoSettings>),
    handle: Single<(Entity, &mut Transform, Has<TransformGizmoFocus>), With<KeyHandle>>,
    mut playback: Single<&mut Playback, With<Player>>,
    mut drag: Local<Drag>,
    mut commands: Commands,
) {
    let (entity, mut transform, has_focus) = handle.into_inner();
    let selected = session.selected.filter(|_| !session.is_through_camera);
    match (selected.is_some(), has_focus) {
        (true, false) => _ = commands.entity(entity).insert(TransformGizmoFocus),
        (false, true) => _ = commands.entity(entity).remove::<TransformGizmoFocus>(),
        _ => {}
    }
    let Some(index) = selected else { return };
    if *transform != drag.applied
        && has_focus
        && (!gizmo.active || session.document.source().keys.len() <= MOST_KEYS_LIVE)
    {
        let was_on_key = session.time_of_selected().is_some_and(|time| (time - playback.time()).abs() < 1e-6);
        let edited = match tool.mode {
            TransformGizmoMode::Rotate => {
                session.document.turn_key(index, transform.rotation.as_dquat().normalize(), drag.has_edited)
            }
            _ => session.document.move_key(index, transform.translation.as_dvec3() + origin.0, drag.has_edited),
        };
        *drag = Drag { applied: *transform, has_edited: drag.has_edited || edited.is_ok() };
        session.notice = edited.map(|()| String::new());
        session.refresh();
        // Moving a waypoint changes when it is reached.
        if let Some(time) = session.time_of_selected().filter(|_| was_on_key) {
            playback.seek(time);
        }
    }
    if let Some((_, pose)) = session.document.key_pose(index).filter(|_| !gizmo.active) {
        *transform =
            Transform::from_translation((pose.position - origin.0).as_vec3()).with_rotation(pose.rotation.as_quat());
        *drag = Drag { applied: *transform, has_edited: false };
    }
}
