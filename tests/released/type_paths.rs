//! Scenes and `.meta` files name types by path, so a path never changes, wherever its type moves.

use crate::game::Game;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::tasks::block_on;
use bevy_manifold_track::prelude::*;
use bevy_manifold_track::{Degrees, PoseCurve, PositionCurve, RotationCurve, ScaleCurve};
use std::any::TypeId;
use std::collections::BTreeSet;

/// Every reflected type. Add a line for a new one, and never change or remove a line.
const REFLECTED: &[&str] = &[
    "bevy_manifold_track::plugin::ManifoldTrack",
    "bevy_manifold_track::plugin::aim_at::AimAt",
    "bevy_manifold_track::plugin::crossfade::Crossfade",
    "bevy_manifold_track::plugin::curves::DirectionCurve",
    "bevy_manifold_track::plugin::curves::OutlineCurve",
    "bevy_manifold_track::plugin::curves::PoseCurve",
    "bevy_manifold_track::plugin::curves::PositionCurve",
    "bevy_manifold_track::plugin::curves::RotationCurve",
    "bevy_manifold_track::plugin::curves::ScaleCurve",
    "bevy_manifold_track::plugin::dolly::Dolly",
    "bevy_manifold_track::plugin::fade_out::FadeOut",
    "bevy_manifold_track::plugin::gizmos::ShowTrackGizmo",
    "bevy_manifold_track::plugin::gizmos::TrackGizmoConfigGroup",
    #[cfg(feature = "avian")]
    "bevy_manifold_track::plugin::kinematic::KinematicTrack",
    "bevy_manifold_track::plugin::live::LiveTrack",
    "bevy_manifold_track::plugin::loop_range::LoopRange",
    "bevy_manifold_track::plugin::modifiers::RelativeTo",
    "bevy_manifold_track::plugin::modifiers::TrackChannels",
    "bevy_manifold_track::plugin::modifiers::TrackKinematics",
    "bevy_manifold_track::plugin::playback::Phase",
    "bevy_manifold_track::plugin::playback::Playback",
    "bevy_manifold_track::plugin::precise::FloatingOrigin",
    "bevy_manifold_track::plugin::precise::FloatingOriginAnchor",
    "bevy_manifold_track::plugin::precise::PrecisePose",
    "bevy_manifold_track::plugin::sequence::SequenceEntry",
    "bevy_manifold_track::plugin::sequence::TrackSequence",
    "bevy_manifold_track::plugin::shared_clock::PlayOnClock",
    "bevy_manifold_track::plugin::shared_clock::SharedClock",
    "bevy_manifold_track::plugin::timing::PlayInFixedStep",
    "bevy_manifold_track::plugin::timing::PlayOnRealTime",
    "bevy_manifold_track::plugin::values::TrackValues",
    "bevy_manifold_track::spline::method::Method",
    "bevy_manifold_track::track::compiled::Track",
    "bevy_manifold_track::track::key::Degrees<f64>",
    "bevy_manifold_track::track::key::Degrees<glam::DVec3>",
    "bevy_manifold_track::track::key::Key",
    "bevy_manifold_track::track::pose::Channels",
    "bevy_manifold_track::track::pose::DPose",
    "bevy_manifold_track::track::pose::Kinematics",
    "bevy_manifold_track::track::pose::Pose",
    "bevy_manifold_track::track::rotation::Rotation",
    "bevy_manifold_track::track::source::Aim",
    "bevy_manifold_track::track::source::Easing",
    "bevy_manifold_track::track::source::Horizon",
    "bevy_manifold_track::track::source::Limits",
    "bevy_manifold_track::track::source::Marker",
    "bevy_manifold_track::track::source::Pace",
    "bevy_manifold_track::track::source::SteadySpin",
    "bevy_manifold_track::track::source::Tolerance",
    "bevy_manifold_track::track::source::TrackSource",
];

#[test]
fn the_reflected_types_are_exactly_those_listed() {
    let mut game = Game::new();
    // The plugin has no need to register these, but a game may.
    game.register_type::<(DirectionCurve, OutlineCurve, PoseCurve, PositionCurve, RotationCurve, ScaleCurve)>();
    game.register_type::<(Degrees<f64>, Degrees<DVec3>)>();
    let registry = game.world().resource::<AppTypeRegistry>().read();
    let paths = registry.iter().map(|registration| registration.type_info().type_path());
    let registered: BTreeSet<&str> = paths.filter(|path| path.starts_with("bevy_manifold_track::")).collect();
    let listed: BTreeSet<&str> = REFLECTED.iter().copied().collect();
    let lost: Vec<_> = listed.difference(&registered).collect();
    let unlisted: Vec<_> = registered.difference(&listed).collect();
    assert!(lost.is_empty(), "saved scenes may name {lost:#?}");
    assert!(unlisted.is_empty(), "pin these with #[type_path], and list them: {unlisted:#?}");
}

#[test]
fn the_loaders_and_their_assets_keep_their_names() {
    let server = Game::new().server();
    for (name, asset) in [
        ("bevy_manifold_track::plugin::loader::TrackLoader", TypeId::of::<Track>()),
        ("bevy_manifold_track::plugin::loader::TrackSetLoader", TypeId::of::<TrackSet>()),
    ] {
        let loader = block_on(server.get_asset_loader_with_type_name(name)).unwrap();
        assert_eq!(loader.asset_type_id(), asset, "{name}");
    }
    assert_eq!(TrackSet::type_path(), "bevy_manifold_track::plugin::loader::TrackSet");
}
