//! `manifold-track sample`

use crate::failure::Failure;
use crate::input::{self, positive};
use bevy_manifold_track::file;
use bevy_manifold_track::format::{self, CsvWriter, ReadSettings};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// A track in any supported format
    file: PathBuf,
    /// Samples per second, from the first key to the last
    #[arg(long, value_name = "HZ", default_value = "60", value_parser = positive, conflicts_with = "times")]
    rate: f64,
    /// Sample at the times in this file, one a line
    #[arg(long, value_name = "FILE")]
    times: Option<PathBuf>,
    /// Append linear and angular velocity and acceleration, in the parent's frame
    #[arg(long)]
    derivatives: bool,
    /// Take poses from the f32 pieces that a game plays, not from the exact curve
    #[arg(long)]
    baked: bool,
    #[command(flatten)]
    reading: ReadSettings,
}

fn read_times(path: &Path) -> Result<Vec<f64>, Failure> {
    Ok(format::read_times(&file::read_bytes(path)?).map_err(|error| error.within(path.display()))?)
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (track, _) = input::load(&arguments.file, &arguments.reading)?;
    let times: Box<dyn Iterator<Item = f64>> = match &arguments.times {
        Some(path) => Box::new(read_times(path)?.into_iter()),
        None => Box::new(track.times_at_rate(arguments.rate)),
    };
    let mut output = BufWriter::new(std::io::stdout().lock());
    CsvWriter::new(&track).derivatives(arguments.derivatives).baked(arguments.baked).write(times, &mut output)?;
    Ok(output.flush()?)
}
