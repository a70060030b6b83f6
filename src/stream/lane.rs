//! One channel's motion: which plan comes next.

use super::chart::Chart;
use super::plan::{Plan, State};
use super::samples::{Joint, SAME_TIME, Sample, Samples};
use super::{rates, smoothing};
use glam::DVec3;

/// Each is in seconds, and is stretched to the interval of a slower sender.
const COASTING: f64 = 0.1;
const BRAKING: f64 = 0.3;
const RETURNING: f64 = 0.6;
const QUICKEST_REJOINING: f64 = 0.15;
const SLOWEST_REJOINING: f64 = 0.5;
/// Plans through noisy poses are at least this long, or they would follow the noise in their ends.
const SHORTEST_SMOOTHED: f64 = 0.09;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    /// Nothing is shown yet.
    #[default]
    Unplaced,
    /// On the sender's path, or on the way there by `rejoined`.
    Following,
    /// Past the poses, on a guess.
    Coasting,
    Braking,
    /// At the last pose or on the way there, or anywhere else off the path.
    Astray,
}

#[derive(Clone, Debug)]
pub(super) struct Lane<C> {
    plan: Plan<C>,
    /// The time of the first cut that is still to be made.
    next_cut: f64,
    /// The earliest time of the samples that are new since the last frame.
    news: f64,
    /// The plan could be bettered by a new sample before this time.
    open_before: f64,
    rejoined: f64,
    phase: Phase,
    pub samples: Samples<C>,
    tolerance: f64,
    history: f64,
}

impl<C: Chart> Lane<C> {
    pub fn new(tolerance: f64, history: f64) -> Self {
        Self {
            plan: Plan::rest(C::default(), 0.0, f64::INFINITY),
            next_cut: f64::INFINITY,
            news: f64::INFINITY,
            open_before: f64::INFINITY,
            rejoined: f64::NEG_INFINITY,
            phase: Phase::Unplaced,
            samples: Samples::default(),
            tolerance,
            history,
        }
    }

    #[inline]
    pub fn plan(&self) -> Option<&Plan<C>> {
        (self.phase != Phase::Unplaced).then_some(&self.plan)
    }

    #[inline]
    pub fn insert(&mut self, sample: Sample<C>, velocity: Option<DVec3>) {
        if self.samples.insert(sample, velocity) {
            self.news = self.news.min(sample.time);
            if sample.joint == Joint::Cut {
                self.next_cut = self.next_cut.min(sample.time);
                self.open_before = f64::INFINITY;
            }
        }
    }

    /// The playhead jumps, or the samples ahead of it have been swapped. The motion goes on from where it is.
    pub fn lose_place(&mut self, jump: f64) {
        if self.phase != Phase::Unplaced {
            self.plan.start += jump;
            self.plan.end += jump;
            (self.phase, self.news, self.open_before) = (Phase::Astray, f64::NEG_INFINITY, f64::INFINITY);
            self.rejoined = f64::NEG_INFINITY;
        }
    }

    pub fn splice_at(&mut self, time: f64) {
        self.samples.splice_at(time);
        if self.next_cut > time {
            self.next_cut = f64::INFINITY;
        }
    }

    #[inline]
    pub fn advance(&mut self, from: f64, to: f64) {
        if self.news < f64::INFINITY {
            self.take_news(from);
        }
        while self.plan.end.min(self.next_cut) <= to {
            if self.next_cut <= self.plan.end {
                self.teleport(self.next_cut.max(from));
            } else {
                self.replan(self.plan.end, false);
            }
        }
    }

    /// Asks memory for the samples, if advancing to `time` will read them.
    #[cfg(feature = "bevy")]
    #[inline]
    pub fn prefetch(&self, time: f64) {
        if self.news < f64::INFINITY || self.plan.end <= time {
            self.samples.prefetch();
        }
    }

