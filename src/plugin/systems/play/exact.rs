//! What the baked pieces are too coarse for: precise poses, and rates.

use super::frame::Frame;
use super::rows::Rows;
use crate::plugin::bevy_version::OnRemove;
use crate::plugin::components::fading::Fading;
use crate::plugin::systems::placing::{pick, present_pose};
use crate::track::Compiled;
use crate::{Kinematics, ManifoldTrack, Playback, Track, TrackKinematics};
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;

#[inline]
pub(super) fn write_poses(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, track) in tracks.iter().enumerate().take(rows.precise.values.len()) {
        if let Some(track) = track.filter(|_| !rows.playbacks[row].shown.is_resting) {
            write_pose(frame, rows, row, &track.0);
        }
    }
}

fn write_pose(frame: &Frame, rows: &mut Rows, row: usize, track: &Compiled) {
    let placing = rows.placing(row);
    let (pose, channels) = match rows.fades.get(row).and_then(Fading::running) {
        Some(fade) => (fade.moving(placing).pose().into(), fade.channels),
        None => (placing.pose(track, rows.playbacks[row].time(), default()), track.channels),
    };
    let precise = rows.precise.values[row];
    let present = present_pose(&rows.transforms.values[row], Some(&precise), rows.is_child, frame.origin);
    let pose = pick(channels & placing.allowed, pose, present.into()).pose();
    rows.precise.set_pose(row, pose, frame.now);
}

#[inline]
pub(super) fn write_rates(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, track) in tracks.iter().enumerate().take(rows.kinematics.values.len()) {
        let mut rates = track.map(|track| rates(rows, row, &track.0)).unwrap_or_default();
        if rows.is_aimed {
            // Aiming comes later, and needs the last frame's.
            let last = &rows.kinematics.values[row];
            rates.angular_velocity = last.angular_velocity;
            rates.angular_acceleration = last.angular_acceleration;
        }
        let sum = rates.velocity + rates.acceleration + rates.angular_velocity + rates.angular_acceleration;
        rows.kinematics.set(row, TrackKinematics(if sum.is_finite() { rates } else { default() }), frame.now);
    }
}

fn rates(rows: &Rows, row: usize, track: &Compiled) -> Kinematics {
    let playback = &rows.playbacks[row];
    match rows.fades.get(row).and_then(Fading::running) {
        Some(_) if playback.halts_fade() => default(),
        Some(fade) => fade.moving(rows.placing(row)).kinematics(),
        None => match rows.guided {
            Some(guided) => guided.rates,
            None if rows.rate(row) == 0.0 => default(),
            None => rows.placing(row).kinematics(track, playback.time(), rows.rate(row)),
        },
    }
}

/// An entity that no longer plays must not keep its last rates, which a later fade would start from.
pub(in crate::plugin::systems) fn come_to_rest(removed: OnRemove<(ManifoldTrack, Playback)>, mut world: DeferredWorld) {
    if let Some(mut kinematics) = world.get_mut::<TrackKinematics>(removed.entity) {
        kinematics.set_if_neq(default());
    }
}
