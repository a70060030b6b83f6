//! The finished track.

#[cfg(feature = "bevy")]
use super::bake::BakedValue;
use super::bake::{Piece, Pieces, TrackCursor, bake};
use super::distance::Table;
use super::error::TrackError;
use super::exact::{Measures, Motion};
use super::fit;
use super::pose::{Channels, DPose, Kinematics, Pose};
use super::source::{Key, Marker, Pace, TrackSource};
use super::time_range::TimeRange;
use super::warnings::Warnings;
use crate::space::jet::Jet;
use crate::spline::numeric::wrap;
use crate::spline::{LARGEST_NUMBER, Method};
use glam::{DVec3, Vec3};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

/// A checked, fitted and baked motion. Clones share their data.
///
/// [`sample`](Self::sample) reads the baked `f32` pieces and is what a frame should call.
/// [`exact`](Self::exact) and [`kinematics`](Self::kinematics) read the `f64` curve. Outside its keys
/// a track holds still, unless it has a period. A NaN time gives the start.
#[derive(Clone)]
#[cfg_attr(feature = "bevy", derive(bevy::asset::Asset, bevy::reflect::Reflect), reflect(opaque, Clone, Debug))]
#[cfg_attr(feature = "bevy", type_path = "bevy_manifold_track::track::compiled")]
pub struct Track(pub(crate) Arc<Compiled>);

/// What every frame reads comes first, in one cache line.
#[repr(C, align(64))]
pub(crate) struct Compiled {
    pub start: f64,
    pub end: f64,
    pub scale: Option<Box<Pieces>>,
    pub channels: Channels,
    pub has_markers: bool,
    /// Differs between builds and is never 0, so that a player can tell when its track has changed.
    pub revision: u32,
    pub pose: Pieces,
    pub markers: Vec<Marker>,
    /// In alphabetical order.
    #[cfg(feature = "bevy")]
    pub values: Vec<BakedValue>,
    pub first_pose: DPose,
    /// The same in `f32`.
    #[cfg(feature = "bevy")]
    pub first_sample: Pose,
    pub motion: Motion,
    /// Built on first use.
    pub(super) distances: OnceLock<Box<Table>>,
    /// The times at which the pose jumps, found on first use.
    #[cfg(feature = "avian")]
    pub(super) jumps: OnceLock<Box<[f64]>>,
    source: TrackSource,
    pub(super) warnings: Warnings,
}

impl Track {
    /// Checks, fits and bakes a source.
    ///
    /// # Errors
    /// If the keys make no motion or pass a limit. The error names the key and the cure.
    pub fn new(source: TrackSource) -> Result<Self, TrackError> {
        Self::with_warnings(source, Vec::new())
    }

    /// A track through `keys`, with no other setting.
    ///
    /// # Errors
    /// As [`Track::new`].
    pub fn from_keys(method: Method, keys: impl IntoIterator<Item = Key>) -> Result<Self, TrackError> {
        Self::new(TrackSource::new(method, keys))
    }

    /// A path through `points` in order, at `speed` units per second. [`TrackSource::waypoints`] takes more settings.
    ///
    /// ```
    /// use bevy_manifold_track::Track;
    ///
    /// let track = Track::from_waypoints([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [12.0, 0.0, 0.0]], 3.0)?;
    /// assert!((track.duration() - 4.0).abs() < 1e-6);
    /// # Ok::<(), bevy_manifold_track::TrackError>(())
    /// ```
    ///
    /// # Errors
    /// If the speed is not positive, or the points are not finite or are all at one place.
    pub fn from_waypoints(points: impl IntoIterator<Item = impl Into<DVec3>>, speed: f64) -> Result<Self, TrackError> {
        Self::new(TrackSource::waypoints(points, speed))
    }

