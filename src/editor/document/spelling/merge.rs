//! Makes the change between two of the library's spellings in the author's own.

use super::outline::Group;
use super::rewrite::{Item, Layout, rewrite};
use crate::format::parts::{means, tokens};

#[derive(Clone, Copy)]
pub struct Merge {
    pub layout: Layout,
    /// How many brackets deep the author's spelling is kept. A value below that is replaced whole.
    pub depth: usize,
}

impl Merge {
    /// `written` and `old` are one value, as the author and the library spell it.
    pub fn value(self, written: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
        if old == new {
            return written.into();
        }
        self.parts(written, old, new).unwrap_or_else(|| self.replaced(written, new))
    }

    /// `None` unless all three are made of the same parts.
    fn parts(self, written: &[u8], old: &[u8], new: &[u8]) -> Option<Vec<u8>> {
        let inner = Self { depth: self.depth.checked_sub(1)?, ..self };
        let (written, old, new) = (Group::new(written)?, Group::new(old)?, Group::new(new)?);
        if old.head() != new.head() || !(new.head().is_empty() || means(written.head(), new.head())) {
            return None;
        }
        let items = if new.names().any(|name| name.is_none()) {
            let count = new.entries.len();
            let is_alike = |group: &Group| group.entries.len() == count && group.names().all(|name| name.is_none());
            let item = |i: usize| Item::Changed(i, inner.value(written.value(i), old.value(i), new.value(i)));
            (is_alike(&written) && is_alike(&old)).then(|| (0..count).map(item).collect())?
        } else {
            let has_all = old.names().all(|name| name.is_some_and(|name| written.field(name).is_some()));
            (has_all && written.names().all(|name| name.is_some())).then(|| inner.fields(&written, &old, &new))?
        };
        Some(rewrite(&written, &items, self.layout))
    }

    /// The entries of a record. A new one follows the field that it follows in the library's spelling.
    pub fn fields(self, written: &Group, old: &Group, new: &Group) -> Vec<Item> {
        // Two named values may differ only in their case.
        let is_another =
            |index: usize, name: &str| written.name(index).is_some_and(|own| own != name && old.named(own).is_some());
        let find = |name: &str| written.field(name).filter(|&index| !is_another(index, name));
        let mut items: Vec<Option<Item>> = (0..written.entries.len()).map(|index| Some(Item::Kept(index))).collect();
        for index in old.names().flatten().filter(|name| new.named(name).is_none()).filter_map(find) {
            items[index] = None;
        }
        let mut added = Vec::new();
        let mut place = 0;
        for (own, name) in new.names().enumerate().filter_map(|(own, name)| Some((own, name?))) {
            let (before, after) = (old.named(name).map_or(&[][..], |index| old.value(index)), new.value(own));
            let found = find(name);
            place = found.map_or(place, |index| index + 1);
            match found {
                _ if before == after || name == "version" => {}
                Some(index) => {
                    items[index] = Some(Item::Changed(index, self.value(written.value(index), before, after)));
                }
                None => added.push((place, Some(Item::Added(new.entry(own).into())))),
            }
        }
        // An entry that is added at a place goes before the one that is there.
        added.extend(items.into_iter().enumerate());
        added.sort_by_key(|(place, _)| *place);
        added.into_iter().filter_map(|(_, item)| item).collect()
    }

    /// The comments inside a value that is spelt anew go before it.
    fn replaced(self, written: &[u8], new: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        let mut done = 0;
        for token in tokens(written) {
            let comments = written[done..token.start].trim_ascii();
            if !comments.is_empty() {
                out.extend(comments);
                if comments.contains(&b'#') || comments.windows(2).any(|pair| pair == b"//") {
                    out.extend(self.layout.line_ending.bytes());
                    out.extend(b"       ");
                }
                out.push(b' ');
            }
            done = token.end;
        }
        out.extend(new);
        out
    }
}
