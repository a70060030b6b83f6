//! CCSDS attitude (AEM) and orbit (OEM) ephemeris messages, alone or paired.

mod attitude;
mod segments;

use crate::format::common::import::{Companion, choose, only};
use crate::format::common::recording::Recording;
use crate::format::common::stamp::Stamp;
use crate::format::common::text::{decode, quoted};
use crate::format::common::units::Convention;
use crate::format::settings::setting;
use crate::format::{BodyAxes, Format, Import, ReadSettings, WorldAxes};
use crate::track::edit::crop::{crop, delay};
use crate::{Key, TrackError};
use attitude::Attitude;
use glam::DVec3;
use segments::{Date, Message, Segment};
use std::ops::Range;

/// One segment, or several joined.
struct Flight {
    import: Import,
    /// Its time 0.
    start: Date,
    frame: String,
    center: Option<String>,
    time_system: String,
}

pub(crate) fn read(
    text: &str,
    companion: Option<Companion>,
    settings: &ReadSettings,
) -> Result<Vec<Import>, TrackError> {
    let message = segments::parse(text)?;
    let mut flights = read_flights(&message, settings, companion.is_some())?;
    if let Some(Companion { name, bytes }) = companion {
        let text = decode(bytes);
        let other = segments::parse(&text).map_err(|error| error.within(name))?;
        if other.is_attitude == message.is_attitude {
            return Err(TrackError::new(format!("{name} is the same kind of message; pair an AEM with an OEM")));
        }
        let single = |flights| only(flights, |flight: &Flight| &flight.import.name, |_| Format::Ccsds);
        let other = read_flights(&other, settings, true).and_then(single).map_err(|error| error.within(name))?;
        flights = vec![single(flights)?.paired(other)?];
    }
    let imports: Vec<Import> =
        flights.into_iter().filter_map(|flight| flight.finished(settings).transpose()).collect::<Result<_, _>>()?;
    if imports.is_empty() {
        return Err(TrackError::new(format!("no data lies between {} and {}", setting("start"), setting("end"))));
    }
    Ok(imports)
}

/// One flight if the segments follow one another or one is chosen, and else one for each.
fn read_flights(message: &Message, settings: &ReadSettings, is_paired: bool) -> Result<Vec<Flight>, TrackError> {
    let flight = |(number, segment): (usize, &Segment)| Flight::new(message, segment, number, settings);
    let mut flights: Vec<Flight> = (1..).zip(&message.segments).map(flight).collect::<Result<_, _>>()?;
    let mut order: Vec<&Flight> = flights.iter().collect();
    order.sort_by_key(|flight| flight.span().start);
    let follows = |pair: &[&Flight]| {
        pair[0].span().end.seconds_since(pair[1].span().start) < 1e-7 && pair[0].mismatch(pair[1]).is_none()
    };
    if !order.windows(2).all(follows) || (settings.track.is_some() && !is_paired) {
        return choose(flights, |flight| &flight.import.name, settings);
    }
    flights.sort_by_key(|flight| flight.span().start);
    let joined = flights.into_iter().reduce(Flight::followed_by);
    Ok(joined
        .map(|flight| Flight { import: Import { name: String::new(), ..flight.import }, ..flight })
        .into_iter()
        .collect())
}

fn orbit_key(numbers: &[f64]) -> Result<Key, String> {
    if numbers.len() != 6 && numbers.len() != 9 {
        return Err(format!("it has {} numbers, and an OEM row has 6 or 9", numbers.len()));
    }
    let [position, velocity, acceleration] =
        [0, 3, 6].map(|first| numbers.get(first..first + 3).map(DVec3::from_slice));
    Ok(Key { position, velocity, acceleration, ..Key::default() })
}