    pub(crate) fn with_warnings(mut source: TrackSource, texts: Vec<String>) -> Result<Self, TrackError> {
        static REVISIONS: AtomicU32 = AtomicU32::new(1);
        let mut warnings = Warnings { texts, placed: Vec::new() };
        source.keys.shrink_to_fit();
        let tolerance = source.tolerance.check()?;
        let bounds = source.limits.bounds()?;
        let motion = fit::timing_waypoints(&mut source, &mut warnings)?;
        source.time_markers()?;
        let markers = markers(&source, &motion)?;
        let (start, end) = match motion.period {
            Some(_) => (motion.range.start, motion.range.end),
            None => markers.iter().fold((motion.range.start.min(0.0), motion.range.end), |(start, end), marker| {
                (start.min(marker.time), end.max(marker.time))
            }),
        };
        let channels = motion.channels();
        let pose = bake(&motion, Channels::POSITION | Channels::ROTATION, (start, end), tolerance)?;
        let scale = channels
            .scale
            .then(|| bake(&motion, Channels::SCALE, (start, end), tolerance).map(Box::new))
            .transpose()?;
        if source.pace != Some(Pace::Fastest) {
            fit::audit(&motion, &source, &bounds, |time| playback_time(&source, &motion, time), &mut warnings);
        }
        let first_pose = motion.at(start).pose();
        let revision = REVISIONS.fetch_add(1, Ordering::Relaxed).max(1);
        Ok(Self(Arc::new(Compiled {
            pose,
            scale,
            channels,
            revision,
            start,
            end,
            has_markers: !markers.is_empty(),
            markers,
            #[cfg(feature = "bevy")]
            values: motion.values.iter().map(|(name, curve)| BakedValue::new(&motion, name, curve)).collect(),
            first_pose,
            #[cfg(feature = "bevy")]
            first_sample: first_pose.as_pose(),
            motion,
            distances: OnceLock::new(),
            #[cfg(feature = "avian")]
            jumps: OnceLock::new(),
            source,
            warnings,
        })))
    }

    /// The same keys under another method, for every channel. Given rates that it cannot honour are
    /// dropped with a warning.
    ///
    /// # Errors
    /// As [`Track::new`].
    pub fn with_method(&self, method: Method) -> Result<Self, TrackError> {
        let mut source = self.0.source.clone();
        let warnings = source.replace_method(method);
        Self::with_warnings(source, warnings)
    }

    /// The keys and settings as authored. Clone them, change them and build again, or save them.
    ///
    /// Each waypoint has the time at which it is reached, and each marker on a key has that key's.
    pub fn source(&self) -> &TrackSource {
        &self.0.source
    }

    /// What was odd about the source, but did not stop the build, and each of its `limits` that the motion passes.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings.texts
    }

    /// Where playback starts, in seconds: at 0, unless a key or marker is earlier or a loop lies elsewhere.
    #[inline]
    pub fn start(&self) -> f64 {
        self.0.start
    }

    /// Where playback ends: at the last key or marker, or one period after the start.
    #[inline]
    pub fn end(&self) -> f64 {
        self.0.end
    }

    /// Seconds from start to end.
    pub fn duration(&self) -> f64 {
        self.end() - self.start()
    }

    /// The times between which there is motion: from the first key to the last, or one lap of a loop.
    pub fn key_range(&self) -> std::ops::RangeInclusive<f64> {
        self.0.motion.range.start..=self.0.motion.range.end
    }

    /// When a key with this time is played: at that time, unless `pace` or `ease` has moved it.
    pub fn playback_time(&self, key_time: f64) -> f64 {
        playback_time(&self.0.source, &self.0.motion, key_time)
    }

    /// Times across the [key range](Self::key_range), `rate` to the second, and always its last.
    pub fn times_at_rate(&self, rate: f64) -> impl Iterator<Item = f64> + use<> {
        let TimeRange { start: first, end: last } = self.0.motion.range;
        // A step that only rounding keeps from the end is the end.
        let steps = ((last - first) * rate - 1e-9).ceil().max(f64::from(last > first)) as u64;
        (0..steps).map(move |step| if step == 0 { first } else { first + step as f64 / rate }).chain([last])
    }

    /// The length of a closed loop, in seconds.
    pub fn period(&self) -> Option<f64> {
        self.0.motion.period
    }

    /// The parts of a pose that the track drives.
    pub fn channels(&self) -> Channels {
        self.0.channels
    }

    /// How many derivatives are continuous in every channel, corners and cuts aside, or `None` for steps.
    pub fn continuity(&self) -> Option<u32> {
        self.0.motion.continuity()
    }

    /// The markers in the order they play.
    pub fn markers(&self) -> &[Marker] {
        &self.0.markers
    }

    /// How many baked pieces there are. Each takes 256 bytes.
    pub fn piece_count(&self) -> usize {
        self.0.pose.len() + self.0.scale.as_ref().map_or(0, |scale| scale.len())
    }

    /// The baked pose at `time` seconds.
    #[inline]
    pub fn sample(&self, time: f64) -> Pose {
        let time = self.fold(time);
        self.0.pose_in(self.0.pose.find(time, &mut TrackCursor::default()), time)
    }

    /// As [`sample`](Self::sample), with no search while successive times lie close together.
    #[inline(always)]
    pub fn sample_with(&self, time: f64, cursor: &mut TrackCursor) -> Pose {
        let (piece, time) =
            self.0.pose.current(time, *cursor).map_or_else(|| self.seek(time, cursor), |piece| (piece, time));
        self.0.pose_in(piece, time)
    }

    #[cold]
    fn seek(&self, time: f64, cursor: &mut TrackCursor) -> (&Piece, f64) {
        let time = self.fold(time);
        (self.0.pose.find(time, cursor), time)
    }

    /// The pose on the exact curve.
    pub fn exact(&self, time: f64) -> DPose {
        self.0.motion.at(self.fold(time)).pose()
    }

    /// The analytic velocities and accelerations of the exact curve. At a corner they are the leaving ones.
    pub fn kinematics(&self, time: f64) -> Kinematics {
        if self.period().is_none() && (time < self.start() || time > self.end()) {
            return Kinematics::default();
        }
        let time = self.fold(time);
        self.0.motion.stretch(time, Channels::POSITION | Channels::ROTATION).kinematics(Jet::line(time, 1.0))
    }

    /// Integrates the exact curve, which takes a few times as long as building the track.
    pub fn measures(&self) -> Measures {
        Measures {
            linear: self.0.motion.measure(Channels::POSITION),
            angular: self.0.motion.measure(Channels::ROTATION),
        }
    }

    /// A named value, if the track has it.
    pub fn value(&self, name: &str, time: f64) -> Option<f64> {
        self.0.motion.value(name, self.fold(time))
    }

    /// The names of the track's values, in alphabetical order.
    pub fn value_names(&self) -> impl Iterator<Item = &str> {
        self.0.motion.values.keys().map(String::as_str)
    }

    /// Any time, as one between the start and the end.
    #[inline]
    pub(super) fn fold(&self, time: f64) -> f64 {
        let (start, end) = (self.start(), self.end());
        if start <= time && time < end {
            return time;
        }
        match self.period() {
            Some(period) => Some(wrap(time, start, period)).filter(|&time| time < end).unwrap_or(start),
            None if time >= end => end,
            None => start,
        }
    }
}

