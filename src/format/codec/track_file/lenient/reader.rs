//! Gives serde the values that the track's types ask for, so that it knows every field and variant that they have.

use super::cursor::{Bracket, Cursor};
use super::names::{resolve, unknown_field};
use super::scalars::{self, is_number, unquoted};
use super::slip::Slip;
use super::variant::{IDENTITY, unnamed_fields, variant};
use super::vector::{components, vector};
use crate::TrackSource;
use crate::format::common::text::quoted;
use serde::de::value::{MapDeserializer, SeqDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

pub(super) struct Reader<'a> {
    cursor: Cursor<'a>,
    /// The field whose value is being read.
    field: &'static str,
    /// Where each key so far begins.
    key_offsets: Vec<usize>,
    loose_fovs: Vec<LooseFov>,
}

/// An `fov` on a key itself, outside its `values`.
struct LooseFov {
    key: usize,
    degrees: f64,
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(cursor: Cursor<'a>) -> Self {
        Self { cursor, field: "", key_offsets: Vec::new(), loose_fovs: Vec::new() }
    }

    /// The whole text, which is a track or a bare list of keys.
    pub fn track(&mut self) -> Result<TrackSource, Slip> {
        // RON's `#![enable(…)]` allows nothing that is not allowed here.
        while self.cursor.take_if("#") {
            while !matches!(self.cursor.take(), "]" | "") {}
        }
        let source = if self.cursor.peek() == "[" {
            Vec::deserialize(&mut *self).map(|keys| TrackSource::new(Default::default(), keys))
        } else {
            TrackSource::deserialize(&mut *self)
        };
        let mut source = source.map_err(|slip| slip.or_at(self.cursor.offset))?;
        let _ = self.cursor.take_if(",") || self.cursor.take_if(";");
        if !self.cursor.peek().is_empty() {
            return Err(self.cursor.expected("nothing after the track's last bracket"));
        }
        for LooseFov { key, degrees, offset } in self.loose_fovs.drain(..) {
            if source.keys[key].values.insert("fov".into(), degrees).is_some_and(|other| other != degrees) {
                return Err(Slip { cause: "`fov` is given twice; remove one".into(), offset: Some(offset) });
            }
        }
        Ok(source)
    }

    /// The whole text, which is a value and a comma.
    #[cfg(any(test, feature = "editor"))]
    pub fn lone_value<T: serde::de::DeserializeOwned>(mut self) -> Result<T, Slip> {
        let value = T::deserialize(&mut self)?;
        while self.cursor.take_if(",") {}
        if self.cursor.peek().is_empty() { Ok(value) } else { Err(self.cursor.expected("nothing after the value")) }
    }

    pub fn offset_of_key(mut self, index: usize) -> Option<usize> {
        let _ = self.track().ok()?;
        self.key_offsets.get(index).copied()
    }

    /// Enters a bracket of named fields.
    fn open_fields(&mut self) -> Option<Bracket> {
        let mut inside = self.cursor;
        let bracket = inside.open()?;
        let mut second = inside;
        let first = unquoted(second.take());
        let lacks_colon = first.starts_with(char::is_alphabetic) && (is_number(second.peek()) || second.peek() == "[");
        let has_fields = inside.is_at_field() || lacks_colon || matches!(first, "" | ")" | "}");
        has_fields.then(|| self.cursor = inside).map(|()| bracket)
    }
}

fn visit_numbers<'de, V: Visitor<'de>>(visitor: V, numbers: impl IntoIterator<Item = f64>) -> Result<V::Value, Slip> {
    visitor.visit_seq(SeqDeserializer::new(numbers.into_iter()))
}