impl Flight {
    fn new(message: &Message, segment: &Segment, number: usize, settings: &ReadSettings) -> Result<Self, TrackError> {
        let attitude = message.is_attitude.then(|| Attitude::new(segment, message.is_version_1)).transpose()?;
        let frame =
            attitude.as_ref().map_or_else(|| segment.require("REF_FRAME"), |attitude| Ok(attitude.reference_frame))?;
        let time_system = segment.require("TIME_SYSTEM")?.into();
        let mut recording = Recording::new((f64::NEG_INFINITY, f64::INFINITY));
        let mut start = None;
        for &(line, row) in &segment.rows {
            let fail = |cause: String| TrackError::at_line(line, cause);
            let mut words = row.split_whitespace();
            let date = words.next().unwrap_or_default();
            let date = segment
                .date(date)
                .ok_or_else(|| fail(format!("{} is not a date such as 2020-06-01T12:00:00", quoted(date))))?;
            let parse = |word: &str| {
                word.replace(['D', 'd'], "e")
                    .parse()
                    .ok()
                    .filter(|x: &f64| x.is_finite())
                    .ok_or_else(|| format!("{} is not a finite number", quoted(word)))
            };
            let numbers: Vec<f64> = words.map(parse).collect::<Result<_, _>>().map_err(fail)?;
            let mut key = attitude
                .as_ref()
                .map_or_else(|| orbit_key(&numbers), |attitude| attitude.key(&numbers))
                .map_err(fail)?;
            if settings.velocities == Some(false) {
                key.velocity = None;
                key.acceleration = None;
                key.angular_velocity = None;
            }
            start = Some(start.map_or(date, |start: Date| start.min(date)));
            recording.push(line, date.steady, key)?;
        }
        let within = |error: TrackError| error.within(format!("the segment at line {}", segment.line));
        let (mut import, zero) = recording.finish(Format::Ccsds).map_err(within)?;
        import.name = format!("segment {number}");
        import.warnings.extend(attitude.as_ref().and_then(Attitude::warning));
        if let Some(method) = settings.method {
            import.warnings.extend(import.source.replace_method(method));
        }
        let [from, to] = ["USEABLE_START_TIME", "USEABLE_STOP_TIME"]
            .map(|key| segment.bound(key).map(|bound| bound.map(|bound| bound.seconds_since(zero))));
        let usable =
            crop(import.source, from?.unwrap_or(f64::NEG_INFINITY), to?.unwrap_or(f64::INFINITY)).map_err(within)?;
        import.source = usable
            .ok_or_else(|| within(TrackError::new("its rows all lie outside its USEABLE times; correct those")))?;
        let frame = if frame == "J2000" { "EME2000" } else { frame }.into();
        Ok(Self {
            import,
            start: start.unwrap_or_default(),
            frame,
            center: segment.get("CENTER_NAME").map(String::from),
            time_system,
        })
    }

    /// When its keys begin and end.
    fn span(&self) -> Range<Stamp> {
        let at = |key: Option<&Key>| self.start.steady.plus(key.map_or(0.0, |key| key.time));
        at(self.import.source.keys.first())..at(self.import.source.keys.last())
    }

    fn mismatch(&self, other: &Self) -> Option<String> {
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
    fn followed_by(mut self, mut next: Self) -> Self {
        delay(&mut next.import.source, next.start.steady.seconds_since(self.start.steady));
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
        keys.append(later);
        self.import.warnings.append(&mut next.import.warnings);
        self
    }

    fn paired(self, other: Self) -> Result<Self, TrackError> {
        if let Some(mismatch) = self.mismatch(&other) {
            return Err(TrackError::new(format!(
                "the AEM and the OEM cannot be paired: {mismatch}; export both alike"
            )));
        } else if self.span().start > other.span().end || other.span().start > self.span().end {
            return Err(TrackError::new("the AEM and the OEM cover different times; pair two of one flight"));
        }
        let (mut first, mut second) =
            if self.start.steady <= other.start.steady { (self, other) } else { (other, self) };
        delay(&mut second.import.source, second.start.steady.seconds_since(first.start.steady));
        first.import.source.keys.append(&mut second.import.source.keys);
        first.import.source.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        first.import.warnings.append(&mut second.import.warnings);
        Ok(first)
    }

    /// `None` if the settings' time range misses it.
    fn finished(self, settings: &ReadSettings) -> Result<Option<Import>, TrackError> {
        let (from, to) = settings.range();
        let Some(mut source) = crop(self.import.source, from, to)? else { return Ok(None) };
        delay(&mut source, -from.max(0.0));
        source.epoch = Some(format!("{} {}", self.start.written.plus(from.max(0.0)).to_calendar(), self.time_system));
        Convention { world: WorldAxes::ZUp, body: BodyAxes::Bevy, length_unit: 1000.0 }.convert(&mut source, settings);
        Ok(Some(Import { source, ..self.import }))
    }
}
