//! `manifold-track convert`

use crate::failure::{Failure, tell};
use crate::input::{self, positive};
use bevy_manifold_track::format::{Format, ReadSettings, WriteSettings};
use bevy_manifold_track::{Key, Tolerance, Track, file};
use indicatif::{ProgressBar, ProgressFinish};
use std::path::PathBuf;

const ENDINGS: &str = ".track.ron, .track.json, .csv, .tum, .txt (TUM), .gltf or .glb";

#[derive(clap::Args)]
pub struct Arguments {
    /// A track in any supported format
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[arg(value_name = "OUT", help = format!("The file to write: {ENDINGS}"))]
    output: PathBuf,
    /// Use few keys, and keep every row's rotation within this angle
    #[arg(long, value_name = "DEGREES", value_parser = positive)]
    max_angle: Option<f64>,
    /// Use few keys, and keep every row's position within this distance
    #[arg(long, value_name = "UNITS", value_parser = positive)]
    max_distance: Option<f64>,
    /// Rows per second of a table [default: a recording's own rows, or else 60]
    #[arg(long, value_name = "HZ", value_parser = positive)]
    rate: Option<f64>,
    #[command(flatten)]
    reading: ReadSettings,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { input, output, max_angle, max_distance, rate, reading } = arguments;
    let format = Format::from_file_name(&output.to_string_lossy())
        .ok_or_else(|| Failure::BadCall(format!("{} must end in {ENDINGS}", output.display())))?;
    let (mut track, read_as) = input::load(input, reading)?;
    let is_authored = matches!(read_as, Format::Ron | Format::Json | Format::Gltf | Format::Glb);
    let is_recording = !is_authored && !track.source().has_waypoints() && !reading.fastest;
    let mut writing = WriteSettings::default();
    let mut bounds = Tolerance::default();
    bounds.degrees = *max_angle;
    bounds.distance = *max_distance;
    let is_animation = matches!(format, Format::Gltf | Format::Glb);
    if bounds != Tolerance::default() {
        if matches!(format, Format::Csv | Format::Tum) {
            return Err(Failure::BadCall(
                "a table holds rows, not fitted keys; reduce to a track file or glTF, or use --rate".into(),
            ));
        }
        // An animation shares the bounds between the fewer keys and its own cubics.
        let can_reduce = !is_animation || is_recording;
        writing.tolerance = share_of(bounds, if can_reduce { 0.1 } else { 1.0 });
        if can_reduce {
            track = reduce(&track, share_of(bounds, if is_animation { 0.9 } else { 1.0 }))
                .map_err(|error| error.within(input.display()))?;
        }
    }
    writing.rate = rate.or(writing.rate.filter(|_| !is_recording));
    let spinner = input::spinner(format!("writing {}", output.display()));
    let warnings = file::save(output, &track, &writing)?;
    drop(spinner);
    input::warn(output, &warnings);
    Ok(())
}

fn share_of(mut bounds: Tolerance, share: f64) -> Tolerance {
    bounds.degrees = bounds.degrees.map(|degrees| degrees * share);
    bounds.distance = bounds.distance.map(|distance| distance * share);
    bounds
}

fn reduce(track: &Track, bounds: Tolerance) -> Result<Track, bevy_manifold_track::TrackError> {
    let bar = ProgressBar::new(100).with_finish(ProgressFinish::AndClear);
    let source = track.source().reduced(bounds, |share| bar.set_position((100.0 * share) as u64))?;
    drop(bar);
    let counts = |keys: &[Key]| {
        let count = |sets: fn(&Key) -> bool| keys.iter().filter(|key| sets(key)).count();
        format!(
            "{} position and {} rotation keys",
            count(|key| key.position.is_some()),
            count(|key| key.rotation.is_some())
        )
    };
    tell("reduced", &format!("{} to {}", counts(&track.source().keys), counts(&source.keys)));
    Track::new(source)
}
