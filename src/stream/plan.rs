//! One quintic, from a state to a state.

use super::chart::Chart;
use glam::DVec3;

/// Rates are per second of the sender.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State<C> {
    pub value: C,
    pub velocity: DVec3,
    pub acceleration: DVec3,
}

impl<C: Chart> State<C> {
    #[inline]
    pub fn new(value: C, [velocity, acceleration]: [DVec3; 2]) -> Self {
        Self { value, velocity, acceleration }
    }

    #[inline]
    pub fn resting(value: C) -> Self {
        Self::new(value, [DVec3::ZERO; 2])
    }

    #[inline]
    pub fn is_resting(&self) -> bool {
        self.velocity == DVec3::ZERO && self.acceleration == DVec3::ZERO
    }

    /// Where it will be if it keeps its velocity, and its acceleration for up to `trusted` seconds.
    pub fn carried_on(&self, seconds: f64, trusted: f64) -> Self {
        if self.is_resting() {
            return *self;
        }
        let pushed = seconds.min(trusted);
        let step = self.velocity * seconds + self.acceleration * (pushed * (seconds - 0.5 * pushed));
        let acceleration = if seconds > trusted { DVec3::ZERO } else { self.acceleration };
        Self::new(self.value.moved(step), [self.velocity + self.acceleration * pushed, acceleration])
    }

    /// Where it rests after braking with the least jerk.
    pub fn braked(&self, seconds: f64) -> Self {
        Self::resting(self.value.moved((self.velocity / 2.0 + self.acceleration * (seconds / 12.0)) * seconds))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Plan<C> {
    pub start: f64,
    pub end: f64,
    base: C,
    /// Of the step from `base`, in the seconds since `start`, from the first power up.
    coefficients: [DVec3; 5],
    goal: C,
    ends_at_rest: bool,
}

impl<C: Chart> Plan<C> {
    pub fn rest(value: C, start: f64, end: f64) -> Self {
        Self { start, end, base: value, coefficients: [DVec3::ZERO; 5], goal: value, ends_at_rest: true }
    }

    #[inline]
    pub fn between(from: &State<C>, start: f64, to: &State<C>, end: f64) -> Self {
        let seconds = end - start;
        let step = from.value.step_to(to.value, (from.velocity + to.velocity) * (0.5 * seconds));
        let [velocity, acceleration] = C::derivatives(step, [to.velocity, to.acceleration]);
        let per_second = seconds.recip();
        // What the start's own parabola leaves undone, each as an acceleration.
        let place = (step * per_second - from.velocity) * per_second - 0.5 * from.acceleration;
        let pace = (velocity - from.velocity) * per_second - from.acceleration;
        let push = 0.5 * (acceleration - from.acceleration);
        let coefficients = [
            from.velocity,
            0.5 * from.acceleration,
            (10.0 * place - 4.0 * pace + push) * per_second,
            (7.0 * pace - 15.0 * place - 2.0 * push) * per_second.powi(2),
            (6.0 * place - 3.0 * pace + push) * per_second.powi(3),
        ];
        let goal = from.value.arrival(step, to.value);
        Self { start, end, base: from.value, coefficients, goal, ends_at_rest: to.is_resting() }
    }

    #[inline]
    pub fn value(&self, time: f64) -> C {
        let (t, [a, b, c, d, e]) = (time - self.start, self.coefficients);
        self.base.moved((a + (b + (c + (d + e * t) * t) * t) * t) * t)
    }

    /// The velocity and acceleration.
    #[inline]
    pub fn rates(&self, time: f64) -> [DVec3; 2] {
        let (t, [a, b, c, d, e]) = (time - self.start, self.coefficients);
        C::rates([
            (a + (b + (c + (d + e * t) * t) * t) * t) * t,
            a + (2.0 * b + (3.0 * c + (4.0 * d + 5.0 * t * e) * t) * t) * t,
            2.0 * b + (6.0 * c + (12.0 * d + 20.0 * t * e) * t) * t,
        ])
    }

    /// At its end, rounding is left behind.
    #[inline]
    pub fn state(&self, time: f64) -> State<C> {
        match time < self.end {
            true => State::new(self.value(time), self.rates(time)),
            false if self.ends_at_rest => State::resting(self.goal),
            false => State::new(self.goal, self.rates(self.end)),
        }
    }
}
