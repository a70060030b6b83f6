//! The poses of photographs, which have names in place of times.

use super::recording::Recording;
use super::stamp::Stamp;
use super::text::quoted;
use crate::format::settings::setting;
use crate::format::{Format, Import, ReadSettings};
use crate::{Key, TrackError, TrackSource};

struct Photo<'a> {
    name: &'a str,
    pose: Key,
}

#[derive(Default)]
pub(crate) struct Photos<'a>(Vec<Photo<'a>>);

impl<'a> Photos<'a> {
    pub fn push(&mut self, name: &'a str, pose: Key) -> Result<(), TrackError> {
        if self.count() == TrackSource::MAX_KEYS {
            return Err(TrackError::new(TrackSource::too_many_keys()));
        }
        self.0.push(Photo { name, pose });
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Plays them one a frame, in the order of their names.
    pub fn finish(self, format: Format, settings: &ReadSettings) -> Result<Import, TrackError> {
        let Self(mut photos) = self;
        if photos.is_empty() {
            return Err(TrackError::new("the file holds no images"));
        }
        let no_times = || TrackError::new(format!("the images have no times; set {}", setting("frame_rate")));
        let rate = settings.frame_rate.ok_or_else(no_times)?;
        photos.sort_by(|a, b| sort_key(a.name).cmp(sort_key(b.name)));
        let uneven = uneven_step(&photos);
        let mut recording = Recording::new(settings.range());
        for (index, photo) in photos.into_iter().enumerate() {
            recording.push(index + 1, Stamp::from_seconds(index as f64 / rate).ok_or_else(no_times)?, photo.pose)?;
        }
        let (mut import, _) = recording.finish(format)?;
        import.warnings.extend(uneven);
        Ok(import)
    }
}

/// Numbers sort before words, and by their value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Piece<'a> {
    Number { length: usize, digits: &'a [u8] },
    Word(&'a [u8]),
}

fn sort_key(name: &str) -> impl Iterator<Item = Piece<'_>> {
    name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
        let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
        if run[0].is_ascii_digit() { Piece::Number { length: digits.len(), digits } } else { Piece::Word(run) }
    })
}

/// The last number in a file's name.
fn frame_number(name: &str) -> Option<i64> {
    let file = name.rsplit(['/', '\\']).next()?;
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    stem.rsplit(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

/// A warning if the names' numbers show missing images, or a second camera's.
fn uneven_step(photos: &[Photo]) -> Option<String> {
    let step = |pair: &[Photo]| Some(frame_number(pair[1].name)? - frame_number(pair[0].name)?);
    let usual = photos.windows(2).filter_map(step).filter(|&step| step > 0).min();
    let pair = photos.windows(2).find(|pair| step(pair).is_some_and(|step| Some(step) != usual))?;
    Some(format!(
        "{} follows {}: the images are not numbered evenly, but play one a frame",
        quoted(pair[1].name),
        quoted(pair[0].name)
    ))
}