    fn take_news(&mut self, now: f64) {
        let news = std::mem::replace(&mut self.news, f64::INFINITY);
        if self.samples.is_empty() {
            return;
        }
        self.samples.measure();
        if self.phase == Phase::Unplaced || self.next_cut <= now {
            return self.teleport(now);
        }
        let is_nearly_done = self.phase == Phase::Following && self.plan.end - now < self.shortest();
        if news < self.open_before && (!is_nearly_done || self.next_cut < self.plan.end) {
            self.replan(now, true);
        }
    }

    /// Puts the motion where the sender's is.
    #[cold]
    fn teleport(&mut self, now: f64) {
        let next = self.samples.after(now);
        let cuts = self.samples[next..].iter().filter(|sample| sample.joint == Joint::Cut);
        self.next_cut = cuts.map(|sample| sample.time).next().unwrap_or(f64::INFINITY);
        self.rejoined = f64::NEG_INFINITY;
        (self.plan, self.phase) = match next.checked_sub(1) {
            None => (Plan::rest(self.samples[0].value, now, f64::INFINITY), Phase::Astray),
            Some(last) => {
                let (state, time) = (self.passing(last), self.samples[last].time);
                if self.samples.is_break(next) {
                    let state = state.carried_on((now - time).min(self.at_least(COASTING)), 0.0);
                    let end = now + self.samples.interval;
                    (Plan::between(&state, now, &state.carried_on(end - now, 0.0), end), Phase::Coasting)
                } else {
                    (Plan::between(&state, time, &self.passing(next), self.samples[next].time), Phase::Following)
                }
            }
        };
        if self.phase != Phase::Following {
            self.replan(now, true);
        }
        self.open_before = f64::INFINITY;
    }

    fn replan(&mut self, now: f64, has_news: bool) {
        let present = self.plan.state(now);
        let next = self.samples.after(now + SAME_TIME);
        self.open_before = f64::INFINITY;
        match self.samples.get(next) {
            Some(sample) if sample.joint != Joint::Cut || sample.time < self.next_cut => {
                self.follow(now, &present, next)
            }
            _ if next > 0 => self.starve(now, &present, next - 1, has_news),
            _ if present.is_resting() => self.rest(now, &present, f64::INFINITY),
            _ => self.go(now, &present, &present.braked(BRAKING), now + BRAKING, Phase::Astray),
        }
        let needed = if self.tolerance > 0.0 { smoothing::REACH } else { 3 };
        // A cut that is due is still needed, however many poses have come since.
        if self.next_cut > now {
            self.samples.forget(next, needed, self.history);
        }
    }

    fn follow(&mut self, now: f64, present: &State<C>, next: usize) {
        let Sample { time, value, .. } = self.samples[next];
        let was_idle = self.samples.follows_idling(next);
        if present.is_resting()
            && present.value.is_at(value)
            && self.samples.velocity(next).is_none_or(|given| given == DVec3::ZERO)
        {
            return self.rest(now, present, time);
        }
        let departure = time - self.samples.interval;
        if was_idle && now + SAME_TIME < departure {
            let (place, arrival) = (self.samples[next - 1].value, now + self.at_least(BRAKING));
            if present.is_resting() && present.value.is_at(place) {
                return self.rest(now, present, departure);
            } else if arrival < departure {
                return self.go(now, present, &State::resting(place), arrival, Phase::Astray);
            }
        }
        if self.phase != Phase::Following && !self.sets_off_with_sender(now, present, next) {
            self.rejoined =
                now + if was_idle { self.at_least(QUICKEST_REJOINING) } else { self.rejoining(now, present, next) };
        }
        let earliest = self.rejoined.max(now + self.shortest());
        let (index, goal, end) = self.goal(next, earliest);
        self.go(now, present, &goal, end, Phase::Following);
        if index + 1 < self.samples.len() {
            self.open_before = end;
        }
    }

    /// Whether both rest at the last sample, so that there is nothing to catch up with.
    fn sets_off_with_sender(&self, now: f64, present: &State<C>, next: usize) -> bool {
        let is_there =
            |last: usize| now - self.samples[last].time < SAME_TIME && present.value.is_at(self.samples[last].value);
        next > 0 && present.is_resting() && is_there(next - 1) && self.passing(next - 1).is_resting()
    }

