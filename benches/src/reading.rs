//! How reading, fitting and reducing grow with the number of rows.

use crate::keys;
use crate::timing::{duration, header, race};
use bevy_manifold_track::Tolerance;
use bevy_manifold_track::format::{self, Format, ReadSettings, WriteSettings};
use bevy_manifold_track::prelude::*;

pub fn run() {
    header(&["recording", "10,000 rows", "100,000 rows", "growth"]);
    let recordings = [100, 1000].map(|count| {
        let flight = keys::track(Method::Natural, &keys::usual(5, count));
        let row = |i: usize| {
            let pose = flight.exact(flight.end() * i as f64 / (100 * count) as f64);
            Key::at(i as f64 / 100.0).with_position(pose.position).with_rotation(pose.rotation)
        };
        Track::from_keys(Method::Natural, (0..100 * count).map(row)).expect("the rows are a valid track")
    });
    let print = |name: &str, [few, many]: [f64; 2]| {
        println!("| {name} | {} | {} | {:.1}x |", duration(few), duration(many), many / few)
    };
    let mut at_keys = WriteSettings::default();
    at_keys.rate = None;
    for (name, format) in [("read TUM", Format::Tum), ("read RON", Format::Ron), ("read JSON", Format::Json)] {
        let [few, many] =
            recordings.each_ref().map(|track| format::write(track, format, &at_keys).expect("it can be written").bytes);
        let read = |bytes: &[u8]| drop(format::read(bytes, &ReadSettings::default()).expect("it reads back"));
        print(name, race(5, [&mut || read(&few), &mut || read(&many)]));
    }
    let fit = |track: &Track| drop(Track::new(track.source().clone()));
    print("fit and bake", race(7, [&mut || fit(&recordings[0]), &mut || fit(&recordings[1])]));
    let bounds = Tolerance::default().with_angle(0.5f64.to_radians()).with_distance(0.005);
    let reduce = |track: &Track| drop(track.source().reduced(bounds, |_| {}).expect("it can be reduced"));
    print("reduce", race(1, [&mut || reduce(&recordings[0]), &mut || reduce(&recordings[1])]));
}
