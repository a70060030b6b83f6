//! Sets the playheads that follow a shared clock.

use super::frame::Frame;
use super::rows::Rows;
use crate::Track;
use crate::plugin::components::fading::Fading;
use crate::plugin::systems::following::Follower;

pub(super) fn follow(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    // A crowd mostly follows one clock.
    let mut last = None;
    for (row, (link, playback)) in rows.links.iter_mut().zip(rows.playbacks.iter_mut()).enumerate() {
        let (_, clock) = match last {
            Some(known @ (entity, _)) if entity == link.clock() => known,
            _ => *last.insert((link.clock(), frame.clocks.get(link.clock()))),
        };
        link.state.0.pace = 0.0;
        let Some(clock) = clock else { continue };
        let Some(track) = tracks[row] else {
            link.owed_from(clock);
            continue;
        };
        let has_jumped = link.state.0.jumps.replace(clock.jumps).is_some_and(|jumps| jumps != clock.jumps);
        if let Some(fade) =
            rows.fades.get_mut(row).and_then(Fading::running_mut).filter(|fade| has_jumped && fade.elapsed > 0.0)
        {
            // What it leaves behind belongs to another time.
            (fade.elapsed, playback.shown.revision) = (fade.seconds, 0);
        }
        let range = rows.ranges.get_mut(row).and_then(|range| range.span(&track.0, playback));
        Follower { link, playback, track, range, clock }
            .follow(&mut |passed| frame.events.push(rows.entities[row], &track.0, passed));
    }
}
