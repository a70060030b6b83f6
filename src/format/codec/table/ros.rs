//! ROS messages as tables: one topic from `rostopic echo -p`, or many from PlotJuggler.
//!
//! A column's name is the path to a field, and each pose among the fields is a subject.

use super::header::{Column, Header, Logger, Role};
use super::px4;
use super::subject::{Dialect, List, Subject};
use std::collections::{BTreeMap, BTreeSet};

/// The columns by their paths, which are written with slashes.
struct Fields<'a> {
    columns: BTreeMap<String, &'a Column>,
    time: Column,
    stamp_unit: &'static str,
}

impl<'a> Fields<'a> {
    fn new(header: &'a Header, logger: Logger) -> Option<Self> {
        let path = |column: &Column| match logger {
            Logger::Rostopic => column.name.to_lowercase().trim_start_matches("field").replace('.', "/"),
            Logger::PlotJuggler => column.name.clone(),
        };
        let stamp_unit = if logger == Logger::Rostopic { "ns" } else { "s" };
        let (time, _) = header.members(Role::Time).next()?;
        let mut time = header.columns[time].clone();
        // A column that was renamed may have been converted too.
        if time.is_named("%time") || time.is_named("__time") {
            time.unit = stamp_unit.into();
        }
        Some(Self { columns: header.columns.iter().map(|column| (path(column), column)).collect(), time, stamp_unit })
    }

    fn get(&self, path: &str, role: Role, place: usize) -> Option<Column> {
        let column = *self.columns.get(path)?;
        Some(Column { meaning: Some((role, place)), unit: String::new(), ..column.clone() })
    }

    fn vector(&self, path: &str, role: Role) -> Vec<Column> {
        let axes = if role == Role::Quaternion { "xyzw" } else { "xyz" };
        axes.chars().enumerate().filter_map(|(place, axis)| self.get(&format!("{path}/{axis}"), role, place)).collect()
    }

