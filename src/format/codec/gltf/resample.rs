//! One property of a track as a `CUBICSPLINE`, whose keys are added until it is within a bound.

use super::channel::Property;
use super::cubic::{Frame, PROBES, between};
use crate::space::jet::Jet;
use crate::track::exact::{Motion, Stretch};
use crate::track::lens::lens_angle;
use crate::{Channels, Track, TrackError, TrackSource};
use glam::DVec4;

/// The share of the bound allowed at the probes.
const MARGIN: f64 = 0.9;
/// Seconds. A frame this near a key needs none of its own.
const NEAR_A_KEY: f64 = 1e-4;
/// Seconds.
const CUT_LEAD: f64 = 1e-5;

/// With `frame_rate`, there is also a key at each of those frames in which the property changes.
pub(super) fn resample(
    track: &Track,
    property: Property,
    bound: f64,
    frame_rate: Option<f64>,
) -> Result<Vec<Frame>, TrackError> {
    let start = track.start().min(0.0);
    Sampler { motion: &track.0.motion, property, bound, frame_rate, start, frames: Vec::new() }.run()
}

/// A track's field of view in radians, within what a projection allows.
pub(super) fn yfov(motion: &Motion, time: f64) -> f64 {
    lens_angle(motion.value("fov", time).unwrap_or_default())
}

struct Sampler<'a> {
    motion: &'a Motion,
    property: Property,
    bound: f64,
    frame_rate: Option<f64>,
    /// glTF has no negative times, so its 0 is this time of the track.
    start: f64,
    frames: Vec<Frame>,
}

/// The track between two of its breaks.
struct Piece<'a> {
    stretch: Stretch<'a>,
    from: f64,
    to: f64,
}

fn rounded(time: f64) -> f64 {
    f64::from(time as f32)
}

impl Piece<'_> {
    /// The value and its rate.
    fn state(&self, motion: &Motion, property: Property, time: f64) -> [DVec4; 2] {
        let placement = self.stretch.at(Jet::<2>::line(time, 1.0));
        let lanes: &[Jet<2>] = match property {
            Property::Translation => &placement.position,
            Property::Rotation => &placement.rotation,
            Property::Scale => &placement.scale,
            Property::Zoom => &[self.zoom(motion, time)],
        };
        [0, 1].map(|order| DVec4::from_array(std::array::from_fn(|i| lanes.get(i).map_or(0.0, |lane| lane.0[order]))))
    }

    fn zoom(&self, motion: &Motion, time: f64) -> Jet<2> {
        // The piece's end belongs to the next, which may begin with a cut.
        let inside = |time: f64| time.min(self.to.next_down()).max(self.from);
        let time = inside(time);
        let nudge = 1e-6 * (self.to - self.from);
        let [before, after] = [time - nudge, time + nudge].map(inside);
        let rate = if after > before { (yfov(motion, after) - yfov(motion, before)) / (after - before) } else { 0.0 };
        Jet([yfov(motion, time), rate])
    }
}

impl<'a> Sampler<'a> {
    fn channels(&self) -> Channels {
        match self.property {
            Property::Translation => Channels::POSITION,
            Property::Rotation => Channels::ROTATION,
            Property::Scale => Channels::SCALE,
            Property::Zoom => Channels::NONE,
        }
    }

    fn breaks(&self) -> Vec<f64> {
        // A clock has a break wherever any channel or value does.
        match self.motion.values.get("fov").filter(|_| self.property == Property::Zoom && self.motion.clock.is_none()) {
            Some(fov) => self.motion.merge([fov.breaks()].into_iter()),
            None => self.motion.breaks(self.channels()),
        }
    }

