//! CCSDS attitude (AEM) and orbit (OEM) ephemeris messages, alone or paired.

mod attitude;
mod flight;
mod frames;
mod interpolation;
mod keywords;
mod message;
mod nutation;
mod orbit;
mod polynomial;
mod rows;
mod turning;
mod xml;

use crate::format::common::import::{Companion, choose, only};
use crate::format::common::text::decode;
use crate::format::settings::setting;
use crate::format::{Format, Import, ReadSettings};
use crate::{TrackError, TrackSource};
use flight::Flight;
use message::Message;
use std::collections::BTreeSet;

/// How many keys a file may grow to, if its rows are few.
const SPARE_KEYS: usize = 200_000;

pub(crate) fn read(
    text: &str,
    companion: Option<Companion>,
    settings: &ReadSettings,
) -> Result<Vec<Import>, TrackError> {
    let mut flights = read_flights(text, settings, companion.is_some())?;
    if let Some(Companion { name, bytes }) = companion {
        let single = |flights| only(flights, name_of, |_| Format::Ccsds);
        let other =
            read_flights(&decode(bytes), settings, true).and_then(single).map_err(|error| error.within(name))?;
        let own = single(flights)?;
        if other.is_attitude == own.is_attitude {
            return Err(TrackError::new(format!("{name} is the same kind of message; pair an AEM with an OEM")));
        }
        own.check_pair(&other)?;
        flights = vec![own.paired(other)];
    } else if let [a, b] = &flights[..]
        && a.is_attitude != b.is_attitude
        && a.object == b.object
        && a.check_pair(b).is_ok()
    {
        flights = flights.into_iter().reduce(Flight::paired).into_iter().collect();
        flights[0].import.name.clear();
    }
    let imports: Vec<Import> =
        flights.into_iter().filter_map(|flight| flight.finished(settings).transpose()).collect::<Result<_, _>>()?;
    if imports.is_empty() {
        return Err(TrackError::new(format!("no data lies between {} and {}", setting("start"), setting("end"))));
    }
    Ok(imports)
}

fn name_of(flight: &Flight) -> &str {
    &flight.import.name
}

/// The flights of every message in a file, or those that the settings choose.
fn read_flights(text: &str, settings: &ReadSettings, is_paired: bool) -> Result<Vec<Flight>, TrackError> {
    let messages = if text.trim_start().starts_with('<') { xml::parse(text)? } else { vec![keywords::parse(text)?] };
    let segments = messages.iter().flat_map(|message| &message.segments);
    let rows = segments.map(|segment| segment.rows.len()).sum::<usize>().max(1);
    let keys_per_row = (SPARE_KEYS / rows).clamp(4, 256).min(TrackSource::MAX_KEYS / 2 / rows).max(1);
    if let [message] = &messages[..] {
        let flights = segment_flights(message, keys_per_row, settings)?;
        let is_chosen = settings.track.is_some() && !is_paired;
        return if is_chosen || !are_in_sequence(&flights) {
            choose(flights, name_of, settings)
        } else {
            Ok(joined(flights))
        };
    }
    let mut all = Vec::new();
    let mut names = BTreeSet::new();
    for (number, message) in (1..).zip(&messages) {
        let flights = segment_flights(message, keys_per_row, settings)?;
        let kind = if message.is_attitude { "aem" } else { "oem" };
        for mut flight in if are_in_sequence(&flights) { joined(flights) } else { flights } {
            let mut name =
                format!("{}/{kind} {}", flight.object, flight.import.name).trim_matches(['/', ' ']).to_string();
            if !names.insert(name.clone()) {
                name += &format!(" {number}");
            }
            flight.import.name = name;
            all.push(flight);
        }
    }
    choose(all, name_of, settings)
}

fn segment_flights(message: &Message, keys_per_row: usize, settings: &ReadSettings) -> Result<Vec<Flight>, TrackError> {
    let mut flights = Vec::new();
    for (number, segment) in (1..).zip(&message.segments) {
        let mut flight = Flight::new(message, segment, keys_per_row, settings)?;
        flight.import.name = format!("segment {number}");
        flights.push(flight);
    }
    Ok(flights)
}

/// Whether they follow one another, in one frame.
fn are_in_sequence(flights: &[Flight]) -> bool {
    let mut order: Vec<&Flight> = flights.iter().collect();
    order.sort_by_key(|flight| flight.span().start);
    order.windows(2).all(|pair| {
        pair[0].span().end.seconds_since(pair[1].span().start) < 1e-7 && pair[0].mismatch(pair[1]).is_none()
    })
}

/// One flight with no name.
fn joined(mut flights: Vec<Flight>) -> Vec<Flight> {
    flights.sort_by_key(|flight| flight.span().start);
    let mut joined: Vec<Flight> = flights.into_iter().reduce(Flight::followed_by).into_iter().collect();
    joined.iter_mut().for_each(|flight| flight.import.name.clear());
    joined
}
