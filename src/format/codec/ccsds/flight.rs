//! A segment as a track, and joining it with others.

use super::attitude::Attitude;
use super::interpolation::Interpolation;
use super::message::{Date, Message, Segment};
use super::rows::Rows;
use super::{orbit, turning};
use crate::format::common::stamp::Stamp;
use crate::format::common::text::quoted;
use crate::format::common::units::Convention;
use crate::format::{BodyAxes, Import, ReadSettings, WorldAxes};
use crate::track::edit::crop::{crop, delay};
use crate::{Key, TrackError};
use std::ops::Range;

/// One segment, or several joined.
pub(super) struct Flight {
    pub import: Import,
    pub is_attitude: bool,
    pub object: String,
    /// Once its segments differ in method, each later one names its own.
    has_mixed_methods: bool,
    /// Its time 0.
    start: Date,
    frame: String,
    center: Option<String>,
    time_system: String,
}

impl Flight {
    /// `keys_per_row` bounds the keys that are added between rows.
    pub fn new(
        message: &Message,
        segment: &Segment,
        keys_per_row: usize,
        settings: &ReadSettings,
    ) -> Result<Self, TrackError> {
        let attitude = message.is_attitude.then(|| Attitude::new(segment, message.is_version_1)).transpose()?;
        let frame =
            attitude.as_ref().map_or_else(|| segment.require("REF_FRAME"), |attitude| Ok(attitude.reference_frame))?;
        let time_system = segment.require("TIME_SYSTEM")?.into();
        let within = |error: TrackError| error.within(format!("the segment at line {}", segment.line));
        let mut warnings = attitude.as_ref().map(Attitude::warnings).unwrap_or_default();
        let interpolation = Interpolation::of(segment, &mut warnings)?;
        let Rows { rows, start } = Rows::read(segment, attitude.as_ref(), keys_per_row, settings)?;
        let start = start.ok_or_else(|| within(TrackError::new("there are no rows of data")))?;
        let mut import = if message.is_attitude {
            turning::track(rows, interpolation, settings)
        } else {
            orbit::track(rows, interpolation, keys_per_row, settings)
        }
        .map_err(within)?;
        import.warnings.append(&mut warnings);
        if let Some(method) = settings.method {
            import.warnings.extend(import.source.replace_method(method));
        }
        let [from, to] = ["USEABLE_START_TIME", "USEABLE_STOP_TIME"]
            .map(|key| segment.bound(key).map(|bound| bound.map(|bound| bound.seconds_since(start.steady))));
        let usable =
            crop(import.source, from?.unwrap_or(f64::NEG_INFINITY), to?.unwrap_or(f64::INFINITY)).map_err(within)?;
        import.source = usable
            .ok_or_else(|| within(TrackError::new("its rows all lie outside its USEABLE times; correct those")))?;
        let frame = if frame == "J2000" { "EME2000" } else { frame }.into();
        Ok(Self {
            import,
            is_attitude: message.is_attitude,
            object: segment.object.clone(),
            has_mixed_methods: false,
            start,
            frame,
            center: segment.get("CENTER_NAME").map(String::from),
            time_system,
        })
    }

    /// When its keys begin and end.
    pub fn span(&self) -> Range<Stamp> {
        let at = |key: Option<&Key>| self.start.steady.plus(key.map_or(0.0, |key| key.time));
        at(self.import.source.keys.first())..at(self.import.source.keys.last())
    }

    pub fn mismatch(&self, other: &Self) -> Option<String> {
        let both_have_positions = [self, other].iter().all(|flight| flight.import.source.keys[0].position.is_some());
        let centers = self.center.as_ref().zip(other.center.as_ref()).filter(|_| both_have_positions);
        let pairs = [
            ("frames", Some((&self.frame, &other.frame))),
            ("time systems", Some((&self.time_system, &other.time_system))),
            ("centres", centers),
        ];
        pairs.into_iter().find_map(|(what, pair)| {
            pair.filter(|(a, b)| a != b).map(|(a, b)| format!("their {what} are {} and {}", quoted(a), quoted(b)))
        })
    }

    /// Joins a later segment with a cut, since nothing is known of the time between them.
    pub fn followed_by(mut self, mut next: Self) -> Self {
        delay(&mut next.import.source, next.start.steady.seconds_since(self.start.steady));
        let method = next.import.source.method;
        self.has_mixed_methods |= method != self.import.source.method;
        let (keys, later) = (&mut self.import.source.keys, &mut next.import.source.keys);
        let last = keys[keys.len() - 1].clone();
        if later[0].time - last.time < 1e-7 {
            later[0].time = last.time;
            // A segment of one row that the next begins with would be two cuts at one time.
            keys.pop_if(|last| last.cut);
        } else if !last.cut {
            // A cut to the same pose ends the segment at full speed, not easing into the wait.
            keys.push(Key { position: last.position, rotation: last.rotation, ..Key::at(last.time).with_cut() });
        }
        later[0].cut = true;
        later[0].method = self.has_mixed_methods.then_some(method);
        keys.append(later);
        self.import.warnings.append(&mut next.import.warnings);
        self
    }

    /// Why an AEM and an OEM are not of one flight.
    pub fn check_pair(&self, other: &Self) -> Result<(), TrackError> {
        if let Some(mismatch) = self.mismatch(other) {
            return Err(TrackError::new(format!(
                "the AEM and the OEM cannot be paired: {mismatch}; export both alike"
            )));
        } else if self.span().start > other.span().end || other.span().start > self.span().end {
            return Err(TrackError::new("the AEM and the OEM cover different times; pair two of one flight"));
        }
        Ok(())
    }

    /// Joins an AEM and an OEM that have passed [`Self::check_pair`].
    pub fn paired(self, other: Self) -> Self {
        let (mut first, mut second) =
            if self.start.steady <= other.start.steady { (self, other) } else { (other, self) };
        delay(&mut second.import.source, second.start.steady.seconds_since(first.start.steady));
        let method = Some(second.import.source.method).filter(|&method| method != first.import.source.method);
        if second.is_attitude {
            first.import.source.rotation_method = method;
        } else {
            first.import.source.position_method = method;
        }
        first.import.source.keys.append(&mut second.import.source.keys);
        first.import.source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        first.import.warnings.append(&mut second.import.warnings);
        first
    }

    /// `None` if the settings' time range misses it.
    pub fn finished(self, settings: &ReadSettings) -> Result<Option<Import>, TrackError> {
        let (from, to) = settings.range();
        let Some(mut source) = crop(self.import.source, from, to)? else { return Ok(None) };
        delay(&mut source, -from.max(0.0));
        let zero = self.start.written.plus(from.max(0.0));
        source.epoch = if self.start.is_elapsed {
            (zero != Stamp::default()).then(|| zero.to_number())
        } else {
            Some(format!("{} {}", zero.to_calendar(), self.time_system))
        };
        Convention { world: WorldAxes::ZUp, body: BodyAxes::Bevy, length_unit: 1000.0 }.convert(&mut source, settings);
        Ok(Some(Import { source, ..self.import }))
    }
}
