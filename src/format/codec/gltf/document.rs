//! A glTF's JSON and buffers. The `gltf` crate's own accessors panic on a broken file, so every
//! index and length is checked here.

use super::json::Root;
use crate::format::Companions;
use crate::format::common::misspelling::json_error;
use crate::format::common::text::{decode, quoted};
use crate::{TrackError, TrackSource};
use base64::Engine;
use gltf::json::accessor::{ComponentType, Type};
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, buffer};
use std::borrow::Cow;

type Buffer<'a> = Cow<'a, [u8]>;

pub(super) struct Document<'a> {
    pub root: Root,
    buffers: Vec<Result<Buffer<'a>, String>>,
}

/// The JSON, and a GLB's own buffer.
fn parse(bytes: &[u8]) -> Result<(Root, Option<Buffer<'_>>), TrackError> {
    let (json, binary) = if bytes.starts_with(b"glTF") {
        let broken =
            |cause: String| TrackError::new(format!("the GLB is broken or cut short ({cause}); export it again"));
        // The crate subtracts the header's 12 bytes from this length unchecked.
        if bytes.get(8..12).is_none_or(|length| length[0] < 12 && length[1..] == [0; 3]) {
            return Err(broken("it has no length".into()));
        }
        gltf::Glb::from_slice(bytes).map(|glb| (glb.json, glb.bin)).map_err(|error| broken(error.to_string()))?
    } else {
        (bytes.into(), None)
    };
    Ok((serde_json::from_str(&decode(&json)).map_err(|error| json_error(&error))?, binary))
}

/// The relative path that a buffer's URI names, if it is one.
fn file_of(uri: &str) -> Option<String> {
    let mut pieces = uri.split('%');
    let mut path = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => path.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => path.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8(path)
        .ok()
        .filter(|path| !path.is_empty() && !path.contains(':') && !path.starts_with(['/', '\\']))
}

/// The files that hold the animations' data.
pub(crate) fn buffer_files(bytes: &[u8]) -> Vec<String> {
    let Ok((root, _)) = parse(bytes) else { return Vec::new() };
    let accessors = root
        .animations
        .iter()
        .flat_map(|animation| &animation.samplers)
        .flat_map(|sampler| [sampler.input, sampler.output]);
    let views = accessors.filter_map(|accessor| root.accessors.get(accessor.value())).flat_map(|accessor| {
        accessor
            .sparse
            .iter()
            .flat_map(|sparse| [sparse.indices.buffer_view, sparse.values.buffer_view])
            .chain(accessor.buffer_view)
    });
    let buffers: std::collections::BTreeSet<usize> =
        views.filter_map(|view| Some(root.buffer_views.get(view.value())?.buffer.value())).collect();
    let files: std::collections::BTreeSet<String> =
        buffers.into_iter().filter_map(|buffer| file_of(root.buffers.get(buffer)?.uri.as_deref()?)).collect();
    files.into_iter().collect()
}

impl<'a> Document<'a> {
    pub fn new(bytes: &'a [u8], companions: &'a Companions) -> Result<Self, TrackError> {
        let (root, mut binary) = parse(bytes)?;
        let load = |buffer: &buffer::Buffer| match buffer.uri.as_deref() {
            None => binary.take().ok_or_else(|| "a buffer has no data".to_string()),
            Some(uri) if uri.starts_with("data:") => {
                let encoded = uri.split_once(',').map_or("", |(_, encoded)| encoded.trim_end_matches('='));
                base64::engine::general_purpose::STANDARD_NO_PAD
                    .decode(encoded)
                    .map(Cow::Owned)
                    .map_err(|_| "a buffer is not valid base64".into())
            }
            Some(uri) => {
                file_of(uri).and_then(|file| companions.get(&file)).map(|bytes| bytes.as_slice().into()).ok_or_else(
                    || format!("cannot read the buffer {}; keep it beside the file, or export a GLB", quoted(uri)),
                )
            }
        };
        Ok(Self { buffers: root.buffers.iter().map(load).collect(), root })
    }

