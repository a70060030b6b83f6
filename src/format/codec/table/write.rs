//! Samples of a track as CSV, or in the TUM layout.

use crate::format::common::stamp::Stamp;
use crate::format::settings::setting;
use crate::format::{Format, WriteSettings};
use crate::{Track, TrackError, TrackSource};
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
            let rates = self.derivatives.then(|| self.track.kinematics(time)).into_iter().flat_map(|rates| {
                [rates.velocity, rates.angular_velocity, rates.acceleration, rates.angular_acceleration]
                    .map(|v| v.to_array())
            });
            write!(out, "{}", number(time))?;
            let numbers = pose.position.to_array().into_iter().chain(pose.rotation.to_array()).chain(rates.flatten());
            numbers.into_iter().try_for_each(|x| write!(out, ",{}", number(x)))?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The shortest text that reads back as `x`.
fn number(x: f64) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        if x == 0.0 || (1e-5..1e16).contains(&x.abs()) { write!(f, "{}", x + 0.0) } else { write!(f, "{x:e}") }
    })
}

pub(crate) fn write(track: &Track, format: Format, settings: &WriteSettings) -> Result<Vec<u8>, TrackError> {
    let mut times: Vec<f64> = match settings.rate {
        Some(rate) if !(rate.is_finite() && rate > 0.0) => {
            return Err(TrackError::new(format!("the rate is {rate}; it must be a positive number")));
        }
        Some(rate) => track.times_at_rate(rate).take(TrackSource::MAX_KEYS + 1).collect(),
        None => track.source().keys.iter().map(|key| track.playback_time(key.time)).collect(),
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
        CsvWriter::new(track).write(times, &mut bytes)
    };
    written.map(|()| bytes).map_err(|error| TrackError::new(error.to_string()))
}

/// The stamps count from the track's epoch, so a recording keeps its own.
fn write_tum(track: &Track, times: &[f64], out: &mut impl Write) -> io::Result<()> {
    let epoch = track.source().epoch.as_deref().and_then(Stamp::from_epoch).unwrap_or_default();
    writeln!(out, "# timestamp tx ty tz qx qy qz qw")?;
    for &time in times {
        let pose = track.exact(time);
        write!(out, "{}", epoch.plus(time).to_number())?;
        pose.position
            .to_array()
            .into_iter()
            .chain(pose.rotation.to_array())
            .try_for_each(|x| write!(out, " {}", number(x)))?;
        writeln!(out)?;
    }
    Ok(())
}
