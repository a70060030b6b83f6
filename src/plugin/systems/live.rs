//! Moves every live track on, and writes what it shows.

use super::column::{Column, OfEntity, OfTable};
use super::crowd::{self, Crowd};
use super::events::EventQueue;
use super::placing::{Placing, in_frame, pick, present_pose};
use super::stepping::{Clocks, Timing};
use crate::plugin::bevy_version::OnRemove;
use crate::{AimAt, Channels, Crossfade, DPose, FloatingOrigin, Kinematics, LiveTrack, PrecisePose, RelativeTo};
use crate::{TrackChannels, TrackKinematics};
use bevy::ecs::change_detection::Tick;
use bevy::ecs::system::{NonSendMarker, SystemChangeTick};
use bevy::ecs::world::DeferredWorld;
use bevy::math::DVec3;
use bevy::prelude::*;
use std::slice::from_ref;

type Live = (
    (Entity, &'static mut LiveTrack, &'static mut Transform),
    (Option<&'static TrackChannels>, Option<&'static mut RelativeTo>),
    (Option<&'static mut PrecisePose>, Option<&'static mut TrackKinematics>),
    (Has<AimAt>, Has<ChildOf>, Timing),
);

struct Frame<'a> {
    seconds: f64,
    now: Tick,
    origin: &'a FloatingOrigin,
    events: &'a EventQueue,
}

/// The column of an option that the table lacks is empty.
struct Rows<'a> {
    entities: &'a [Entity],
    lives: &'a mut [LiveTrack],
    transforms: Column<'a, Transform>,
    masks: &'a [TrackChannels],
    relatives: Column<'a, RelativeTo>,
    precise: Column<'a, PrecisePose>,
    kinematics: Column<'a, TrackKinematics>,
    is_aimed: bool,
    is_child: bool,
}

pub(super) fn play(
    (_, ticks): (NonSendMarker, SystemChangeTick),
    clocks: Clocks,
    (origin, events): (Res<FloatingOrigin>, Res<EventQueue>),
    mut lives: Query<Live>,
) {
    let stepping = clocks.stepping();
    // A sender knows nothing of the game's pauses, and Bevy shortens the long frames of its virtual clock.
    let seconds = stepping.or_real(true);
    let frame = Frame { seconds, now: ticks.this_run(), origin: &origin, events: &events };
    // Expands to the rows of a table or of one entity, whose components are lent by `$lend`.
    macro_rules! rows {
        ($lend:ident, $item:expr, $entities:expr, $masks:expr) => {{
            let ((entities, lives, transforms), (masks, relatives), (precise, kinematics), (is_aimed, is_child, asked)) =
                $item;
            let play_all = |rows: Rows| {
                if stepping.seconds(asked).is_some() {
                    crowd::share(rows, |mut rows| rows.play(&frame));
                }
            };
            play_all(Rows {
                entities: $entities(&entities),
                lives: $lend::new(lives).column().values,
                transforms: $lend::new(transforms).column(),
                masks: masks.map($masks).unwrap_or_default(),
                relatives: $lend::new(relatives).column(),
                precise: $lend::new(precise).column(),
                kinematics: $lend::new(kinematics).column(),
                is_aimed,
                is_child,
            });
        }};
    }
    match lives.contiguous_iter_mut() {
        Ok(tables) => tables.for_each(|table| rows!(OfTable, table, Clone::clone, std::convert::identity)),
        // Once a disabling component is kept in a sparse set, a table may hold entities that must not play.
        Err(_) => lives.iter_mut().for_each(|item| rows!(OfEntity, item, from_ref, from_ref)),
    }
}

