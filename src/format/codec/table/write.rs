//! Samples of a track as CSV, or in the TUM layout.

use crate::format::common::stamp::Stamp;
use crate::format::settings::setting;
use crate::format::{Format, WriteSettings};
use crate::track::limits::positive;
use crate::{DPose, Track, TrackError, TrackSource};
use std::io::{self, Write};

/// Writes samples under the header `time,x,y,z,qx,qy,qz,qw`, with every digit, in seconds and radians.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct CsvWriter<'a> {
    track: &'a Track,
    derivatives: bool,
    baked: bool,
}

impl<'a> CsvWriter<'a> {
    /// Poses of the exact curve.
    pub fn new(track: &'a Track) -> Self {
        Self { track, derivatives: false, baked: false }
    }

    /// Whether to append the exact curve's `vx,vy,vz,wx,wy,wz,ax,ay,az,dwx,dwy,dwz`, in the parent's frame.
    pub fn derivatives(self, derivatives: bool) -> Self {
        Self { derivatives, ..self }
    }

    /// Whether the poses come from the baked pieces.
    pub fn baked(self, baked: bool) -> Self {
        Self { baked, ..self }
    }

    /// Writes the header, and a row for each time.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, times: impl IntoIterator<Item = f64>, out: &mut impl Write) -> io::Result<()> {
        let rates = if self.derivatives { ",vx,vy,vz,wx,wy,wz,ax,ay,az,dwx,dwy,dwz" } else { "" };
        writeln!(out, "time,x,y,z,qx,qy,qz,qw{rates}")?;
        for time in times {
            let pose = if self.baked { self.track.sample(time).into() } else { self.track.exact(time) };
            write!(out, "{}", number(time))?;
            write_pose(out, ',', pose)?;
            if self.derivatives {
                let rates = self.track.kinematics(time);
                for rate in [rates.velocity, rates.angular_velocity, rates.acceleration, rates.angular_acceleration] {
                    write_cells(out, ',', &rate.to_array())?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

fn write_pose(out: &mut impl Write, separator: char, pose: DPose) -> io::Result<()> {
    write_cells(out, separator, &pose.position.to_array())?;
    write_cells(out, separator, &pose.rotation.to_array())
}

fn write_cells(out: &mut impl Write, separator: char, cells: &[f64]) -> io::Result<()> {
    cells.iter().try_for_each(|&cell| write!(out, "{separator}{}", number(cell)))
}

/// The shortest text that reads back as `x`.
fn number(x: f64) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        if x == 0.0 || (1e-5..1e16).contains(&x.abs()) { write!(f, "{}", x + 0.0) } else { write!(f, "{x:e}") }
    })
}

pub(crate) fn write(track: &Track, format: Format, settings: &WriteSettings) -> Result<Vec<u8>, TrackError> {
    let mut times: Vec<f64> = match settings.rate {
        Some(rate) => track.times_at_rate(positive("the rate", rate)?).take(TrackSource::MAX_KEYS + 1).collect(),
        None => key_times(track),
    };
    if times.len() > TrackSource::MAX_KEYS {
        return Err(TrackError::new(format!(
            "the table would have over {} rows; lower {}",
            TrackSource::MAX_KEYS,
            setting("rate")
        )));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    let mut bytes = Vec::new();
    let written = if format == Format::Tum {
        write_tum(track, &times, &mut bytes)
    } else {
        // Rows as sparse as waypoints or an ephemeris's keys describe the motion only with their rates.
        let is_sparse = track.source().has_waypoints() || track.source().keys.iter().any(|key| key.velocity.is_some());
        let needs_rates = settings.rate.is_none() && is_sparse;
        CsvWriter::new(track).derivatives(needs_rates).write(times, &mut bytes)
    };
    written.map(|()| bytes).map_err(|error| TrackError::new(error.to_string()))
}

/// When each key plays. Waypoints are also left after their waits, and a closed path comes home.
fn key_times(track: &Track) -> Vec<f64> {
    let source = track.source();
    let arrivals = source.keys.iter().map(|key| track.playback_time(key.time));
    let departures = source.keys.iter().filter_map(|key| Some(key.time + key.wait?)).filter(|&time| time < track.end());
    arrivals.chain(departures).chain(source.has_waypoints().then(|| track.end())).collect()
}

/// The stamps count from the track's epoch, so a recording keeps its own.
fn write_tum(track: &Track, times: &[f64], out: &mut impl Write) -> io::Result<()> {
    let epoch = track.source().epoch.as_deref().and_then(Stamp::from_epoch).unwrap_or_default();
    writeln!(out, "# timestamp tx ty tz qx qy qz qw")?;
    for &time in times {
        write!(out, "{}", epoch.plus(time).to_number())?;
        write_pose(out, ' ', track.exact(time))?;
        writeln!(out)?;
    }
    Ok(())
}
