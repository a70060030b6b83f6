//! The bar along the bottom: buttons, a graph, markers, keys, and the ruler that scrubs.

use super::canvas::{ACCENT, Canvas, DIM, FONT, MARGIN, PANEL, Target, WELL, area, figure, shortened, width_of};
use super::state::{Drag, Graph, Ui};
use crate::Track;
use crate::editor::actions::{Action, Edit};
use crate::editor::document::Subject;
use crate::editor::scene::drawing::WARNING;
use crate::editor::session::{Paper, Rate, Session, Tool};
use bevy::prelude::*;

pub(super) const HEIGHT: f32 = 166.0;
const BARS: u16 = 312;
/// A bar shows the greatest of this many samples.
const SAMPLES_PER_BAR: u16 = 6;
const MOST_TICKS: usize = 200;
/// Pixels from a key or marker within which a click takes it.
const REACH: f32 = 7.0;
const KEY: Color = Color::srgb(0.45, 0.75, 1.0);
const MARKER: Color = Color::srgb(0.95, 0.55, 1.0);

/// Between times and pixels.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    ends: [f64; 2],
    width: f32,
}

impl Axis {
    pub fn of(ui: &Ui, track: &Track) -> Self {
        let whole = [track.start(), track.end().max((track.start() + 1e-3).next_up())];
        Self { ends: ui.zoom.unwrap_or(whole), width: (ui.canvas.size.x - 2.0 * MARGIN).max(1.0) }
    }

