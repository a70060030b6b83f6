//! Has the physics step make each body's stride.

use crate::KinematicTrack;
use crate::plugin::bevy_version::OnRemove;
use crate::plugin::components::kinematic::{Stride, Trail};
use crate::space::quaternion::turn_between;
use avian3d::prelude::{AngularVelocity, ComputedCenterOfMass, LinearVelocity, Position, RigidBody, RigidBodyDisabled};
use avian3d::prelude::{Rotation, SleepTimer, Sleeping, WakeBody};
use bevy::ecs::query::QueryData;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use bevy_transform_interpolation::{RotationEasingState, TranslationEasingState};

#[derive(QueryData)]
#[query_data(mutable)]
pub(super) struct Body {
    entity: Entity,
    kind: &'static RigidBody,
    position: &'static mut Position,
    rotation: &'static mut Rotation,
    linear: &'static mut LinearVelocity,
    angular: &'static mut AngularVelocity,
    centre: &'static ComputedCenterOfMass,
    timer: Option<&'static mut SleepTimer>,
    is_sleeping: Has<Sleeping>,
}

type Hierarchy<'w, 's> = Query<'w, 's, (&'static Transform, Option<&'static mut Stride>, Option<&'static ChildOf>)>;

/// Puts each body at the start of its stride, with the velocities that take it to the end.
pub(super) fn set_off(
    time: Res<Time>,
    mut bodies: Query<Body, (With<KinematicTrack>, Without<RigidBodyDisabled>)>,
    mut hierarchy: Hierarchy,
    mut commands: Commands,
) {
    for mut body in &mut bodies {
        let [start, end] = in_world(&hierarchy, body.entity);
        let Ok((&local, Some(mut stride), _)) = hierarchy.get_mut(body.entity) else { continue };
        if !stride.is_driven {
            // Unless the game has taken over, a body that has lost its track stops.
            let last = std::mem::take(&mut stride.velocities);
            if body.kind.is_kinematic() && last == [body.linear.0, body.angular.0] {
                body.set_velocities(default());
            }
            continue;
        }
        // Avian turns a body about its centre of mass, and it is that which has the linear velocity.
        let shift =
            end.translation - start.translation + (end.rotation * body.centre.0 - start.rotation * body.centre.0);
        let turn = turn_between(start.rotation.as_dquat(), end.rotation.as_dquat(), None).as_vec3();
        let velocities = [shift, turn].map(|change| change / time.delta_secs());
        let is_sound = start.is_finite() && velocities.iter().all(|velocity| velocity.is_finite());
        stride.velocities = if is_sound && start != end { velocities } else { default() };
        body.set_velocities(stride.velocities);
        if (std::mem::take(&mut stride.has_moved) || start != end) && is_sound {
            (body.position.0, body.rotation.0) = (start.translation, start.rotation.normalize());
            stride.arrival = Some(local);
            body.keep_awake(&mut commands);
        }
    }
}

/// Where an entity's stride starts and ends, with those of the bodies that it hangs from.
fn in_world(hierarchy: &Hierarchy, entity: Entity) -> [Transform; 2] {
    let ([mut start, mut end], mut next) = ([Transform::IDENTITY; 2], Some(entity));
    while let Some((&local, stride, parent)) = next.and_then(|entity| hierarchy.get(entity).ok()) {
        start = stride.map_or(local, |stride| stride.start(local)) * start;
        end = local * end;
        next = parent.map(ChildOf::parent);
    }
    [start, end]
}

impl BodyItem<'_, '_> {
    fn set_velocities(&mut self, [linear, angular]: [Vec3; 2]) {
        self.linear.set_if_neq(LinearVelocity(linear));
        self.angular.set_if_neq(AngularVelocity(angular));
    }

    /// Avian would put a slow body to sleep, and wake a fast one a step late.
    fn keep_awake(&mut self, commands: &mut Commands) {
        if let Some(timer) = &mut self.timer {
            timer.0 = 0.0;
        }
        if self.is_sleeping {
            commands.queue_silenced(WakeBody(self.entity));
        }
    }
}

impl Stride {
    fn start(&self, end: Transform) -> Transform {
        let rotation = Quat::from_scaled_axis(-self.turn) * end.rotation;
        Transform { translation: end.translation - self.shift, rotation, ..end }
    }
}

type Easing = (Option<&'static mut TranslationEasingState>, Option<&'static mut RotationEasingState>);

/// Takes the rounding of the physics step out of `Transform`, and keeps interpolation from sweeping across a jump.
pub(super) fn arrive(mut bodies: Query<(&mut Stride, &mut Transform, Easing)>) {
    for (mut stride, mut transform, (translation, rotation)) in &mut bodies {
        let Stride { has_moved, velocities, .. } = *stride;
        let stride = std::mem::replace(&mut *stride, Stride { has_moved, velocities, ..default() });
        let Some(end) = stride.arrival else { continue };
        transform.set_if_neq(Transform { scale: transform.scale, ..end });
        let start = stride.start(end);
        if let Some(mut easing) = translation {
            easing.start = easing.start.and(Some(start.translation));
        }
        if let Some(mut easing) = rotation {
            easing.start = easing.start.and(Some(start.rotation));
        }
    }
}

/// A kinematic body would keep its last velocities for ever. A dynamic one is thrown with them.
pub(super) fn let_go(removed: OnRemove<KinematicTrack>, mut world: DeferredWorld) {
    let Ok(mut body) = world.get_entity_mut(removed.entity) else { return };
    if let Some(mut trail) = body.get_mut::<Trail>() {
        *trail = default();
    }
    let Some(stride) = body.get_mut::<Stride>().map(|mut stride| std::mem::take(&mut *stride)) else { return };
    if body.get::<RigidBody>().is_some_and(RigidBody::is_kinematic) {
        if let Some(mut linear) = body.get_mut::<LinearVelocity>().filter(|linear| linear.0 == stride.velocities[0]) {
            linear.0 = Vec3::ZERO;
        }
        if let Some(mut spin) = body.get_mut::<AngularVelocity>().filter(|spin| spin.0 == stride.velocities[1]) {
            spin.0 = Vec3::ZERO;
        }
    }
}