    /// The paths that begin with `prefix`, without it.
    fn under<'s>(&'s self, prefix: &'s str) -> impl Iterator<Item = (&'s str, &'s Column)> {
        let from_there = self.columns.range(prefix.to_string()..);
        from_there.map_while(move |(path, &column)| Some((path.strip_prefix(prefix)?, column)))
    }

    /// The nearest message around a pose that has a header.
    fn message<'p>(&self, pose: &'p str) -> Option<&'p str> {
        let around = std::iter::successors(Some(pose), |&path| Some(path.rsplit_once('/')?.0));
        around.take(4).find(|path| self.under(&format!("{path}/header/")).next().is_some())
    }

    /// The stamp and the frames' names.
    fn labels(&self, message: &str) -> Vec<Column> {
        let get = |field: &str, role: Role, place: usize| self.get(&format!("{message}/{field}"), role, place);
        let any = |fields: &[&str], place: usize| {
            fields.iter().find_map(|field| get(&format!("header/stamp{field}"), Role::Measured, place))
        };
        let stamp = any(&["", "/sec", "/secs"], 0).map(|column| Column { unit: self.stamp_unit.into(), ..column });
        let nanoseconds = any(&["/nanosec", "/nsec", "/nsecs"], 1);
        let frames = [get("header/frame_id", Role::Parent, 0), get("child_frame_id", Role::Child, 0)];
        [stamp, nanoseconds].into_iter().chain(frames).flatten().collect()
    }

    /// The paths of the fields that hold a position, a rotation or both.
    fn poses(&self) -> BTreeSet<&str> {
        let parts = ["/position/x", "/translation/x", "/point/x", "/orientation/w", "/rotation/w", "/quaternion/w"];
        self.columns.keys().filter_map(|path| parts.iter().find_map(|part| path.strip_suffix(part))).collect()
    }

    /// `None` if neither the position nor the rotation is whole.
    fn subject(&self, pose: &str) -> Option<Subject> {
        let whole = |names: [&str; 3], role: Role, count: usize| {
            names.iter().map(|name| self.vector(&format!("{pose}/{name}"), role)).find(|found| found.len() == count)
        };
        let position = whole(["position", "translation", "point"], Role::Position, 3);
        let rotation = whole(["orientation", "rotation", "quaternion"], Role::Quaternion, 4);
        let mut columns: Vec<Column> = position.into_iter().chain(rotation).flatten().collect();
        if columns.is_empty() {
            return None;
        }
        let topic = self.message(pose).unwrap_or_else(|| without_wrappers(pose));
        columns.push(self.time.clone());
        columns.extend(self.labels(topic));
        if pose.strip_prefix(topic) == Some("/pose/pose") {
            columns.extend(self.vector(&format!("{topic}/twist/twist/linear"), Role::Velocity));
            columns.extend(self.vector(&format!("{topic}/twist/twist/angular"), Role::AngularVelocity));
        }
        // Gazebo lists its models' names beside their poses.
        let model = pose.strip_prefix("/pose").and_then(|index| self.get(&format!("/name{index}"), Role::Child, 0));
        let is_model = model.is_some();
        columns.extend(model);
        let field = &pose[topic.len()..];
        let is_only_pose = matches!(field, "" | "/pose" | "/pose/pose" | "/transform");
        let mut subject = Subject::new(Header { columns, separator: ',' }, Dialect::Ros);
        if !is_model {
            subject.name = String::from(if is_only_pose { topic } else { pose });
        }
        if pose.contains("/transforms") && subject.frame_column(Role::Child).is_none() {
            subject.warning = Some("no column names the frames, so this may mix several; export them apart".into());
        }
        Some(subject)
    }

    /// A `/tf` message or a path, whose rows need not be as long as its header.
    fn listed_subject(&self) -> Option<Subject> {
        [("/transforms0/", "transform"), ("/poses0/", "pose")].into_iter().find_map(|(item, pose)| {
            let first = self.under(item).map(|(_, column)| column.place).min()?;
            let list = List { first, stride: self.under(item).count() };
            Some(Subject { name: String::new(), list: Some(list), ..self.subject(&format!("{item}{pose}"))? })
        })
    }

    /// The topics of a PX4 log that was opened in PlotJuggler.
    fn px4_subjects(&self) -> Vec<Subject> {
        let is_pose = |topic: &&str| {
            let name = topic.rsplit('/').next().unwrap_or_default();
            ["vehicle_local_position", "vehicle_attitude", "vehicle_odometry"]
                .iter()
                .any(|known| name.starts_with(known))
        };
        let topics: BTreeSet<&str> =
            self.columns.keys().filter_map(|path| Some(path.rsplit_once('/')?.0)).filter(is_pose).collect();
        let subject = |topic: &str| {
            let prefix = format!("{topic}/");
            let fields = self.under(&prefix).map(|(name, column)| px4::field(name, column.place));
            let is_used = |column: &Column| {
                matches!(column.meaning, Some((Role::Position | Role::Numbered | Role::Euler | Role::Velocity, _)))
            };
            let header =
                Header { columns: fields.filter(is_used).chain([self.time.clone()]).collect(), separator: ',' };
            let is_whole = header.members(Role::Position).count() == 3 || header.members(Role::Numbered).count() == 4;
            is_whole.then(|| Subject { name: topic.into(), ..Subject::new(header, Dialect::Px4) })
        };
        topics.into_iter().filter_map(subject).collect()
    }
}

/// The likely topic, where no header shows where it ends.
fn without_wrappers(pose: &str) -> &str {
    let mut topics = ["/pose/pose", "/pose", "/transform"].into_iter().filter_map(|wrapper| pose.strip_suffix(wrapper));
    topics.find(|topic| !topic.is_empty()).unwrap_or(pose)
}

/// Empty if the columns are to be read by their plain names, or hold no pose.
pub(super) fn subjects(header: &Header, logger: Logger) -> Vec<Subject> {
    let Some(fields) = Fields::new(header, logger) else { return Vec::new() };
    let poses = fields.poses().into_iter().filter_map(|pose| fields.subject(pose));
    if logger == Logger::PlotJuggler {
        return poses.chain(fields.px4_subjects()).collect();
    }
    let mut subjects: Vec<Subject> = fields.listed_subject().map_or_else(|| poses.collect(), |subject| vec![subject]);
    if let [only] = &mut subjects[..] {
        only.name.clear();
    } else if subjects.is_empty() && header.has_pose() {
        // A message of someone's own still has ROS's clock and axes.
        let others = header.columns.iter().filter(|column| !matches!(column.meaning, Some((Role::Time, _)))).cloned();
        let columns = others.chain([fields.time.clone()]).chain(fields.labels("")).collect();
        subjects.push(Subject::new(Header { columns, separator: ',' }, Dialect::Ros));
    }
    subjects
}
