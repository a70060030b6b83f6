//! Adds, replaces and removes a group's entries, and copies all that lies between them.

use super::outline::{Group, is_blank, is_break};

/// How the author lays text out.
#[derive(Clone, Copy)]
pub struct Layout {
    pub line_ending: &'static str,
    /// What follows a comma or a colon within a line.
    pub space: &'static str,
}

/// An entry of the new text. Old entries stay in their order, and those that are not named are removed.
pub enum Item {
    Kept(usize),
    /// With another value.
    Changed(usize, Vec<u8>),
    Added(Vec<u8>),
}

pub fn rewrite(group: &Group, items: &[Item], layout: Layout) -> Vec<u8> {
    let mut writer = Writer { group, layout, out: Vec::with_capacity(group.text.len()), done: 0, next: 0 };
    writer.copy_to(group.brackets.start + 1);
    let ends_with_comma = group.entries.last().is_some_and(|last| last.comma.is_some());
    for (place, item) in items.iter().enumerate() {
        let following = items.get(place + 1);
        let wants_comma = following.is_some() || ends_with_comma;
        match item {
            Item::Added(text) => writer.add(text, place == 0, wants_comma),
            Item::Kept(index) | Item::Changed(index, _) => {
                let value = if let Item::Changed(_, value) = item { value } else { group.value(*index) };
                // A comma that the author left out stays out.
                let is_same_pair = matches!(following, Some(Item::Kept(_) | Item::Changed(..)));
                let had_none = is_same_pair && group.entries[*index].comma.is_none();
                writer.keep(*index, value, wants_comma && !had_none);
            }
        }
    }
    writer.remove_up_to(group.entries.len());
    writer.copy_to(group.text.len());
    writer.out
}

/// A new text, written from the start of the old one to its end.
struct Writer<'a> {
    group: &'a Group<'a>,
    layout: Layout,
    out: Vec<u8>,
    /// How much of the old text, and how many of its entries, have been copied or skipped.
    done: usize,
    next: usize,
}

impl<'a> Writer<'a> {
    fn copy_to(&mut self, end: usize) {
        self.out.extend(&self.group.text[self.done..end]);
        self.done = end;
    }

    /// The old text from the next sign or line break on.
    fn rest(&self) -> &'a [u8] {
        let rest = &self.group.text[self.done..];
        &rest[rest.iter().take_while(|byte| is_blank(byte)).count()..]
    }

    fn keep(&mut self, index: usize, value: &[u8], has_comma: bool) {
        self.remove_up_to(index);
        let entry = &self.group.entries[index];
        self.copy_to(entry.value);
        self.out.extend(value);
        self.done = entry.span.end;
        self.copy_to(entry.comma.unwrap_or(entry.span.end));
        if has_comma {
            self.out.push(entry.comma.map_or(b',', |comma| self.group.text[comma]));
        }
        self.done = entry.end();
        self.next = index + 1;
    }

    /// It gets a line of its own if a neighbour has one.
    fn add(&mut self, text: &[u8], is_first: bool, has_comma: bool) {
        let Self { group, layout, next, .. } = *self;
        let of_neighbour = group.indent(next.saturating_sub(1)).or_else(|| group.indent(next));
        let indent = of_neighbour.or((group.is_list() && group.entries.is_empty()).then_some(b"        "));
        if let Some(indent) = indent {
            // A comment at the end of the line stays with the entry before it.
            if let rest @ ([b'/', b'/', ..] | [b'#', ..]) = self.rest() {
                self.copy_to(group.text.len() - rest.len() + rest.iter().take_while(|byte| !is_break(byte)).count());
            }
            self.out.extend(layout.line_ending.bytes());
            self.out.extend(indent);
        } else if !is_first && !self.out.ends_with(b" ") {
            self.out.extend(layout.space.bytes());
        }
        self.out.extend(text);
        if has_comma {
            self.out.push(b',');
            if group.entries.get(next).is_some_and(|entry| entry.span.start == self.done) {
                self.out.extend(layout.space.bytes());
            }
        }
    }

    /// Each takes its line with it, unless something else is left there.
    fn remove_up_to(&mut self, end: usize) {
        for index in self.next..end {
            let entry = &self.group.entries[index];
            let before = &self.group.text[self.done..entry.span.start];
            self.done = entry.end();
            let begins_line = self.group.indent(index).is_some();
            let is_alone = begins_line && self.rest().first().is_some_and(is_break);
            if is_alone || (!begins_line && before.last().is_some_and(is_blank)) {
                self.out.extend(before.trim_ascii_end());
            } else {
                self.out.extend(before);
                self.done = self.group.text.len() - self.rest().len();
            }
        }
        self.next = end;
    }
}