    /// An accessor's elements, each with `width` components and zeros after them.
    pub fn elements(&self, index: Index<Accessor>, width: usize) -> Result<Vec<[f64; 4]>, String> {
        let broken = |cause: &str| format!("accessor {index} {cause}; export the file again");
        let accessor = self.root.accessors.get(index.value()).ok_or_else(|| broken("does not exist"))?;
        let (Valid(component), Valid(Type::Scalar | Type::Vec3 | Type::Vec4)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(broken("has the wrong type"));
        };
        let count = usize::try_from(accessor.count.0).unwrap_or(usize::MAX);
        if !matches!(accessor.type_, Valid(kind) if kind.multiplicity() == width) {
            return Err(broken("has the wrong type"));
        } else if count > 3 * TrackSource::MAX_KEYS {
            return Err(TrackSource::too_many_keys());
        }
        let layout = (component.0, width, accessor.normalized);
        let mut elements = match accessor.buffer_view {
            Some(view) => self.view(view, accessor.byte_offset.unwrap_or_default().0, count, layout)?,
            None => vec![[0.0; 4]; count],
        };
        if let Some(sparse) = &accessor.sparse {
            let Valid(index_type) = sparse.indices.component_type else { return Err(broken("has the wrong type")) };
            let changed = usize::try_from(sparse.count.0).unwrap_or(usize::MAX).min(count);
            let places =
                self.view(sparse.indices.buffer_view, sparse.indices.byte_offset.0, changed, (index_type.0, 1, false))?;
            for (place, value) in
                places.iter().zip(self.view(sparse.values.buffer_view, sparse.values.byte_offset.0, changed, layout)?)
            {
                *elements.get_mut(place[0] as usize).ok_or_else(|| broken("has an index out of range"))? = value;
            }
        }
        if elements.as_flattened().iter().all(|x| x.is_finite()) {
            Ok(elements)
        } else {
            Err(broken("holds a number that is not finite"))
        }
    }

    fn view(
        &self,
        index: Index<buffer::View>,
        offset: u64,
        count: usize,
        (component, width, is_normalised): (ComponentType, usize, bool),
    ) -> Result<Vec<[f64; 4]>, String> {
        let broken = || format!("buffer view {index} lies outside its data; the file may have been cut short");
        let view = self.root.buffer_views.get(index.value()).ok_or_else(broken)?;
        let buffer = self.buffers.get(view.buffer.value()).ok_or_else(broken)?.as_ref()?;
        let size = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
        let bytes = buffer
            .get(size(view.byte_offset.unwrap_or_default().0)..)
            .and_then(|rest| rest.get(size(offset)..size(view.byte_length.0)))
            .ok_or_else(broken)?;
        let stride = view.byte_stride.map_or(0, |stride| stride.0).max(component.size() * width);
        let number = |bytes: &[u8]| {
            let (value, full) = match component {
                ComponentType::I8 => (f64::from(bytes[0] as i8), 127.0),
                ComponentType::U8 => (f64::from(bytes[0]), 255.0),
                ComponentType::I16 => (f64::from(i16::from_le_bytes([bytes[0], bytes[1]])), 32767.0),
                ComponentType::U16 => (f64::from(u16::from_le_bytes([bytes[0], bytes[1]])), 65535.0),
                ComponentType::U32 => return f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
                ComponentType::F32 => return f64::from(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
            };
            if is_normalised { (value / full).max(-1.0) } else { value }
        };
        let element = |i: usize| {
            let bytes = bytes.get(i.checked_mul(stride)?..)?.get(..component.size() * width)?;
            Some(std::array::from_fn(|j| if j < width { number(&bytes[j * component.size()..]) } else { 0.0 }))
        };
        (0..count).map(|i| element(i).ok_or_else(broken)).collect()
    }
}