impl<'de> Deserializer<'de> for &mut Reader<'_> {
    type Error = Slip;

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 f32 char bytes byte_buf unit unit_struct newtype_struct tuple identifier ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        Err(self.cursor.expected(&(&visitor as &dyn serde::de::Expected).to_string()))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        visitor.visit_bool(scalars::truth(&mut self.cursor)?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.deserialize_u64(visitor)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        visitor.visit_u64(scalars::whole_number(&mut self.cursor)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        visitor.visit_f64(scalars::number(&mut self.cursor)?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.deserialize_string(visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        visitor.visit_string(scalars::text(&mut self.cursor)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        if self.cursor.take_if("None") || self.cursor.take_if("null") {
            return visitor.visit_none();
        }
        let bracket = if self.cursor.take_if("Some") { self.cursor.open() } else { None };
        let value = visitor.visit_some(&mut *self)?;
        bracket.map_or(Ok(()), |bracket| self.cursor.close(bracket))?;
        Ok(value)
    }

    /// The only tuple struct in a track is the vector.
    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value, Slip> {
        visit_numbers(visitor, vector(&mut self.cursor, self.field == "scale")?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        let _ = self.cursor.take_if("vec") && self.cursor.take_if("!");
        let start = self.cursor;
        let bracket = self.cursor.open().filter(|bracket| bracket.closing == "]");
        let bracket = bracket.ok_or_else(|| start.expected("a list in square brackets, `[…]`"))?;
        visitor.visit_seq(List { reader: self, bracket })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        let bracket =
            self.open_fields().ok_or_else(|| self.cursor.expected(r#"named numbers, as in `{"fov": 35}`"#))?;
        visitor.visit_map(Values { reader: self, bracket })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        owner: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Slip> {
        if owner == "Key" {
            self.key_offsets.extend(self.cursor.slip(String::new()).offset);
        }
        if self.key_offsets.len() > TrackSource::MAX_KEYS {
            return Err(self.cursor.slip(TrackSource::too_many_keys()));
        }
        // Whatever the author calls the struct, it can only be this one.
        if self.cursor.peek().starts_with(|first: char| first.is_ascii_uppercase()) {
            self.cursor.take();
        }
        let bracket = self.open_fields().ok_or_else(|| unnamed_fields(self.cursor, owner, names, false))?;
        visitor.visit_map(Fields { reader: self, bracket, owner, names })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        kind: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Slip> {
        let found = variant(&mut self.cursor, kind, names)?;
        let value = visitor.visit_enum(Content { reader: self, name: found.name })?;
        found.wrapper.map_or(Ok(()), |bracket| self.cursor.close(bracket))?;
        Ok(value)
    }
}

struct List<'r, 'a> {
    reader: &'r mut Reader<'a>,
    bracket: Bracket,
}

impl<'de> SeqAccess<'de> for List<'_, '_> {
    type Error = Slip;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Slip> {
        if !self.reader.cursor.has_entry(self.bracket)? {
            return Ok(None);
        }
        seed.deserialize(&mut *self.reader).map(Some)
    }
}

struct Values<'r, 'a> {
    reader: &'r mut Reader<'a>,
    bracket: Bracket,
}

impl<'de> MapAccess<'de> for Values<'_, '_> {
    type Error = Slip;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Slip> {
        let cursor = &mut self.reader.cursor;
        if !cursor.has_entry(self.bracket)? {
            return Ok(None);
        }
        check_field(*cursor, self.bracket)?;
        let is_bare = cursor.peek().chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        let name = if is_bare { cursor.take().into() } else { scalars::text(cursor)? };
        cursor.take_colon();
        seed.deserialize(StrDeserializer::new(&name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Slip> {
        seed.deserialize(&mut *self.reader)
    }
}

/// A name and a colon must come next.
fn check_field(cursor: Cursor, bracket: Bracket) -> Result<(), Slip> {
    let word = cursor.peek();
    match word {
        "(" | "[" | "{" => Err(cursor.unclosed(bracket)),
        _ if cursor.is_at_field() => Ok(()),
        _ if is_number(word) => Err(cursor.slip(format!(
            "the number {} has no field; decimals follow a `.`, and a vector is `{}`",
            quoted(word),
            cursor.dialect.tuple(&["x", "y", "z"])
        ))),
        _ => Err(cursor.slip(format!("{} needs a `:` and a value after it", quoted(word)))),
    }
}

struct Fields<'r, 'a> {
    reader: &'r mut Reader<'a>,
    bracket: Bracket,
    owner: &'static str,
    names: &'static [&'static str],
}

impl<'de> MapAccess<'de> for Fields<'_, '_> {
    type Error = Slip;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Slip> {
        let Reader { cursor, field, key_offsets, loose_fovs } = &mut *self.reader;
        while cursor.has_entry(self.bracket)? {
            let start = *cursor;
            check_field(start, self.bracket)?;
            let word = unquoted(cursor.take());
            cursor.take_colon();
            if self.owner == "Key" && word.eq_ignore_ascii_case("fov") {
                let degrees = scalars::number(cursor)?;
                loose_fovs.push(LooseFov { key: key_offsets.len() - 1, degrees, offset: cursor.offset });
                continue;
            }
            *field = resolve(word, self.names).ok_or_else(|| unknown_field(start, self.owner, self.names))?;
            return seed.deserialize(StrDeserializer::new(field)).map(Some);
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Slip> {
        seed.deserialize(&mut *self.reader)
    }
}

/// What follows a variant's name.
struct Content<'r, 'a> {
    reader: &'r mut Reader<'a>,
    name: &'static str,
}

impl<'de> EnumAccess<'de> for Content<'_, '_> {
    type Error = Slip;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Slip> {
        let name = if self.name == IDENTITY { "Quat" } else { self.name };
        Ok((seed.deserialize(StrDeserializer::<Slip>::new(name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Content<'_, '_> {
    type Error = Slip;

    fn unit_variant(self) -> Result<(), Slip> {
        let cursor = &mut self.reader.cursor;
        cursor.take_if("null");
        let takes_nothing = |cursor: &Cursor| cursor.slip(format!("`{}` takes nothing in brackets", self.name));
        cursor.open().map_or(Ok(()), |bracket| cursor.close(bracket).map_err(|_| takes_nothing(cursor)))
    }

    /// The only one is `Smooth(k)`.
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Slip> {
        let start = self.reader.cursor;
        let bracket = self.reader.cursor.open();
        if !is_number(self.reader.cursor.peek()) {
            let right = start.dialect.variant(self.name, "2");
            let cause = format!("`{}` needs the number of continuous derivatives, as in `{right}`", self.name);
            return Err(Slip { cause, offset: Some(start.offset) });
        }
        let value = seed.deserialize(&mut *self.reader)?;
        bracket.map_or(Ok(()), |bracket| self.reader.cursor.close(bracket))?;
        Ok(value)
    }

    /// The only one is `Quat(x, y, z, w)`.
    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Slip> {
        if self.name == IDENTITY {
            return self.unit_variant().and_then(|()| visit_numbers(visitor, [0.0, 0.0, 0.0, 1.0]));
        }
        visit_numbers(visitor, components::<4>(&mut self.reader.cursor)?)
    }

    fn struct_variant<V: Visitor<'de>>(self, names: &'static [&'static str], visitor: V) -> Result<V::Value, Slip> {
        let Self { reader, name: owner } = self;
        if let Some(bracket) = reader.open_fields() {
            return visitor.visit_map(Fields { reader, bracket, owner, names });
        }
        let start = reader.cursor;
        let unnamed = || unnamed_fields(start, owner, names, true);
        let only_field = match names {
            _ if matches!(start.peek(), "," | ")" | "}") && owner == "Along" => None,
            [name @ ("target" | "direction" | "inertia"), ..] => {
                Some((*name, lone_vector(&mut reader.cursor).ok_or_else(unnamed)?.to_vec()))
            }
            _ => return Err(unnamed()),
        };
        visitor.visit_map(MapDeserializer::new(only_field.into_iter()))
    }
}

/// The content of `At(0, 1, 0)` or `At(Vec3::Y)`.
fn lone_vector(cursor: &mut Cursor) -> Option<[f64; 3]> {
    let start = *cursor;
    components(cursor).ok().or_else(|| {
        *cursor = start;
        let bracket = cursor.open()?;
        let inner = vector(cursor, false).ok()?;
        cursor.close(bracket).ok().map(|()| inner)
    })
}