    /// The first sample from `earliest` on, its state and time. Failing that, the last one, carried on until then.
    #[inline]
    fn goal(&self, mut index: usize, earliest: f64) -> (usize, State<C>, f64) {
        let samples = &self.samples;
        while samples[index].time < earliest {
            if samples.get(index + 1).is_none_or(|next| next.time >= self.next_cut) || samples.follows_idling(index + 1)
            {
                let guess = self.passing(index).carried_on(earliest - samples[index].time, self.at_least(COASTING));
                return (index, guess, earliest);
            }
            index += 1;
        }
        (index, self.passing(index), samples[index].time)
    }

    /// About as long as the sender takes to cover the distance by which it would be missed.
    fn rejoining(&self, now: f64, present: &State<C>, next: usize) -> f64 {
        let quickest = self.at_least(QUICKEST_REJOINING);
        let (_, goal, end) = self.goal(next, now + quickest);
        let drift = (present.velocity + goal.velocity) * (0.5 * (end - now));
        let miss = present.value.step_to(goal.value, drift).distance(drift);
        let speed = present.velocity.length().max(goal.velocity.length()).max(f64::MIN_POSITIVE);
        (quickest + 2.0 * miss / speed).min(SLOWEST_REJOINING).max(quickest)
    }

    /// With no pose ahead: coast, brake, and go back to the last one.
    fn starve(&mut self, now: f64, present: &State<C>, last: usize, has_news: bool) {
        let Sample { time, value, .. } = self.samples[last];
        let is_on_time = !has_news && now - time < SAME_TIME;
        let (leaving, home) = (self.passing(last), State::resting(value));
        let (coasting, braking) = (self.at_least(COASTING), self.at_least(BRAKING));
        let is_recent = now - time < self.at_least(SLOWEST_REJOINING) && !leaving.is_resting();
        if present.is_resting() && present.value.is_at(value) && !(has_news && is_recent) {
            self.rest(now, present, f64::INFINITY);
        } else if is_on_time && self.is_halting(last, &leaving) {
            // The sender fell silent as it came to a halt. Coasting on its braking would drive it backwards.
            self.go(now, present, &home, now + self.at_least(QUICKEST_REJOINING), Phase::Astray);
        } else if is_recent && (has_news || self.phase == Phase::Following) {
            let end = now + if is_on_time { coasting } else { self.at_least(QUICKEST_REJOINING) };
            self.go(now, present, &leaving.carried_on(end - time, coasting), end, Phase::Coasting);
        } else if self.phase == Phase::Coasting && !has_news {
            self.go(now, present, &present.braked(braking), now + braking, Phase::Braking);
        } else {
            let seconds = if self.phase == Phase::Braking { self.at_least(RETURNING) } else { braking };
            self.go(now, present, &home, now + seconds, Phase::Astray);
        }
    }

    /// Whether the sender would have turned back by its next pose.
    fn is_halting(&self, last: usize, leaving: &State<C>) -> bool {
        let velocity = leaving.velocity + leaving.acceleration * self.samples.interval;
        !self.samples.is_break(last) && velocity.dot(self.samples[last].step) < 0.0
    }

    #[inline]
    fn go(&mut self, now: f64, present: &State<C>, goal: &State<C>, end: f64, phase: Phase) {
        (self.plan, self.phase) = (Plan::between(present, now, goal, end), phase);
    }

    fn rest(&mut self, now: f64, present: &State<C>, until: f64) {
        (self.plan, self.phase) = (Plan::rest(present.value, now, until), Phase::Astray);
    }

    #[inline]
    fn passing(&self, index: usize) -> State<C> {
        rates::at(&self.samples, index, self.tolerance)
    }

    #[inline]
    fn at_least(&self, seconds: f64) -> f64 {
        seconds.max(self.samples.interval)
    }

    /// A shorter plan would turn a small error into a large acceleration.
    #[inline]
    fn shortest(&self) -> f64 {
        (0.6 * self.samples.interval).max(if self.tolerance > 0.0 { SHORTEST_SMOOTHED } else { 1e-3 })
    }
}
