//! Keeps a marker on the key that it names, as other keys come and go.

use crate::{Key, TrackSource};

fn named_from(source: &mut TrackSource, first: usize) -> impl Iterator<Item = &mut usize> {
    source.markers.iter_mut().filter_map(|marker| marker.key.as_mut()).filter(move |named| **named >= first)
}

pub fn insert_key(source: &mut TrackSource, index: usize, key: Key) {
    source.keys.insert(index, key);
    named_from(source, index).for_each(|named| *named += 1);
}

pub fn remove_key(source: &mut TrackSource, index: usize) {
    let _ = source.keys.remove(index);
    named_from(source, index + 1).for_each(|named| *named -= 1);
}
