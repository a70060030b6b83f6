//! The actions that concern a document.

use super::action::Edit;
use crate::Method;
use crate::editor::document::{Document, Subject};
use crate::editor::session::{Done, Paper, Tool};
use bevy::prelude::*;

const METHODS: [Method; 7] = [
    Method::Linear,
    Method::Bezier,
    Method::Smooth(2),
    Method::Smooth(3),
    Method::Natural,
    Method::Taut,
    Method::MinJerk,
];
const NOTHING_PICKED: &str = "Pick a key first: click it, or press [ or ].";

/// Sets an edit going. One that only picks has its outcome at once.
pub(super) fn begin(paper: &mut Paper, mut edit: Edit, subject: Subject, playhead: f64) -> Option<Done> {
    let own_time = |time: f64| paper.shown.track.as_ref().map_or(time, |shown| paper.document.own_time(shown, time));
    let is_on_subject = paper.time_of(subject).is_some_and(|time| (time - playhead).abs() < 1e-6);
    match &mut edit {
        Edit::Select(subject) => return Some(picked(*subject, "")),
        Edit::SelectNext(is_later) => {
            let key = if let Subject::Key(index) = subject { Some(index) } else { None };
            let next = paper.document.next_key(own_time(playhead), key, *is_later);
            return Some(picked(next.map_or(subject, Subject::Key), ""));
        }
        Edit::NextMethod => {
            // After the last comes the file's own, which is `None`.
            let place = METHODS.iter().position(|&method| Some(method) == paper.trial);
            paper.trial = METHODS.get(place.map_or(0, |place| place + 1)).copied();
        }
        Edit::Record { time, .. } | Edit::AddMarker(time) | Edit::MoveTo(_, time) => *time = own_time(*time),
        _ => {}
    }
    paper.edit(move |document| {
        let counts = |document: &Document| (document.source().keys.len(), document.source().markers.len());
        let before = counts(document);
        let mut done = apply(document, edit, subject, is_on_subject)?;
        // With one more or less, the same index may be another.
        done.pick = done.pick.or((counts(document) != before).then_some(Subject::Track));
        Ok(done)
    });
    None
}

fn picked(subject: Subject, notice: &str) -> Done {
    Done { notice: notice.into(), pick: Some(subject), seeks: true, closes: false }
}

fn apply(document: &mut Document, edit: Edit, subject: Subject, is_on_subject: bool) -> Result<Done, String> {
    let said = |notice: &str| Done { notice: notice.into(), seeks: true, ..default() };
    // Moving a waypoint changes when it is reached.
    let quiet = |()| Done { seeks: is_on_subject, ..default() };
    Ok(match (edit, subject) {
        (Edit::Record { time, pose, is_pinned }, _) => {
            let index = if is_pinned { document.record_pinned(time, pose) } else { document.record(time, pose) };
            picked(Subject::Key(index?), "Recorded a key.")
        }
        (Edit::AddMarker(time), _) => picked(Subject::Marker(document.add_marker(time)?), "Added a marker."),
        (Edit::Retime(seconds), Subject::Key(index)) => document.retime_key(index, seconds).map(|()| said(""))?,
        (Edit::Retime(seconds), Subject::Marker(index)) => {
            let time = document.marker_time(index).ok_or(NOTHING_PICKED)?;
            document.move_marker_to(index, time + seconds).map(|()| said(""))?
        }
        (Edit::MoveTo(key @ Subject::Key(index), time), _) => {
            document.move_key_to(index, time).map(|()| picked(key, ""))?
        }
        (Edit::MoveTo(marker @ Subject::Marker(index), time), _) => {
            document.move_marker_to(index, time).map(|()| picked(marker, ""))?
        }
        (Edit::Drag { index, tool: Tool::Move, pose, continues }, _) => {
            document.move_key(index, pose.position, continues).map(quiet)?
        }
        (Edit::Drag { index, tool: Tool::Turn, pose, continues }, _) => {
            document.turn_key(index, pose.rotation, continues).map(quiet)?
        }
        (Edit::Set { subject, label, text }, _) => document.set(subject, &label, &text).map(quiet)?,
        (Edit::Delete, Subject::Key(index)) => document.delete_key(index).map(|()| said("Deleted the key."))?,
        (Edit::Delete, Subject::Marker(index)) => {
            document.delete_marker(index).map(|()| said("Deleted the marker."))?
        }
        (Edit::Retime(_) | Edit::MoveTo(..) | Edit::Delete, _) => return Err(NOTHING_PICKED.into()),
        (Edit::Undo, _) => document.undo().then(|| said("Undone.")).ok_or("There is nothing to undo.")?,
        (Edit::Redo, _) => document.redo().then(|| said("Redone.")).ok_or("There is nothing to redo.")?,
        (edit @ (Edit::Save | Edit::SaveAndClose), _) => {
            Done { notice: document.save()?, closes: edit == Edit::SaveAndClose, ..default() }
        }
        (Edit::Reload, _) => said(if document.reload() { "Reloaded." } else { "" }),
        (Edit::Select(_) | Edit::SelectNext(_) | Edit::NextMethod, _) => default(),
    })
}
