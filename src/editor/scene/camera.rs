//! Looks through the game's own camera, so that the level is seen as the game draws it.
//!
//! Only its `GlobalTransform` and lens are changed, from just before they are used until the next frame begins.
//! So the game never sees a difference, and its camera may be the very entity that plays the track.

use crate::editor::session::Session;
use crate::track::lens::lens_angle;
use crate::{FloatingOrigin, Playback};
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use std::f32::consts::FRAC_PI_4;

#[derive(Resource, Default)]
pub(in crate::editor) struct Borrowed {
    pub camera: Option<Entity>,
    place: Option<GlobalTransform>,
    lens: Option<Projection>,
    /// The entity that is looked out of, which would be in the way.
    hidden: Option<(Entity, Visibility)>,
}

/// What the user sees through.
pub(in crate::editor) struct View {
    pub camera: Camera,
    pub place: GlobalTransform,
}

impl View {
    pub fn of(world: &World, session: &Session) -> Option<Self> {
        let camera = world.get::<Camera>(world.resource::<Borrowed>().camera?)?.clone();
        Some(Self { camera, place: session.eye.place(world.resource()) })
    }

    /// In logical pixels of the window.
    pub fn pixel(&self, point: Vec3) -> Option<Vec2> {
        self.camera.world_to_viewport(&self.place, point).ok()
    }

    pub fn ray(&self, pixel: Vec2) -> Option<Ray3d> {
        self.camera.viewport_to_world(&self.place, pixel).ok()
    }
}

/// The first active 3D camera that draws to a window.
pub(in crate::editor) fn find(world: &mut World) -> Option<Entity> {
    let mut cameras = world.query_filtered::<(Entity, &Camera, &RenderTarget), With<Camera3d>>();
    let on_screen =
        cameras.iter(world).filter(|(_, camera, target)| camera.is_active && matches!(target, RenderTarget::Window(_)));
    on_screen.min_by_key(|(entity, camera, _)| (camera.order, entity.index())).map(|(entity, ..)| entity)
}

pub(in crate::editor) fn set_lens(
    session: Res<Session>,
    mut borrowed: ResMut<Borrowed>,
    mut lenses: Query<&mut Projection>,
    mut players: Query<(&Playback, Option<&mut Visibility>)>,
) {
    let riding = session.entity.zip(session.track()).filter(|_| session.is_through_camera);
    if riding.is_some_and(|(entity, _)| Some(entity) == borrowed.camera) {
        return;
    }
    let mut degrees = None;
    if let Some((entity, track)) = riding
        && let Ok((playback, visibility)) = players.get_mut(entity)
    {
        degrees = track.value("fov", playback.time());
        borrowed.hidden = visibility.map(|mut shown| (entity, std::mem::replace(&mut *shown, Visibility::Hidden)));
    }
    let Some(mut lens) = borrowed.camera.and_then(|camera| lenses.get_mut(camera).ok()) else { return };
    borrowed.lens = Some(lens.clone());
    if let Projection::Perspective(lens) = &mut *lens {
        lens.fov = degrees.map_or(FRAC_PI_4, |degrees| lens_angle(degrees) as f32);
        if session.is_alone {
            (lens.near, lens.far) = (1e-3 * session.eye.radius, 1e3 * session.eye.radius);
            lens.near_clip_plane = Vec4::new(0.0, 0.0, -1.0, -lens.near);
        }
    }
}

/// After looking through the track's own camera, the eye stays where that was.
pub(in crate::editor) fn set_place(
    (mut session, origin): (ResMut<Session>, Res<FloatingOrigin>),
    mut borrowed: ResMut<Borrowed>,
    mut places: Query<&mut GlobalTransform>,
) {
    let ridden = session.entity.filter(|_| session.is_through_camera && session.track().is_some());
    if let Some(place) = ridden.and_then(|entity| places.get(entity).ok()) {
        session.eye.go_to(place, &origin);
    }
    if let Some(mut place) = borrowed.camera.and_then(|camera| places.get_mut(camera).ok()) {
        borrowed.place = Some(std::mem::replace(&mut *place, session.eye.place(&origin)));
    }
}

pub(in crate::editor) fn give_back(
    mut borrowed: ResMut<Borrowed>,
    mut cameras: Query<(&mut GlobalTransform, &mut Projection, &Camera)>,
    mut visibilities: Query<&mut Visibility>,
) {
    let (place, lens, hidden) = (borrowed.place.take(), borrowed.lens.take(), borrowed.hidden.take());
    if let Some((mut own_place, mut own_lens, camera)) = borrowed.camera.and_then(|camera| cameras.get_mut(camera).ok())
    {
        *own_place = place.unwrap_or(*own_place);
        if let Some(lens) = lens {
            *own_lens = lens;
            // The window may have changed its shape meanwhile.
            if let Some(size) = camera.logical_viewport_size().filter(|size| size.min_element() > 0.0) {
                own_lens.update(size.x, size.y);
            }
        }
    }
    if let Some((mut visibility, before)) =
        hidden.and_then(|(entity, before)| Some((visibilities.get_mut(entity).ok()?, before)))
    {
        *visibility = before;
    }
}
