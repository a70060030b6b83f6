//! A path as stations a set distance apart. Noise and waiting leave none, so they add nothing to its length.

use crate::track::exact::Path;
use crate::track::time_range::TimeRange;
use glam::DVec3;

/// Looks at the path for each spacing along it.
const PROBES: f64 = 4.0;
const MOST_STATIONS: f64 = 1e6;
/// A loop with fewer stations than this goes nowhere.
const FEWEST_IN_LAP: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Station {
    pub time: f64,
    pub point: DVec3,
    /// Along the trail.
    pub distance: f64,
}

pub(super) struct Trail {
    /// Neighbours are never at one point.
    pub stations: Vec<Station>,
    /// At every station and key, the furthest that the mover has got.
    pub progress: Vec<Station>,
    /// It is a loop, with a lap before and a lap after.
    pub is_lapped: bool,
}

#[derive(Clone, Copy)]
struct Probe {
    time: f64,
    point: DVec3,
    is_key: bool,
}

impl Trail {
    /// Over the segments between `breaks`. `None` if there would be too many stations.
    pub fn new(path: &Path, breaks: &[f64], spacing: f64, is_closed: bool) -> Option<Self> {
        let probes = probes(path, breaks, spacing)?;
        let mut stations = stations(&probes, spacing, is_closed);
        let is_lapped = is_closed && stations.len() > FEWEST_IN_LAP;
        if stations.len() < 2 || (is_closed && !is_lapped) {
            // It hardly moves, so it faces the furthest that it gets.
            let start = stations[0];
            let reach = |probe: &&Probe| probe.point.distance(start.point);
            let furthest = probes.iter().max_by(|a, b| reach(a).total_cmp(&reach(b)))?;
            let end = Station { time: furthest.time, point: furthest.point, distance: reach(&furthest) };
            stations = if end.distance > 0.0 { vec![start, end] } else { vec![start] };
        }
        let mut progress = progress(&probes, &stations);
        if is_lapped {
            stations = three_laps(&stations);
            progress = three_laps(&progress);
        }
        Some(Self { stations, progress, is_lapped })
    }
}

fn probes(path: &Path, breaks: &[f64], spacing: f64) -> Option<Vec<Probe>> {
    let mut probes = Vec::new();
    let mut end = Probe { time: breaks[0], point: path.sample(breaks[0]), is_key: true };
    let mut spacings = 0.0;
    for segment in TimeRange::between(breaks) {
        let span = path.span(segment.middle(), None);
        let point = |share: f64| DVec3::from_array(span.at(segment.at(share)).array());
        let length: f64 = (0..4).map(|i| point(f64::from(i) / 4.0).distance(point(f64::from(i + 1) / 4.0))).sum();
        spacings += length / spacing;
        if spacings > MOST_STATIONS {
            return None;
        }
        let count = (PROBES * length / spacing).ceil().min(segment.duration() * 1e6).max(1.0) as u32;
        let shares = (0..count).map(|i| f64::from(i) / f64::from(count));
        probes.extend(shares.map(|share| Probe { time: segment.at(share), point: point(share), is_key: share == 0.0 }));
        end = Probe { time: segment.end, point: point(1.0), is_key: true };
    }
    probes.push(end);
    Some(probes)
}

fn stations(probes: &[Probe], spacing: f64, is_closed: bool) -> Vec<Station> {
    let after = |last: Station, time: f64, point: DVec3| Station {
        time,
        point,
        distance: last.distance + point.distance(last.point),
    };
    let mut stations = vec![Station { time: probes[0].time, point: probes[0].point, distance: 0.0 }];
    for probe in probes {
        let last = stations[stations.len() - 1];
        if probe.point.distance(last.point) >= spacing {
            stations.push(after(last, probe.time, probe.point));
        }
    }
    // What is left over goes to the last stretch, since it may be too short to have a direction.
    let end = probes[probes.len() - 1].time;
    let point = probes[if is_closed { 0 } else { probes.len() - 1 }].point;
    if is_closed && stations.len() > 2 && stations[stations.len() - 2].point.distance(point) < spacing / 2.0 {
        stations.pop();
    }
    if let [.., before, last] = &mut stations[..] {
        let moved = after(*before, end, point);
        let is_apart = moved.distance > before.distance;
        *last = if moved.distance > last.distance || (is_closed && is_apart) {
            moved
        } else {
            Station { time: end, ..*last }
        };
    }
    stations
}

fn progress(probes: &[Probe], stations: &[Station]) -> Vec<Station> {
    let mut progress = Vec::new();
    let mut passed = 0;
    let mut distance = 0f64;
    for probe in probes {
        if stations.get(passed + 1).is_some_and(|next| next.time <= probe.time) {
            passed += 1;
        }
        let from = stations[passed];
        let along = |to: &Station| {
            (probe.point - from.point).dot((to.point - from.point).normalize()).min(to.distance - from.distance)
        };
        if probe.is_key || probe.time == from.time {
            let ahead = stations.get(passed + 1).filter(|_| probe.time > from.time).map_or(0.0, along);
            distance = distance.max(from.distance + ahead.max(0.0));
            progress.push(Station { time: probe.time, point: probe.point, distance });
        }
    }
    progress
}

fn three_laps(lap: &[Station]) -> Vec<Station> {
    let end = lap[lap.len() - 1];
    let period = end.time - lap[0].time;
    let shifted = |station: &Station, laps: f64| Station {
        time: station.time + laps * period,
        distance: station.distance + laps * end.distance,
        ..*station
    };
    let before = lap[..lap.len() - 1].iter().map(|station| shifted(station, -1.0));
    before.chain(lap.iter().copied()).chain(lap[1..].iter().map(|station| shifted(station, 1.0))).collect()
}
