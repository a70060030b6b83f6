//! `.meta` files choose a loader by name, and hold its settings.

use crate::common::*;
use crate::game::{FOLDER, Game};
use approx::assert_abs_diff_eq;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_manifold_track::format::{AngleUnit, BodyAxes, Format, QuaternionOrder, ReadSettings, TimeUnit, WorldAxes};
use bevy_manifold_track::prelude::*;

/// Loads with no type, from a file whose extension no loader claims, so that its `.meta` alone decides.
fn load_by_meta<A: Asset>(game: &mut Game, name: &'static str) -> Handle<A> {
    let untyped = game.server().load_builder().load_untyped(name);
    let untyped = game.loaded(untyped);
    let handle = game.asset(&untyped).handle.clone().typed();
    game.loaded(handle)
}

/// The file is in milliseconds and centimetres with Z up, its scalar comes first, and its last row is left out.
#[test]
fn a_tracks_settings_are_applied() {
    let mut game = Game::new();
    let handle = load_by_meta::<Track>(&mut game, "walk.txt");
    let track = game.asset(&handle);
    assert_eq!((track.source().method, track.duration()), (Method::Linear, 3.0));
    assert_abs_diff_eq!(track.exact(1.5).position, DVec3::new(1.5, 2.0, 0.0), epsilon = 1e-12);
    assert_abs_diff_eq!(track.exact(2.5).position, DVec3::new(2.5, 4.0, -1.0), epsilon = 1e-12);
    // The body's X is forward and its Z is up.
    let rotation = track.exact(1.5).rotation;
    assert_abs_diff_eq!(rotation * DVec3::NEG_Z, DVec3::X, epsilon = 1e-12);
    assert_abs_diff_eq!(rotation * DVec3::Y, DVec3::Y, epsilon = 1e-12);
}

/// The settings halve the file's kilometres, keep its axes and draw straight lines.
#[test]
fn a_track_sets_settings_are_applied() {
    let mut game = Game::new();
    let handle = load_by_meta::<TrackSet>(&mut game, "orbit.oem");
    let tracks: Vec<_> = game.asset(&handle).iter().collect();
    assert_eq!(tracks.len(), 1);
    assert_abs_diff_eq!(game.asset(tracks[0].1).exact(5.0).position, DVec3::new(3500.0, 0.0, 2.5), epsilon = 1e-9);
}

/// Settings that between them give every field of the release each of its named values.
pub fn every_setting() -> Vec<ReadSettings> {
    use Format::*;
    let formats = [Ron, Json, Csv, Tum, Euroc, Kitti, Gltf, Glb, Ccsds, Nerfstudio];
    let local = [Method::Step, Method::Linear, Method::Bezier, Method::Smooth(3), Method::NearGeodesic];
    let methods: Vec<Method> = local.into_iter().chain(SOLVED).collect();
    let time_units = [TimeUnit::Seconds, TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
    let nth = |(i, format): (usize, Format)| {
        let mut settings = ReadSettings::default();
        settings.method = Some(methods[i % methods.len()]);
        settings.format = Some(format);
        settings.track = Some("Dolly/Camera".into());
        settings.companion = Some("times.txt".into());
        settings.world = Some([WorldAxes::YUp, WorldAxes::ZUp, WorldAxes::YDown, WorldAxes::ZDown][i % 4]);
        settings.body = Some([BodyAxes::Bevy, BodyAxes::Optical, BodyAxes::Flu, BodyAxes::Frd][i % 4]);
        settings.length_unit = Some(0.01);
        settings.time_unit = Some(time_units[i % 4]);
        settings.angle_unit = Some([AngleUnit::Degrees, AngleUnit::Radians][i % 2]);
        settings.quaternion_order = Some([QuaternionOrder::Xyzw, QuaternionOrder::Wxyz][i % 2]);
        settings.frame_rate = Some(24.0);
        settings.velocities = Some(i < 5);
        settings.start = Some(1.5);
        settings.end = Some(9.0);
        settings.denoise = Some(0.1);
        settings
    };
    formats.into_iter().enumerate().map(nth).collect()
}

#[test]
fn every_setting_keeps_its_spelling() {
    let text = std::fs::read_to_string(in_project(FOLDER).join("settings.ron")).unwrap();
    assert_eq!(ron::from_str::<Vec<ReadSettings>>(&text).unwrap(), every_setting());
}
