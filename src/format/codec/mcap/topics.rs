//! Follows schemas and channels, and sorts the poses in messages into named series.

use super::fields::{Fields, damaged};
use super::message::{KINDS, Kind};
use super::records::{CHANNEL, MESSAGE, Record, SCHEMA};
use super::series::{Origin, Series};
use crate::TrackError;
use crate::format::ReadSettings;
use crate::format::common::text::quoted;
use crate::format::settings::setting;
use std::collections::BTreeMap;

const MOST_POSES: usize = 5_000_000;
const MOST_SERIES: usize = 4096;

struct Channel {
    topic: String,
    /// Its type and encoding, for a message.
    content: String,
    /// `None` if it holds no poses that can be read.
    kind: Option<Kind>,
}

pub(super) struct Named {
    pub name: String,
    pub origin: Origin,
    pub series: Series,
}

#[derive(Default)]
pub(super) struct Topics {
    schemas: BTreeMap<u16, String>,
    channels: BTreeMap<u16, Channel>,
    series: BTreeMap<Origin, Series>,
    poses: usize,
}

impl Topics {
    /// A message on an unknown channel is wanted, so that it can be refused.
    pub fn wants(&self, opcode: u8, channel: Option<u16>) -> bool {
        matches!(opcode, SCHEMA | CHANNEL)
            || channel.is_some_and(|id| self.channels.get(&id).is_none_or(|channel| channel.kind.is_some()))
    }

    pub fn take(&mut self, record: &Record, settings: &ReadSettings) -> Result<(), TrackError> {
        let mut fields = Fields::packed(record.body);
        let id = fields.u16()?;
        match record.opcode {
            SCHEMA => {
                self.schemas.insert(id, fields.name()?.into());
            }
            CHANNEL => {
                let channel = self.channel(fields)?;
                self.channels.insert(id, channel);
            }
            MESSAGE => self.message(id, fields, settings)?,
            _ => {}
        }
        Ok(())
    }

    fn channel(&self, mut fields: Fields) -> Result<Channel, TrackError> {
        let schema = match fields.u16()? {
            0 => "no type",
            id => self.schemas.get(&id).map(String::as_str).ok_or_else(|| damaged("a channel has no schema"))?,
        };
        let topic = fields.name()?.into();
        let encoding = fields.name()?;
        let kind = Kind::of_schema(schema).filter(|_| encoding == "cdr");
        Ok(Channel { topic, content: format!("{} in {}", quoted(schema), quoted(encoding)), kind })
    }

    fn message(&mut self, id: u16, mut fields: Fields, settings: &ReadSettings) -> Result<(), TrackError> {
        let Channel { topic, kind, .. } = self.channels.get(&id).ok_or_else(|| damaged("a message has no channel"))?;
        let Some(kind) = *kind else { return Ok(()) };
        let _sequence = fields.u32()?;
        let logged = fields.u64()?;
        let _published = fields.u64()?;
        let outcome = kind.decode(fields.rest(), |pose| {
            let is_frame = kind == Kind::Transforms;
            let origin =
                Origin { topic: topic.clone(), child: pose.child.into(), parent: pose.parent.into(), is_frame };
            let is_kept = may_be_chosen(&origin, settings);
            // A series that is not kept still has a name and a number.
            let series = self.series.entry(origin).or_default();
            if is_kept {
                series.push(pose, logged, settings);
                self.poses += 1;
            }
            if self.series.len() > MOST_SERIES {
                return Err(TrackError::new(format!("there are over {MOST_SERIES} tracks; use `mcap filter` first")));
            } else if self.poses > MOST_POSES {
                let cure = format!("name one track with {}, or use `mcap filter` first", setting("track"));
                return Err(TrackError::new(format!("there are over {MOST_POSES} poses; {cure}")));
            }
            Ok(())
        });
        outcome.map_err(|error| error.within(quoted(topic)))
    }

    pub fn has_poses(&self) -> bool {
        !self.series.is_empty()
    }

    /// Every series, by topic and then by frame, each under the shortest name that is its alone.
    pub fn into_series(self) -> Result<Vec<Named>, TrackError> {
        if !self.has_poses() {
            return Err(self.no_poses());
        }
        let mut all: Vec<Named> = (self.series.into_iter())
            .map(|(origin, series)| Named { name: origin.short_name().into(), origin, series })
            .collect();
        lengthen_shared_names(&mut all, |origin| format!("{}@{}", origin.short_name(), origin.parent));
        lengthen_shared_names(&mut all, |origin| format!("{}:{}@{}", origin.topic, origin.child, origin.parent));
        Ok(all)
    }

    fn no_poses(&self) -> TrackError {
        let describe = |channel: &Channel| format!("{} ({})", quoted(&channel.topic), channel.content);
        let listed: Vec<String> = self.channels.values().take(20).map(describe).collect();
        let found = match self.channels.len() {
            0 => "it has no topics".into(),
            1..=20 => format!("its topics are {}", listed.join(", ")),
            _ => format!("its topics include {}", listed.join(", ")),
        };
        TrackError::new(format!("the recording has no ROS 2 message of type {KINDS}; {found}"))
    }
}

/// Errs towards yes, since names and numbers are settled only when the recording ends.
fn may_be_chosen(origin: &Origin, settings: &ReadSettings) -> bool {
    let Some(wanted) = settings.track.as_deref() else { return true };
    let is_long_name = wanted.contains('@') && wanted.ends_with(&origin.parent);
    is_long_name || origin.short_name().contains(wanted) || wanted.parse::<usize>().is_ok()
}

fn lengthen_shared_names(all: &mut [Named], longer: fn(&Origin) -> String) {
    let mut uses = BTreeMap::<String, usize>::new();
    for named in all.iter() {
        *uses.entry(named.name.clone()).or_default() += 1;
    }
    for named in all.iter_mut().filter(|named| uses[&named.name] > 1) {
        named.name = longer(&named.origin);
    }
}
