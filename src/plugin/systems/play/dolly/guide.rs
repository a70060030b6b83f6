//! Sets a dolly's playhead, and plays the entity from there like any other.

use super::rail::Rail;
use crate::Dolly;
use crate::plugin::components::dolly::Ride;
use crate::plugin::components::fading::{Fading, Playhead};
use crate::plugin::systems::placing::Placing;
use crate::plugin::systems::play::batch;
use crate::plugin::systems::play::frame::Frame;
use crate::plugin::systems::play::rows::{Guided, Rows};
use bevy::math::DVec3;

/// `rows` has one row, and `target` is in its parent's frame.
pub(super) fn play(frame: &Frame, mut rows: Rows, dolly: &mut Dolly, target: Option<DVec3>) {
    let track = frame.tracks.get(&rows.handles[0].0);
    batch::notice_options(frame, &mut rows, &[track]);
    dolly.ride.0 = track.and_then(Rail::new).and_then(|rail| ride(frame, &mut rows, rail, dolly, target));
    let mut guided = Guided::default();
    if let Some((ride, track)) = dolly.ride.0.as_mut().zip(track) {
        rows.playbacks[0].guide_to(ride.time);
        guided = ride.motion(track, rows.placing(0));
        ride.rates = guided.rates;
    }
    batch::play(frame, Rows { guided: Some(&guided), ..rows });
}

/// The dolly's state after this frame, once it has had a target to be placed by.
fn ride(frame: &Frame, rows: &mut Rows, rail: Rail, dolly: &Dolly, target: Option<DVec3>) -> Option<Ride> {
    let track = &rail.track.0;
    let target = target.map(|point| match rows.relatives.values.first() {
        Some(relative) => {
            let axes = relative.frame(&track.first_pose);
            axes.rotation.conjugate() * (point - axes.position)
        }
        None => point,
    });
    let target = target.filter(|point| point.length_squared().is_finite());
    let Some(mut ride) = dolly.ride.0.filter(|ride| ride.revision == track.revision) else {
        let ride = Ride::begin(rail, dolly, target?);
        redirect_fade(rows, Playhead { track: rail.track.clone(), time: ride.time, rate: 0.0 });
        return Some(ride);
    };
    if rows.playbacks[0].is_paused() {
        ride.halt();
    } else {
        let entity = rows.entities[0];
        let before = ride;
        ride.advance(rail, dolly, target, frame.seconds, &mut |passed| frame.events.push(entity, track, passed));
        // Only now is its speed known, which a fade must not add to the one that it carries on.
        if before.goal_speed.is_none() {
            let rate = ride.motion(rail.track, rows.placing(0)).rate;
            redirect_fade(rows, Playhead { track: rail.track.clone(), time: before.time, rate });
        }
    }
    Some(ride)
}

/// A fade begins before the dolly knows where on the new track it will be.
fn redirect_fade(rows: &mut Rows, goal: Playhead) {
    let placing = Placing::new(rows.relatives.values.first(), rows.masks.first(), rows.is_aimed);
    if let Some(fade) = rows.fades.first_mut().and_then(Fading::running_mut).filter(|fade| !fade.is_over()) {
        fade.redirect(goal, placing);
    }
}
