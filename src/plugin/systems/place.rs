//! Moves the floating origin, and derives each precise entity's `Transform`.

use crate::plugin::components::precise::{Placed, Shifted};
use crate::{DPose, FloatingOrigin, FloatingOriginAnchor, ManifoldTrack, PrecisePose};
use bevy::ecs::change_detection::Tick;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemChangeTick;
use bevy::math::DVec3;
use bevy::prelude::*;

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Body {
    precise: &'static mut PrecisePose,
    placed: &'static mut Placed,
    transform: &'static mut Transform,
    is_anchor: Has<FloatingOriginAnchor>,
    is_child: Has<ChildOf>,
    has_track: Has<ManifoldTrack>,
}

pub(super) fn place(ticks: SystemChangeTick, mut origin: ResMut<FloatingOrigin>, mut bodies: Query<Body>) {
    let mut anchor = None;
    for mut body in &mut bodies {
        body.take_from_transform(origin.0, ticks.this_run());
        if body.is_anchor {
            anchor = anchor.or(body.precise.get().filter(|pose| pose.position.is_finite()));
        }
    }
    if let Some(anchor) = anchor {
        origin.set_if_neq(FloatingOrigin(anchor.position));
    }
    for mut body in &mut bodies {
        body.place(origin.0, ticks.this_run());
    }
}

impl BodyItem<'_, '_> {
    fn shift(&self, origin: DVec3) -> DVec3 {
        if self.is_child { DVec3::ZERO } else { origin }
    }

    /// The last placing, unless the pose has changed since.
    fn still_placed(&self, now: Tick) -> Option<Shifted> {
        self.placed.0.filter(|last| !self.precise.last_changed().is_newer_than(last.tick, now))
    }

    /// Fills in what only `Transform` knows: the parts of a pose that were not given, or where the
    /// game has moved the anchor.
    fn take_from_transform(&mut self, origin: DVec3, now: Tick) {
        let Transform { translation, rotation, scale } = *self.transform;
        // Not normalised, so that the way back to `Transform` changes nothing.
        let own = DPose { position: translation.into(), rotation: rotation.as_dquat(), scale: scale.into() };
        let was_moved = |pose: DPose, last: Shifted| {
            pose.position == last.position && translation != (last.position - last.shift).as_vec3()
        };
        let pose = match (self.precise.get(), self.placed.0) {
            (None, _) if !self.has_track => DPose { position: self.shift(origin) + own.position, ..own },
            (Some(pose), _) if self.precise.is_only_position() => DPose { position: pose.position, ..own },
            (Some(pose), Some(last)) if self.is_anchor && was_moved(pose, last) => {
                let newest = if self.still_placed(now).is_some() { own } else { pose };
                DPose { position: last.shift + own.position, ..newest }
            }
            _ => return,
        };
        if self.transform.is_finite() {
            *self.precise = PrecisePose::new(pose);
        }
    }

    fn place(&mut self, origin: DVec3, now: Tick) {
        let Some(pose) = self.precise.get() else { return };
        let (shift, last) = (self.shift(origin), self.still_placed(now));
        self.placed.0 = Some(Shifted { position: pose.position, shift, tick: now });
        self.precise.bypass_change_detection().mark_placed();
        let position = pose.position - shift;
        let placed = match last {
            None => DPose { position, ..pose }.as_pose().into(),
            Some(last) if last.shift != shift => self.transform.with_translation(position.as_vec3()),
            Some(_) => return,
        };
        if Transform::is_finite(&placed) {
            self.transform.set_if_neq(placed);
        }
    }
}
