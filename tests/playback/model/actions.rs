//! The things that a game may do, and how often the test does each.

use super::clock::{Clock, Mode};
use super::fade::Anchor;
use super::library::{SLOTS, TRACKS};
use bevy::math::{DQuat, DVec3};
use bevy_manifold_track::{Channels, DPose};
use proptest::prelude::*;
use proptest::{option, sample::select};

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Frame(f64),
    /// Puts a track of the library under a handle, or removes the asset.
    Reload {
        slot: usize,
        track: Option<usize>,
    },
    ShiftOrigin(DVec3),
    /// Replaces the second entity by a clone of the first, or the other way round.
    Clone(usize),
    Edit(usize, Edit),
}

/// Where it holds an `Option`, `None` removes the component.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Track(Option<usize>),
    Playback(Option<Clock>),
    Relative(Option<Anchor>),
    Mask(Option<Channels>),
    Precise(Option<DPose>),
    Kinematics(bool),
    Disabled(bool),
    Asleep(bool),
    Fade { to: Option<(usize, Clock)>, seconds: f64 },
    RemoveFade,
    Move(DPose),
    Control(Control),
}

#[derive(Clone, Copy, Debug)]
pub enum Control {
    Pause,
    Resume,
    Restart,
    Seek(f64),
    Speed(f64),
}

fn vector() -> impl Strategy<Value = DVec3> {
    [-4..=4, -4..=4, -4..=4].prop_map(|parts: [i32; 3]| DVec3::from(parts.map(f64::from)))
}

fn pose() -> impl Strategy<Value = DPose> {
    (vector(), vector(), vector()).prop_map(|(position, turn, growth)| DPose {
        position,
        rotation: DQuat::from_scaled_axis(turn / 16.0),
        scale: 1.0 + growth / 8.0,
    })
}

fn speed() -> impl Strategy<Value = f64> {
    select(&[1.0, 0.5, 2.0, -1.0, -0.5, 0.0][..])
}

fn clock() -> impl Strategy<Value = Clock> {
    let mode = select(&[Mode::Once, Mode::Loop, Mode::TwoLaps, Mode::PingPong][..]);
    (mode, speed(), prop::bool::weighted(0.2)).prop_map(|(mode, speed, is_paused)| Clock::new(mode, speed, is_paused))
}

fn control() -> impl Strategy<Value = Control> {
    prop_oneof![
        Just(Control::Pause),
        Just(Control::Resume),
        Just(Control::Restart),
        (-8..20).prop_map(|quarters: i32| Control::Seek(f64::from(quarters) / 4.0)),
        speed().prop_map(Control::Speed),
    ]
}

fn edit() -> impl Strategy<Value = Edit> {
    let anchor = prop_oneof![Just(Anchor::Here), pose().prop_map(Anchor::Start), pose().prop_map(Anchor::Origin)];
    let mask = any::<[bool; 3]>().prop_map(|[position, rotation, scale]| Channels { position, rotation, scale });
    let fade = (option::weighted(0.7, (0..=SLOTS, clock())), select(&[1.0, 0.75, 1.5, 0.0][..]));
    prop_oneof![
        10 => control().prop_map(Edit::Control),
        6 => fade.prop_map(|(to, seconds)| Edit::Fade { to, seconds }),
        2 => Just(Edit::RemoveFade),
        3 => pose().prop_map(Edit::Move),
        3 => option::weighted(0.8, 0..SLOTS).prop_map(Edit::Track),
        2 => option::weighted(0.8, clock()).prop_map(Edit::Playback),
        2 => option::weighted(0.7, anchor).prop_map(Edit::Relative),
        2 => option::of(mask).prop_map(Edit::Mask),
        2 => option::of(pose()).prop_map(Edit::Precise),
        2 => prop::bool::weighted(0.7).prop_map(Edit::Kinematics),
        2 => prop::bool::weighted(0.3).prop_map(Edit::Disabled),
        2 => prop::bool::weighted(0.3).prop_map(Edit::Asleep),
    ]
}

pub fn action() -> impl Strategy<Value = Action> {
    prop_oneof![
        16 => select(&[0.125, 0.25, 0.0625, 0.5, 0.0, 2.75][..]).prop_map(Action::Frame),
        24 => (0..2_usize, edit()).prop_map(|(index, edit)| Action::Edit(index, edit)),
        2 => (0..SLOTS, option::weighted(0.8, 0..TRACKS)).prop_map(|(slot, track)| Action::Reload { slot, track }),
        1 => vector().prop_map(Action::ShiftOrigin),
        1 => (0..2_usize).prop_map(Action::Clone),
    ]
}