    fn span(self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    pub fn time(self, x: f32) -> f64 {
        self.ends[0] + self.span() * f64::from((x - MARGIN) / self.width)
    }

    /// Rounded to the power of ten just below a pixel's seconds.
    pub fn tidy_time(self, x: f32) -> f64 {
        let per_second = 10f64.powf(-(self.span() / f64::from(self.width)).log10().round());
        (self.time(x) * per_second).round() / per_second
    }

    fn x(self, time: f64) -> f32 {
        MARGIN + self.width * ((time - self.ends[0]) / self.span()) as f32
    }

    fn shows(self, time: f64) -> bool {
        (self.ends[0]..=self.ends[1]).contains(&time)
    }

    /// Stretched about a time. It may show up to twice the track, so that a key can be dragged past the end.
    pub fn zoomed(self, track: &Track, about: f64, factor: f64) -> [f64; 2] {
        let least = 1e-3f64.max(1e-12 * track.end().abs());
        let factor = (self.span() * factor).min(2.0 * track.duration()).max(least) / self.span();
        Self { ends: self.ends.map(|end| about + (end - about) * factor), ..self }.panned(track, 0.0)
    }

    /// Moved by a share of its span, but not off the track.
    pub fn panned(self, track: &Track, share: f64) -> [f64; 2] {
        let start = (self.ends[0] + share * self.span())
            .min(track.end() - 0.5 * self.span())
            .max(track.start() - 0.5 * self.span());
        [start, start + self.span()]
    }

    /// The nearest key or marker, if it is within reach.
    pub fn subject_at(self, paper: &Paper, x: f32, is_marker: bool) -> Option<Subject> {
        let near = |(time, subject): (f64, Subject)| {
            Some(((self.x(time) - x).abs(), subject)).filter(|found| found.0 <= REACH)
        };
        let candidates: Vec<(f64, Subject)> = if is_marker {
            markers(paper).map(|(time, index)| (time, Subject::Marker(index))).collect()
        } else {
            let next = paper.shown.keys.partition_point(|key| key.0 < self.time(x));
            let around = paper.shown.keys.iter().skip(next.saturating_sub(1)).take(2);
            around.map(|&(time, index)| (time, Subject::Key(index))).collect()
        };
        candidates.into_iter().filter_map(near).min_by(|a, b| a.0.total_cmp(&b.0)).map(|found| found.1)
    }
}

fn markers(paper: &Paper) -> impl Iterator<Item = (f64, usize)> {
    (0..paper.document.source().markers.len()).filter_map(|index| Some((paper.document.marker_time(index)?, index)))
}

pub(super) fn paint(ui: &mut Ui, session: &Session, playhead: f64) {
    let size = ui.canvas.size;
    let top = size.y - HEIGHT;
    ui.canvas.panel(area(0.0, top, size.x, HEIGHT), PANEL.with_alpha(1.0));
    buttons(&mut ui.canvas, top + 8.0, session.is_alone);
    let Some((paper, track)) = session.paper().zip(session.track()) else { return };
    follow_playhead(ui, track, playhead);
    let axis = Axis::of(ui, track);
    let lane = |y: f32, height: f32| area(MARGIN, top + y, axis.width, height);
    let (plot, marker_lane, key_lane, ruler) =
        (lane(36.0, 56.0), lane(94.0, 17.0), lane(113.0, 17.0), lane(132.0, 24.0));
    for (lane, target) in
        [(plot, Target::Ruler), (marker_lane, Target::Markers), (key_lane, Target::Keys), (ruler, Target::Ruler)]
    {
        ui.canvas.fill(lane, WELL);
        ui.canvas.targets.push((Rect { min: lane.min.with_x(0.0), max: lane.max.with_x(size.x) }, target));
    }
    graph(ui, track, session.graphed_rate(), axis, plot, playhead);
    let dragged = match ui.drag {
        Some(Drag::Subject { subject, to: Some(time), .. }) => Some((subject, time)),
        _ => None,
    };
    let canvas = &mut ui.canvas;
    for times in paper.shown.concerns.iter().filter_map(|concern| concern.times.as_ref()) {
        let band = area(
            axis.x(times.start),
            key_lane.min.y,
            (axis.x(times.end) - axis.x(times.start)).max(2.0),
            key_lane.height(),
        );
        canvas.fill(band.intersect(key_lane), WARNING.with_alpha(0.35));
    }
    let tick = |canvas: &mut Canvas, subject: Subject, time: f64, color: Color| {
        let lane = if matches!(subject, Subject::Key(_)) { key_lane } else { marker_lane };
        let is_picked = subject == session.subject;
        let width = if is_picked { 7.0 } else { 3.0 };
        canvas.fill(
            area(axis.x(time) - 0.5 * width, lane.min.y + 2.0, width, 13.0),
            if is_picked { ACCENT } else { color },
        );
    };
    let keys = &paper.shown.keys;
    let keys =
        &keys[keys.partition_point(|key| key.0 < axis.ends[0])..keys.partition_point(|key| key.0 <= axis.ends[1])];
    if keys.len() <= MOST_TICKS {
        keys.iter().for_each(|&(time, index)| tick(canvas, Subject::Key(index), time, KEY));
    } else {
        canvas.text(
            MARGIN + 4.0,
            key_lane.min.y + 1.0,
            &format!("{} keys: zoom in to see them", keys.len()),
            FONT,
            KEY,
        );
    }
    let mut shown: Vec<(f64, usize)> = markers(paper).filter(|marker| axis.shows(marker.0)).take(MOST_TICKS).collect();
    shown.sort_by(|one, other| one.0.total_cmp(&other.0));
    for (place, &(time, index)) in shown.iter().enumerate() {
        tick(canvas, Subject::Marker(index), time, MARKER);
        let room = shown.get(place + 1).map_or(size.x, |next| axis.x(next.0)) - axis.x(time) - 12.0;
        if room > 24.0 {
            let name = shortened(&paper.document.source().markers[index].name, room);
            canvas.text(axis.x(time) + 6.0, marker_lane.min.y + 1.0, &name, FONT, MARKER);
        }
    }
    if let Some((subject, time)) = dragged {
        tick(canvas, subject, time, Color::WHITE);
        canvas.text(axis.x(time) + 6.0, plot.max.y - 16.0, &format!("{} s", figure(time)), FONT, Color::WHITE);
    }
    marks(canvas, axis, ruler);
    if axis.shows(playhead) {
        canvas.fill(Rect::new(axis.x(playhead) - 0.5, plot.min.y, axis.x(playhead) + 0.5, ruler.max.y), Color::WHITE);
        canvas.fill(area(axis.x(playhead) - 3.0, ruler.min.y, 6.0, ruler.height()), Color::WHITE);
    }
}

fn buttons(canvas: &mut Canvas, y: f32, is_alone: bool) {
    let actions = [
        ("Play / pause", Action::PlayOrPause),
        ("Method", Action::Edit(Edit::NextMethod)),
        ("Camera", Action::SwitchCamera),
        ("Frame", Action::Frame),
        ("Record", Action::Record),
        ("Marker", Action::AddMarker),
        ("Move", Action::Tool(Tool::Move)),
        ("Turn", Action::Tool(Tool::Turn)),
        ("Undo", Action::Edit(Edit::Undo)),
        ("Redo", Action::Edit(Edit::Redo)),
        ("Save", Action::Edit(Edit::Save)),
        ("Graph", Action::NextGraph),
        ("Help", Action::Help),
    ];
    let close = (!is_alone).then_some(("Close", Action::Close));
    actions.into_iter().chain(close).fold(MARGIN, |x, (caption, action)| canvas.button(x, y, caption, action));
}

/// Turns the page when the playhead moves out of it.
fn follow_playhead(ui: &mut Ui, track: &Track, playhead: f64) {
    let last = std::mem::replace(&mut ui.followed, playhead);
    let axis = Axis::of(ui, track);
    if ui.zoom.is_some() && ui.drag.is_none() && last != playhead && !axis.shows(playhead) {
        ui.zoom = Some(axis.panned(track, (playhead - axis.ends[0]) / axis.span() - 0.1));
    }
}

fn graph(ui: &mut Ui, track: &Track, rate: Rate, axis: Axis, plot: Rect, playhead: f64) {
    let of = (track.0.revision, axis.ends, rate);
    ui.graph.take_if(|graph| graph.of != of);
    let graph = ui.graph.get_or_insert_with(|| {
        let sample = |index: u16| {
            let time = axis.ends[0] + axis.span() * (f64::from(index) + 0.5) / f64::from(BARS * SAMPLES_PER_BAR);
            if (track.start()..=track.end()).contains(&time) { rate.of(track.kinematics(time)) } else { 0.0 }
        };
        let bar = |bar: u16| (0..SAMPLES_PER_BAR).map(|i| sample(bar * SAMPLES_PER_BAR + i)).fold(0.0, f64::max);
        Graph { of, bars: (0..BARS).map(bar).collect() }
    });
    let (peak, width) = (graph.bars.iter().copied().fold(1e-9, f64::max), plot.width() / f32::from(BARS));
    for (index, value) in graph.bars.iter().enumerate() {
        let height = ((value / peak) as f32 * plot.height()).max(1.0);
        ui.canvas
            .fill(area(plot.min.x + width * index as f32, plot.max.y - height, width, height), ACCENT.with_alpha(0.4));
    }
    let (name, unit) = match rate {
        Rate::AngularSpeed => ("angular speed", "deg/s"),
        Rate::Speed => ("speed", "units/s"),
        Rate::Acceleration => ("acceleration", "units/s2"),
    };
    ui.canvas.text(plot.min.x + 4.0, plot.min.y + 2.0, &format!("{name}, up to {peak:.1} {unit}"), FONT, Color::WHITE);
    let readout = format!("{:.1} {unit} | {playhead:.2} of {:.2} s", rate.of(track.kinematics(playhead)), track.end());
    ui.canvas.text(plot.max.x - width_of(&readout, FONT), plot.min.y - 24.0, &readout, FONT, DIM);
}

/// Labels round times along the ruler.
fn marks(canvas: &mut Canvas, axis: Axis, ruler: Rect) {
    let rough = axis.span() * 110.0 / f64::from(axis.width);
    let power = 10f64.powf(rough.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0);
    let (first, decimals) = ((axis.ends[0] / step).ceil(), (-step.log10().floor()).max(0.0) as usize);
    for time in (0..64)
        .map(|count| (first + f64::from(count)) * step + 0.0)
        .take_while(|&time| axis.x(time) < ruler.max.x - 40.0)
    {
        canvas.fill(area(axis.x(time), ruler.min.y, 1.0, 8.0), DIM);
        canvas.text(axis.x(time) + 4.0, ruler.min.y + 6.0, &format!("{time:.decimals$}"), FONT, DIM);
    }
}