    fn piece(&self, from: f64, to: f64) -> Piece<'a> {
        Piece { stretch: self.motion.stretch(from.midpoint(to), self.channels()), from, to }
    }

    /// The exact value and rate, with the sign that continues `near`.
    fn exact(&self, piece: &Piece, time: f64, near: DVec4) -> Frame {
        let [value, rate] = piece.state(self.motion, self.property, time + self.start);
        let sign = if self.property == Property::Rotation && value.dot(near) < 0.0 { -1.0 } else { 1.0 };
        Frame { time, arriving: rate * sign, value: value * sign, leaving: rate * sign }
    }

    fn is_near(&self, value: DVec4, truth: DVec4) -> bool {
        let (miss, rounding) = match self.property {
            Property::Rotation => (2.0 * value.normalize().distance(truth), 1e-6),
            _ => (value.distance(truth), 2e-7 * truth.length()),
        };
        miss <= (MARGIN * self.bound - rounding).max(rounding)
    }

    fn last(&self) -> DVec4 {
        self.frames.last().map_or(DVec4::W, |frame| frame.value)
    }

    /// Starts a piece at `time`. glTF has no jumps, so one takes a single step of `f32`.
    fn begin(&mut self, piece: &Piece, time: f64) {
        let next = self.exact(piece, time, self.last());
        let Some(mut last) = self.frames.pop() else { return self.frames.push(next) };
        let earlier = f64::from((time as f32).next_down());
        if last.value.distance(next.value) <= 0.1 * self.bound {
            return self.frames.push(Frame { arriving: last.arriving, ..next });
        } else if let Some(early) = self.early_jump(time) {
            let before = f64::from((early as f32).next_down());
            let value = last.value - last.arriving * (time - before);
            self.frames.push(Frame { time: before, value, leaving: DVec4::ZERO, ..last });
            self.frames.push(Frame { time: early, arriving: DVec4::ZERO, leaving: DVec4::ZERO, ..next });
        } else if self.frames.last().is_some_and(|before| before.time < earlier) {
            last.time = earlier;
            last.leaving = DVec4::ZERO;
            self.frames.push(last);
        }
        self.frames.push(Frame { arriving: DVec4::ZERO, ..next });
    }

    /// When a camera jumps, for a cut that is on a frame. Blender takes any key within 1e-4 frames for the
    /// frame's own, and would show the old shot once more.
    fn early_jump(&self, time: f64) -> Option<f64> {
        let rate = self.frame_rate.filter(|_| self.motion.values.contains_key("fov"))?;
        let lead = CUT_LEAD.max(4.0 * f64::from(f32::EPSILON) * time);
        let is_on_a_frame = (time - (time * rate).round() / rate).abs() < lead / 2.0;
        let has_room = self.frames.last().is_some_and(|before| before.time < time - 2.0 * lead);
        (is_on_a_frame && has_room).then(|| rounded(time - lead))
    }

    fn extend(&mut self, piece: &Piece, time: f64) -> Result<(), TrackError> {
        let from = self.frames[self.frames.len() - 1];
        let to = self.exact(piece, time, from.value);
        let follows = PROBES.iter().all(|share| {
            let time = from.time + share * (time - from.time);
            let value = between(&from, &to, time).0;
            self.is_near(value, self.exact(piece, time, value).value)
        });
        let middle = rounded(from.time.midpoint(time));
        if self.frames.len() >= TrackSource::MAX_KEYS {
            return Err(TrackError::new("the animation needs too many keys; allow a larger error"));
        } else if follows || middle == from.time || middle == time {
            self.frames.push(to);
            return Ok(());
        }
        self.extend(piece, middle)?;
        self.extend(piece, time)
    }

    /// The frames between two of the file's times, unless the piece is a hold.
    fn frame_times(&self, piece: &Piece, from: f64, to: f64) -> Vec<f64> {
        let changes = || {
            let value = |share: f64| self.exact(piece, from + share * (to - from), self.last()).value;
            PROBES.iter().any(|&share| value(share).distance(self.last()) > 0.1 * self.bound)
        };
        let Some(rate) = self.frame_rate.filter(|_| changes()) else { return Vec::new() };
        let times = (((from + NEAR_A_KEY) * rate).ceil() as u32..).map(|frame| rounded(f64::from(frame) / rate));
        times.take_while(|&time| time < to - NEAR_A_KEY).filter(|&time| time > from).collect()
    }

    fn run(mut self) -> Result<Vec<Frame>, TrackError> {
        let breaks = self.breaks();
        for pair in breaks.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|time| rounded(time - self.start));
            if to - from < (pair[1] - pair[0]) / 2.0 && pair[1] - pair[0] > 1e-4 {
                return Err(TrackError::new(format!(
                    "glTF's f32 times cannot tell {} s from {} s; write a shorter time range",
                    pair[0], pair[1]
                )));
            } else if from < to {
                let piece = self.piece(pair[0], pair[1]);
                self.begin(&piece, from);
                for time in self.frame_times(&piece, from, to).into_iter().chain([to]) {
                    self.extend(&piece, time)?;
                }
            }
        }
        let end = breaks[breaks.len() - 1];
        self.begin(&self.piece(end, end), rounded(end - self.start));
        if let [only] = self.frames[..] {
            // A cubic sampler needs two keys.
            let still = Frame { arriving: DVec4::ZERO, leaving: DVec4::ZERO, ..only };
            self.frames = vec![still, Frame { time: f64::from((only.time as f32 + 1e-3).next_up()), ..still }];
        }
        Ok(self.frames)
    }
}
