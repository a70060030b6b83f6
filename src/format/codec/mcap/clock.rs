//! Chooses between the time in a message's header and the time at which it was recorded.

/// A simulation's clock that reads less than this, in nanoseconds, may really have just read 0.
const JUST_STARTED: i64 = 2_000_000_000;

/// Nanoseconds. The two may be on different clocks, as in a simulation.
#[derive(Clone, Copy)]
pub(super) struct Times {
    pub stamp: i64,
    pub logged: u64,
}

impl Times {
    fn delay(self) -> i128 {
        i128::from(self.logged) - i128::from(self.stamp)
    }
}

/// The time of each pose, in nanoseconds.
pub(super) fn resolve(times: &[Times], warnings: &mut Vec<String>) -> Vec<i128> {
    let never_advance = times.len() > 1 && times.iter().all(|time| time.stamp == times[0].stamp);
    let Some(first) = times.iter().position(|time| time.stamp != 0).filter(|_| !never_advance) else {
        if never_advance {
            warnings.push("its stamps are unset or never advance, so the times of recording were used".into());
        }
        return times.iter().map(|time| time.logged.into()).collect();
    };
    let starts_at_zero = times[first].stamp < JUST_STARTED;
    let mut delay = times[first].delay();
    let mut unset = 0;
    let mut resolved = Vec::with_capacity(times.len());
    for (index, time) in times.iter().enumerate() {
        if time.stamp != 0 || (index < first && starts_at_zero) {
            delay = time.delay();
        } else {
            unset += 1;
        }
        resolved.push(i128::from(time.logged) - delay);
    }
    if unset > 0 {
        warnings.push(format!("the stamp is 0 in {unset} of its poses, which were placed by their times of recording"));
    }
    resolved
}
