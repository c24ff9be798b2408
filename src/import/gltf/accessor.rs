//! Accessors: typed lists in a buffer, which may be interleaved, quantised or sparse.

use std::borrow::Cow;
use std::io::ErrorKind;

use super::document::Document;
use super::json::{self, Int};
use crate::import::error::{At, Result, invalid, unreadable};
use crate::import::job::Job;
use crate::import::text::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    pub fn of(code: Int) -> Result<Self> {
        Ok(match code.0 {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            // 5124, a signed integer, is not glTF's, but some exporters write indices so.
            5124 | 5125 => Self::U32,
            5126 => Self::F32,
            code => return Err(invalid(format!("{code} is not a component type of glTF"))),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What the largest value is divided by to become 1.
    pub fn unit(self) -> f32 {
        match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            Self::U32 => u32::MAX as f32,
            Self::F32 => 1.0,
        }
    }
}

/// Elements whose bytes are known to be there.
pub(super) struct Elements<'a> {
    bytes: Cow<'a, [u8]>,
    stride: usize,
    component: Component,
    /// What each number is divided by.
    pub unit: f32,
    /// Numbers in an element.
    pub width: usize,
    pub count: usize,
}

impl Document<'_> {
    pub(super) fn accessor(&self, index: Int) -> Result<Elements<'_>> {
        self.elements(index.of(&self.root.accessors, "accessor")?).at(|| format!("accessor {}", index.0))
    }

    /// An accessor of `N` numbers an element.
    pub(super) fn floats<const N: usize>(&self, index: Int) -> Result<Vec<[f32; N]>> {
        self.accessor(index)?.floats(None, self.job).at(|| format!("accessor {}", index.0))
    }

    /// A morph target's offsets for those of `count` vertices that are `picked`, if the accessor lists only the ones
    /// that are not zero. Empty if none of them moves. A face has hundreds of targets, each of which moves little.
    pub(super) fn sparse_offsets(
        &self,
        index: Int,
        count: usize,
        picked: Option<&[u32]>,
    ) -> Result<Option<Vec<[f32; 3]>>> {
        let accessor = index.of(&self.root.accessors, "accessor")?;
        if accessor.buffer_view.is_some() || accessor.count.0 != count {
            return Ok(None);
        }
        let read = || {
            let Some((places, values)) = self.replacements(accessor, &self.dense(accessor)?)? else {
                return Ok(Vec::new());
            };
            let mut offsets = Vec::new();
            for (place, value) in places.into_iter().zip(values.floats(None, self.job)?) {
                let Ok(vertex) = picked.map_or(Ok(place as usize), |picked| picked.binary_search(&place)) else {
                    continue;
                };
                if offsets.is_empty() && value != [0.0; 3] {
                    let count = picked.map_or(count, <[u32]>::len);
                    self.job.spend(count, size_of_val(&value))?;
                    // Zeros that are never written take no memory on most systems.
                    offsets =
                        bytemuck::try_zeroed_vec(count).map_err(|()| unreadable(ErrorKind::OutOfMemory.into()))?;
                }
                offsets.get_mut(vertex).into_iter().for_each(|offset| *offset = value);
            }
            Ok(offsets)
        };
        read().map(Some).at(|| format!("accessor {}", index.0))
    }

    fn elements(&self, accessor: &json::Accessor) -> Result<Elements<'_>> {
        let dense = self.dense(accessor)?;
        let Some((places, values)) = self.replacements(accessor, &dense)? else { return Ok(dense) };
        let size = dense.size();
        let mut bytes = self.job.list(dense.count.saturating_mul(size))?;
        (0..dense.count).for_each(|index| bytes.extend_from_slice(dense.element(index)));
        for (index, place) in places.into_iter().enumerate() {
            bytes[place as usize * size..][..size].copy_from_slice(values.element(index));
        }
        Ok(Elements { bytes: bytes.into(), stride: size, ..dense })
    }

    /// Of a sparse accessor, which of its elements are replaced, and by what.
    fn replacements(&self, accessor: &json::Accessor, dense: &Elements) -> Result<Option<(Vec<u32>, Elements<'_>)>> {
        let Some(sparse) = accessor.sparse.as_ref().filter(|sparse| sparse.count.0 > 0) else { return Ok(None) };
        let (count, unit) = (sparse.count.0, dense.unit);
        let like = |component, width| Elements { bytes: Cow::default(), stride: 0, component, unit, width, count };
        let places = like(Component::of(sparse.indices.component_type)?, 1);
        let places = self.in_view(sparse.indices.buffer_view, sparse.indices.byte_offset, places)?.indices(self.job)?;
        if let Some(place) = places.iter().find(|&&place| place as usize >= dense.count) {
            return Err(invalid(format!("a sparse value replaces element {place}, but there are {}", dense.count)));
        }
        let values = like(dense.component, dense.width);
        Ok(Some((places, self.in_view(sparse.values.buffer_view, sparse.values.byte_offset, values)?)))
    }

    /// The elements before any are replaced.
    fn dense(&self, accessor: &json::Accessor) -> Result<Elements<'_>> {
        let component = Component::of(accessor.component_type)?;
        let width = match accessor.r#type.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(invalid(format!("its type {} cannot be used here", quoted(other)))),
        };
        let unit = if accessor.normalized { component.unit() } else { 1.0 };
        let zeros =
            Elements { bytes: Cow::Borrowed(&[0; 64]), stride: 0, component, unit, width, count: accessor.count.0 };
        match accessor.buffer_view {
            Some(view) if zeros.count > 0 => self.in_view(view, accessor.byte_offset, zeros),
            _ => Ok(zeros),
        }
    }

    /// Elements of that shape, in a view.
    fn in_view<'a>(&'a self, view: Int, Int(offset): Int, shape: Elements<'a>) -> Result<Elements<'a>> {
        let (bytes, stride) = self.buffers.view(view)?;
        let (size, count) = (shape.size(), shape.count);
        let stride = if stride == 0 { size } else { stride };
        if stride < size {
            return Err(invalid(format!(
                "its elements of {size} bytes overlap at the stride {stride} of buffer view {}",
                view.0
            )));
        }
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let held = bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            invalid(format!(
                "{count} elements from byte {offset} do not fit buffer view {}, which has {} bytes",
                view.0,
                bytes.len()
            ))
        })?;
        Ok(Elements { bytes: held.into(), stride, ..shape })
    }
}

