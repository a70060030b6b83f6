//! The fields of the track itself.

use super::Document;
use super::field::{Field, FieldKind, optional_number, truth};
use crate::format::Format;
use crate::format::parts::{one_line, read_value};
use crate::{Aim, Easing, Horizon, Key, Limits, Method, Pace, Track, TrackSource};
use glam::DVec3;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Those that a click steps through. Any other can be typed.
const METHODS: [Method; 7] =
    [Method::Taut, Method::Natural, Method::MinJerk, Method::Smooth(2), Method::Bezier, Method::Linear, Method::Step];

impl Document {
    pub(super) fn track_fields(&self) -> Vec<Field> {
        let source = self.source();
        let mut fields = vec![choice("method", Some(source.method), &self.methods())];
        if self.is_untimed() {
            fields.extend([
                Field::toggle("loop", source.closed),
                Field::number("speed", source.speed),
                Field::number("duration", source.duration),
            ]);
        } else {
            fields.push(Field::number("loop", source.period));
        }
        let eases = [None, Some(Easing::InOut), Some(Easing::In), Some(Easing::Out)];
        fields.extend([
            choice("pace", source.pace, &self.paces()),
            choice("ease", source.ease, &eases),
            choice("aim", source.aim, &[None, Some(Aim::along(0.0)), Some(Aim::at(DVec3::ZERO))]),
        ]);
        fields
    }

    /// Those that suit the keys, so that a click never stops at one that is refused.
    fn methods(&self) -> Vec<Option<Method>> {
        let order = |key: &Key| {
            let given =
                |rates: [Option<DVec3>; 3]| rates.iter().rposition(Option::is_some).map_or(0, |last| last.max(1));
            given(key.linear_rates()).max(given(key.angular_rates()))
        };
        let highest = *self.state.highest_rate.get_or_init(|| self.source().keys.iter().map(order).max().unwrap_or(0));
        let needs_path = self.is_untimed() || self.source().pace == Some(Pace::Fastest);
        let suits =
            |method: &Method| (highest == 0 || method.honours(highest)) && !(needs_path && *method == Method::Step);
        METHODS.into_iter().filter(suits).map(Some).collect()
    }

    fn paces(&self) -> Vec<Option<Pace>> {
        let moves = self.track().map(Track::channels).unwrap_or_default();
        let paces = [
            (Pace::ConstantSpeed, !self.is_untimed() && moves.position),
            (Pace::ConstantTurn, !self.is_untimed() && moves.rotation),
            (Pace::Fastest, self.source().limits != Limits::default() && self.source().ease.is_none()),
        ];
        [None].into_iter().chain(paces.into_iter().filter(|(_, suits)| *suits).map(|(pace, _)| Some(pace))).collect()
    }

    /// Changes `source`, which is a copy of the document's. A setting that only served the old one goes with it.
    pub(super) fn set_track_field(&self, source: &mut TrackSource, label: &str, text: &str) -> Result<(), String> {
        match label {
            "method" => source.method = typed(text)?.ok_or("it cannot be empty; type one such as Taut")?,
            "loop" if self.is_untimed() => source.closed = truth(text)?,
            "loop" => source.period = positive(text)?,
            "speed" | "duration" => {
                let amount = positive(text)?.ok_or("waypoints need a `speed` or a `duration`; type the other")?;
                source.speed = (label == "speed").then_some(amount);
                source.duration = (label == "duration").then_some(amount);
                source.pace.take_if(|pace| *pace == Pace::Fastest);
            }
            "pace" => self.set_pace(source, typed(text)?),
            "ease" => source.ease = typed(text)?,
            _ => {
                source.aim = typed(text)?;
                source.horizon.take_if(|horizon| *horizon == Horizon::Level && source.aim.is_some());
                if !matches!(source.aim, Some(Aim::Along { .. })) {
                    source.steady = None;
                    source.horizon.take_if(|horizon| *horizon == Horizon::Transported);
                }
            }
        }
        Ok(())
    }

    fn set_pace(&self, source: &mut TrackSource, pace: Option<Pace>) {
        let was_fastest = std::mem::replace(&mut source.pace, pace) == Some(Pace::Fastest);
        if pace == Some(Pace::Fastest) {
            (source.speed, source.duration, source.braking) = (None, None, None);
        } else if self.is_untimed() && was_fastest {
            source.duration = Some(self.track().map_or(1.0, |track| track.duration().ceil()));
        } else if !self.is_untimed() && pace.is_none() {
            source.braking = None;
        }
    }
}

/// After a value that is not among the `options` comes the one after its kind, or else the first.
fn choice<T: Copy + Serialize>(label: &str, value: Option<T>, options: &[Option<T>]) -> Field {
    let kind = |value: &Option<T>| value.as_ref().map(std::mem::discriminant);
    let after = options.iter().position(|option| kind(option) == kind(&value)).map_or(0, |own| own + 1);
    let next = options.get(after).or(options.first()).copied().unwrap_or(value);
    Field { kind: FieldKind::Choice { next: as_typed(next) }, ..Field::text(label, as_typed(value)) }
}

fn as_typed(value: Option<impl Serialize>) -> String {
    let text = value.and_then(|value| one_line(&value, Format::Ron)).unwrap_or_default();
    text.replace(".0,", ",").replace(".0)", ")")
}

fn typed<T: DeserializeOwned>(text: &str) -> Result<Option<T>, String> {
    if text.is_empty() { Ok(None) } else { read_value(text) }
}

fn positive(text: &str) -> Result<Option<f64>, String> {
    match optional_number(text)? {
        Some(number) if number <= 0.0 => Err(format!("{number} is not positive; type a number above 0")),
        number => Ok(number),
    }
}
