//! Rewrites what has changed in a track file, and not one byte else.

mod merge;
mod outline;
mod rewrite;

use crate::format::parts::{decode_wide, one_line, tokens};
use crate::format::{self, Format, ReadSettings};
use crate::track::lowest_version;
use crate::{Key, TrackSource};
use merge::Merge;
use outline::Group;
use rewrite::{Item, Layout, rewrite};
use serde::Serialize;
use std::sync::Arc;

/// Each key's and each marker's place in the text that was loaded, if it had one. Both are in order.
#[derive(Clone, Default)]
pub struct Origins {
    pub keys: Vec<Option<usize>>,
    pub markers: Vec<Option<usize>>,
}

impl Origins {
    pub fn of(source: &TrackSource) -> Self {
        let places = |count: usize| (0..count).map(Some).collect();
        Self { keys: places(source.keys.len()), markers: places(source.markers.len()) }
    }
}

/// A track file's text, and what it says.
pub struct Spelling {
    text: Arc<[u8]>,
    format: Format,
    source: Arc<TrackSource>,
    layout: Layout,
}

impl Spelling {
    pub fn new(bytes: Arc<[u8]>, format: Format, source: Arc<TrackSource>) -> Self {
        // Wide text becomes UTF-8. Any other bytes are kept as they are, whatever their encoding.
        let text = decode_wide(&bytes).map_or(bytes, |text| text.into_bytes().into());
        let first_colon = tokens(&text).find(|token| text[token.start] == b':');
        let is_compact = format == Format::Json && first_colon.is_some_and(|colon| text.get(colon.end) != Some(&b' '));
        let line_ending = if text.contains(&b'\r') { "\r\n" } else { "\n" };
        Self { text, format, source, layout: Layout { line_ending, space: if is_compact { "" } else { " " } } }
    }

    /// The text of an edited source. `None` if it would not read back.
    pub fn of(&self, source: &TrackSource, origins: &Origins) -> Option<Vec<u8>> {
        let reads_back =
            |text: &Vec<u8>| format::read(text, &ReadSettings::default()).is_ok_and(|import| import.source == *source);
        // Where a slip misleads the merge, whole fields are replaced, or else whole keys.
        let merges = [usize::MAX, 1, 0].into_iter().map(|depth| Merge { layout: self.layout, depth });
        merges.filter_map(|merge| self.track(source, origins, merge)).find(reads_back)
    }

    fn track(&self, source: &TrackSource, origins: &Origins, merge: Merge) -> Option<Vec<u8>> {
        let (old, new) = (self.settings(&self.source)?, self.settings(source)?);
        let (old, new) = (Group::new(&old)?, Group::new(&new)?);
        let keys = |text: &[u8]| {
            let spell = |key: &Key, written: &[u8]| self.key(key, written);
            list(text, &self.source.keys, &source.keys, &origins.keys, merge, spell)
        };
        let wrapped;
        let mut written = Group::new(&self.text)?;
        if written.is_list() {
            if old.text == new.text && source.markers.is_empty() {
                return keys(&self.text);
            }
            wrapped = self.as_field(&written);
            written = Group::new(&wrapped)?;
        }

        let mut items = merge.fields(&written, &old, &new);
        let mut change = |index: usize, value: Vec<u8>| {
            let item = items.iter_mut().find(|item| matches!(item, Item::Kept(own) if *own == index));
            item.map(|item| *item = Item::Changed(index, value))
        };
        let index = written.field("keys")?;
        change(index, keys(written.value(index))?)?;
        let version = lowest_version(source);
        if let Some(index) = written.field("version").filter(|_| version > lowest_version(&self.source)) {
            change(index, version.to_string().into())?;
        }
        if let Some(index) = written.field("markers") {
            let (old, new) = (&self.source.markers, &source.markers);
            change(index, list(written.value(index), old, new, &origins.markers, merge, |one, _| self.spell(one))?)?;
        } else if !source.markers.is_empty() {
            items.push(Item::Added([self.label("markers"), self.spell(&source.markers)?].concat()));
        }
        Some(rewrite(&written, &items, self.layout))
    }

    /// A file that is a bare list of keys, as a track with no other field.
    fn as_field(&self, keys: &Group) -> Vec<u8> {
        let [opening, closing] = if self.format == Format::Json { [b"{", b"}"] } else { [b"(", b")"] };
        let (before, after) = (&keys.text[..keys.brackets.start], &keys.text[keys.brackets.end..]);
        [before, opening, &self.label("keys"), &keys.text[keys.brackets.clone()], closing, after].concat()
    }

    /// A field's name and its colon.
    fn label(&self, name: &str) -> Vec<u8> {
        let quote = if self.format == Format::Json { "\"" } else { "" };
        format!("{quote}{name}{quote}:{}", self.layout.space).into()
    }

    /// The library's spelling of a value.
    fn spell(&self, value: &impl Serialize) -> Option<Vec<u8>> {
        let line = one_line(value, self.format)?.into_bytes();
        let mut out = Vec::new();
        for token in tokens(&line) {
            out.extend(&line[token.clone()]);
            if matches!(line[token.start], b',' | b':') {
                out.extend(self.layout.space.bytes());
            }
        }
        Some(out)
    }

    fn settings(&self, source: &TrackSource) -> Option<Vec<u8>> {
        let mut settings = source.clone();
        settings.keys.clear();
        settings.markers.clear();
        self.spell(&settings)
    }

    /// With its `fov` outside its `values`, if that is where it is `written`.
    fn key(&self, key: &Key, written: &[u8]) -> Option<Vec<u8>> {
        let is_loose = Group::new(written).is_some_and(|written| written.field("fov").is_some());
        let mut key = key.clone();
        let fov = is_loose.then(|| key.values.remove("fov")).flatten();
        let mut text = self.spell(&key)?;
        if let Some(fov) = fov {
            let closing = text.pop()?;
            text.extend(
                [&b","[..], self.layout.space.as_bytes(), &self.label("fov"), &self.spell(&fov)?, &[closing]].concat(),
            );
        }
        Some(text)
    }
}

/// The text of the list `old`, changed to hold `new`. `spell` is also given the text that an entry had.
fn list<T: PartialEq>(
    text: &[u8],
    old: &[T],
    new: &[T],
    origins: &[Option<usize>],
    merge: Merge,
    spell: impl Fn(&T, &[u8]) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let written = Group::new(text).filter(|written| written.entries.len() == old.len())?;
    let item = |(entry, origin): (&T, &Option<usize>)| {
        Some(match *origin {
            None => Item::Added(spell(entry, &[])?),
            Some(index) if old.get(index)? == entry => Item::Kept(index),
            Some(index) => {
                let own = written.value(index);
                Item::Changed(index, merge.value(own, &spell(&old[index], own)?, &spell(entry, own)?))
            }
        })
    };
    Some(rewrite(&written, &new.iter().zip(origins).map(item).collect::<Option<Vec<Item>>>()?, merge.layout))
}