impl Elements<'_> {
    /// Floats that a decoder gave, `width` to an element.
    pub fn decoded(values: &[f32], width: usize, unit: f32) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self { bytes, stride: 4 * width, component: Component::F32, unit, width, count: values.len() / width }
    }

    /// Reads whole numbers as fractions, for what is one even where the file forgets to say `normalized`.
    pub fn normalized(self) -> Self {
        Self { unit: self.unit.max(self.component.unit()), ..self }
    }

    fn size(&self) -> usize {
        self.width * self.component.size()
    }

    #[inline]
    fn element(&self, index: usize) -> &[u8] {
        &self.bytes[index * self.stride..][..self.size()]
    }

    /// All elements, or those that are `picked`, which must be in range.
    pub fn floats<const N: usize>(&self, picked: Option<&[u32]>, job: &Job) -> Result<Vec<[f32; N]>> {
        if self.width != N {
            return Err(invalid(format!("its elements have {} numbers, where {N} are needed", self.width)));
        }
        let mut list = job.list(picked.map_or(self.count, <[u32]>::len))?;
        let (unit, floor) = (self.unit, if self.unit == 1.0 { f32::MIN } else { -1.0 });
        let scaled = |value: f32| (value / unit).max(floor);
        match self.component {
            Component::F32 if unit == 1.0 => self.convert(picked, &mut list, f32::from_le_bytes),
            Component::F32 => self.convert(picked, &mut list, |bytes| scaled(f32::from_le_bytes(bytes))),
            Component::I8 => self.convert(picked, &mut list, |bytes| scaled(i8::from_le_bytes(bytes).into())),
            Component::U8 => self.convert(picked, &mut list, |[byte]| scaled(byte.into())),
            Component::I16 => self.convert(picked, &mut list, |bytes| scaled(i16::from_le_bytes(bytes).into())),
            Component::U16 => self.convert(picked, &mut list, |bytes| scaled(u16::from_le_bytes(bytes).into())),
            Component::U32 => self.convert(picked, &mut list, |bytes| scaled(u32::from_le_bytes(bytes) as f32)),
        }
        Ok(list)
    }

    /// All numbers of all elements in one list.
    pub fn flat(&self, job: &Job) -> Result<Vec<f32>> {
        Ok(match self.width {
            2 => self.floats::<2>(None, job)?.into_flattened(),
            3 => self.floats::<3>(None, job)?.into_flattened(),
            4 => self.floats::<4>(None, job)?.into_flattened(),
            _ => self.floats::<1>(None, job)?.into_flattened(),
        })
    }

    pub fn indices(&self, job: &Job) -> Result<Vec<u32>> {
        let mut list = job.list::<[u32; 1]>(self.count)?;
        match (self.component, self.width) {
            (Component::U8, 1) => self.convert(None, &mut list, |[byte]| byte.into()),
            (Component::U16 | Component::I16, 1) => {
                self.convert(None, &mut list, |bytes| u16::from_le_bytes(bytes).into())
            }
            (Component::U32, 1) => self.convert(None, &mut list, u32::from_le_bytes),
            _ => return Err(invalid("indices must be single unsigned integers")),
        }
        Ok(list.into_flattened())
    }

    /// One tight loop for each type of component.
    fn convert<T, const N: usize, const SIZE: usize>(
        &self,
        picked: Option<&[u32]>,
        list: &mut Vec<[T; N]>,
        number: impl Fn([u8; SIZE]) -> T,
    ) {
        let (bytes, stride) = (&*self.bytes, self.stride);
        let element = |index: usize| {
            let numbers = bytes[index * stride..][..N * SIZE].as_chunks::<SIZE>().0;
            std::array::from_fn(|i| number(numbers[i]))
        };
        match picked {
            Some(picked) => list.extend(picked.iter().map(|&index| element(index as usize))),
            None => list.extend((0..self.count).map(element)),
        }
    }
}