impl Rows<'_> {
    fn play(&mut self, frame: &Frame) {
        /// Rows ahead, so that their poses have come from memory by their turn.
        const LEAD: usize = 4;
        for row in 0..self.len() {
            if let Some(later) = self.lives.get(row + LEAD) {
                later.stream.prefetch_neighbour(LEAD * size_of::<LiveTrack>());
                later.stream.prefetch_poses(frame.seconds);
            }
            let stream = &mut self.lives[row].stream;
            let was_starved = stream.is_starved();
            stream.advance(frame.seconds);
            if stream.is_starved() != was_starved {
                frame.events.push_supply(self.entities[row], !was_starved);
            }
            if stream.time().is_some() {
                self.show(frame, row);
            }
        }
    }

    #[inline]
    fn show(&mut self, frame: &Frame, row: usize) {
        let stream = &self.lives[row].stream;
        let driven = stream.channels() & Placing::new(None, self.masks.get(row), self.is_aimed).allowed;
        let mut pose = stream.pose();
        let base = (row < self.relatives.values.len()).then(|| self.base(frame, row, pose));
        if let Some(base) = base {
            pose = in_frame::<f64>(base, pose.into()).pose();
        }
        if row < self.precise.values.len() {
            let pose = pick::<f64>(driven, pose.into(), self.present(frame, row).into()).pose();
            self.precise.set_pose(row, pose, frame.now);
        } else {
            let (shown, own) = (Transform::from(pose.as_pose()), self.transforms.values[row]);
            let transform = Transform {
                translation: if driven.position { shown.translation } else { own.translation },
                rotation: if driven.rotation { shown.rotation } else { own.rotation },
                scale: if driven.scale { shown.scale } else { own.scale },
            };
            if base.is_none() || transform.is_finite() {
                self.transforms.set(row, transform, frame.now);
            }
        }
        if row < self.kinematics.values.len() {
            self.write_rates(frame, row, driven, base);
        }
    }

    fn present(&self, frame: &Frame, row: usize) -> DPose {
        present_pose(&self.transforms.values[row], self.precise.values.get(row), self.is_child, frame.origin)
    }

    /// Where `RelativeTo` puts the sender's origin. The stream starts at the pose that it shows when the two first meet.
    fn base(&mut self, frame: &Frame, row: usize, shown: DPose) -> DPose {
        if self.relatives.values[row].pose.is_none() {
            let present = self.present(frame, row);
            self.relatives.values[row].take(present);
            (self.relatives.ticks[row], self.lives[row].first) = (frame.now, None);
        }
        self.relatives.values[row].frame(self.lives[row].first.get_or_insert_with(|| Box::new(shown)))
    }

    fn write_rates(&mut self, frame: &Frame, row: usize, driven: Channels, base: Option<DPose>) {
        let rates = self.lives[row].stream.kinematics();
        let mut rates = base.map_or(rates, |base| rates.in_body_frame(base.rotation.conjugate()));
        if !driven.position {
            (rates.velocity, rates.acceleration) = (DVec3::ZERO, DVec3::ZERO);
        }
        if !driven.rotation {
            // Aiming comes later, and needs the last frame's.
            let kept = if self.is_aimed { self.kinematics.values[row].0 } else { Kinematics::default() };
            (rates.angular_velocity, rates.angular_acceleration) = (kept.angular_velocity, kept.angular_acceleration);
        }
        let is_finite = (rates.velocity + rates.angular_velocity).is_finite();
        self.kinematics.set(row, TrackKinematics(if is_finite { rates } else { default() }), frame.now);
    }
}

impl Crowd for Rows<'_> {
    fn len(&self) -> usize {
        self.entities.len()
    }

    fn split_off(&mut self, count: usize) -> Option<Self> {
        let front = ..count.min(self.len());
        Some(Self {
            entities: self.entities.split_off(front).filter(|front| !front.is_empty())?,
            lives: self.lives.split_off_mut(front)?,
            transforms: self.transforms.split_off(front),
            masks: self.masks.split_off(front).unwrap_or_default(),
            relatives: self.relatives.split_off(front),
            precise: self.precise.split_off(front),
            kinematics: self.kinematics.split_off(front),
            ..*self
        })
    }
}

/// An entity must not keep its last rates, unless a fade is about to start from them.
pub(super) fn come_to_rest(removed: OnRemove<LiveTrack>, mut world: DeferredWorld) {
    if world.get::<Crossfade>(removed.entity).is_none()
        && let Some(mut kinematics) = world.get_mut::<TrackKinematics>(removed.entity)
    {
        kinematics.set_if_neq(default());
    }
}