impl Compiled {
    #[inline(always)]
    pub fn pose_in(&self, piece: &Piece, time: f64) -> Pose {
        let scale = self.scale.as_ref().map_or(Vec3::ONE, |scale| sample_scale(scale, time));
        let (position, rotation) = piece.sample(time);
        Pose { position, rotation, scale }
    }
}

#[cold]
fn sample_scale(pieces: &Pieces, time: f64) -> Vec3 {
    pieces.find(time, &mut TrackCursor::default()).sample(time).0
}

/// The times among waypoints are those of playback already.
fn playback_time(source: &TrackSource, motion: &Motion, time: f64) -> f64 {
    if source.has_waypoints() { time } else { motion.playback_time(time) }
}

/// When a marker with this time is played.
pub(super) fn marker_time(source: &TrackSource, motion: &Motion, time: f64) -> f64 {
    let (TimeRange { start, end }, period) = match source.has_waypoints() {
        true => (motion.range, motion.period),
        false => (motion.key_range, motion.key_period),
    };
    let period = period.filter(|_| !(start..=end).contains(&time));
    playback_time(source, motion, period.map_or(time, |period| wrap(time, start, period).min(end))) + 0.0
}

fn markers(source: &TrackSource, motion: &Motion) -> Result<Vec<Marker>, TrackError> {
    let mut markers = source.markers.clone();
    for (index, marker) in markers.iter_mut().enumerate() {
        if marker.time.is_nan() || marker.time.abs() > LARGEST_NUMBER {
            let cause = format!("its time is {:e}; give it a finite number of seconds", marker.time);
            return Err(TrackError::new(cause).within(format!("markers[{index}]")));
        }
        marker.time = marker_time(source, motion, marker.time);
    }
    markers.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(markers)
}

impl std::fmt::Debug for Track {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Track")
            .field("method", &self.0.source.method)
            .field("keys", &self.0.source.keys.len())
            .field("time", &(self.start()..=self.end()))
            .field("pieces", &self.piece_count())
            .finish_non_exhaustive()
    }
}
