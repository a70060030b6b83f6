//! What a reader is given and what it returns, and choosing among a file's tracks.

use super::text::quoted;
use crate::format::settings::{overridden, setting};
use crate::format::{Format, ReadSettings};
use crate::{Limits, Pace, Track, TrackError, TrackSource};
use std::collections::BTreeMap;

/// The bytes of the files that go with a file, by the names that [`companions`](crate::format::companions) gives.
pub type Companions = BTreeMap<String, Vec<u8>>;

/// The one file that goes with a KITTI or CCSDS file.
#[derive(Clone, Copy)]
pub(crate) struct Companion<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// A track as read from a file, not yet fitted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// Tells it from the file's other tracks. Empty in formats that hold only one.
    pub name: String,
    /// The file's format.
    pub format: Format,
    /// Its keys and settings.
    pub source: TrackSource,
    /// What was odd about the file.
    pub warnings: Vec<String>,
}

impl Import {
    pub(crate) fn new(source: TrackSource, format: Format) -> Self {
        Self { name: String::new(), format, source, warnings: Vec::new() }
    }

    /// Fits the track, which keeps the warnings.
    ///
    /// # Errors
    /// As [`Track::new`].
    pub fn build(self) -> Result<Track, TrackError> {
        let Self { name, source, warnings, .. } = self;
        Track::with_warnings(source, warnings)
            .map_err(|error| if name.is_empty() { error } else { error.within(quoted(&name)) })
    }

    pub(crate) fn only(imports: Vec<Self>) -> Result<Self, TrackError> {
        only(imports, |import| &import.name, |import| import.format)
    }

    pub(crate) fn finished(mut self, settings: &ReadSettings) -> Result<Self, TrackError> {
        if self.source.has_waypoints() {
            self.source.closed |= settings.closed;
            if settings.speed.is_some() {
                self.source.speed = settings.speed;
                self.source.duration = None;
                self.source.pace.take_if(|pace| *pace == Pace::Fastest);
            }
        } else {
            let objection = "these keys have times; leave it out, and give the track a `pace` or a `period`";
            settings.refuse_waypoints(objection).map_err(TrackError::new)?;
        }
        self.apply_machine(settings)?;
        if let Some(seconds) = settings.denoise {
            self.source = self.source.denoised(seconds)?;
        }
        if let Some(method) = settings.method {
            self.warnings.extend(self.source.replace_method(method));
        }
        Ok(self)
    }

    fn apply_machine(&mut self, settings: &ReadSettings) -> Result<(), TrackError> {
        let source = &mut self.source;
        source.limits = overridden(source.limits, settings.limits);
        if settings.limits.torque.is_some() && source.limits.inertia.is_none() {
            return Err(TrackError::new(format!("a limit on the torque needs {}", setting("inertia"))));
        }
        if settings.fastest {
            if source.limits == Limits::default() {
                let cause =
                    format!("{} needs `limits` (such as --max-speed and --max-acceleration)", setting("fastest"));
                return Err(TrackError::new(cause));
            }
            source.pace = Some(Pace::Fastest);
            source.speed = None;
            source.duration = None;
        }
        Ok(())
    }
}

fn listed<T>(tracks: &[T], name: fn(&T) -> &str) -> String {
    let names: Vec<String> =
        (1..).zip(tracks).take(30).map(|(number, track)| format!("{number} {}", quoted(name(track)))).collect();
    names.join(", ") + if tracks.len() > 30 { ", …" } else { "" }
}

pub(crate) fn only<T>(mut tracks: Vec<T>, name: fn(&T) -> &str, format: fn(&T) -> Format) -> Result<T, TrackError> {
    if tracks.len() > 1 {
        let what =
            if format(&tracks[0]) == Format::Ccsds { "segments that overlap or differ in frame" } else { "tracks" };
        let cure = format!("load it as a TrackSet, or choose with {}: {}", setting("track"), listed(&tracks, name));
        return Err(TrackError::new(format!("the file holds {} {what}; {cure}", tracks.len())));
    }
    tracks.pop().ok_or_else(|| TrackError::new("the file holds no track"))
}

/// Keeps the track with the name that the settings give, or one part of that name, or that number.
pub(crate) fn choose<T>(
    mut tracks: Vec<T>,
    name: fn(&T) -> &str,
    settings: &ReadSettings,
) -> Result<Vec<T>, TrackError> {
    let Some(wanted) = settings.track.as_deref() else { return Ok(tracks) };
    let has_part =
        |track: &T| name(track).split_once('/').is_some_and(|(first, second)| first == wanted || second == wanted);
    let number =
        wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).filter(|&index| index < tracks.len());
    if let Some(index) = tracks.iter().position(|track| name(track) == wanted).or(number) {
        return Ok(vec![tracks.swap_remove(index)]);
    } else if !tracks.iter().any(has_part) {
        let cause = format!(
            "there is no track {}; set {} to one of {}",
            quoted(wanted),
            setting("track"),
            listed(&tracks, name)
        );
        return Err(TrackError::new(cause));
    }
    tracks.retain(has_part);
    Ok(tracks)
}
