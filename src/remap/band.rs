//! Rows of an address map on the device, as many as fit one binding.

use std::ops::Range;

use glam::Vec2;
use half::f16;
use rayon::prelude::*;
use wgpu::BufferUsages;
use wgpu::util::DeviceExt;

use super::cells::Cells;
use super::error::RemapError;
use super::map::{AddressMap, Term, narrow};
use super::records::{Footprint, Kind, Records};
use crate::gpu::{Constants, Gpu, GpuError, Groups, Kernel, Recorder, Resource, Shared, Table};
use crate::pipeline::layout::{GROUP_SIZE, ONE_TAP, TONE_UNBOUNDED};
use crate::scene::{Filtering, Precision, linear_to_srgb};

/// The sharp filter starts to blend in the next level at 1.7 cells times 2⁰·⁸.
const FULL_PICTURE: f32 = 2.9;

/// A batch of records on the device.
#[derive(Debug)]
struct Batch {
    material: usize,
    kind: Kind,
    records: Table,
    run_lights: Table,
    footprints: Vec<Footprint>,
    /// How many of the first records need only one tap, and how many only the full picture.
    ends: [u32; 2],
}

#[derive(Debug)]
pub(super) struct Band {
    pub rows: Range<u32>,
    /// Filled with the fixed colours once. A frame writes only the live pixels.
    pub picture: wgpu::Buffer,
    /// Pixels from one row of `picture` to the next.
    pub pitch: u32,
    /// The columns and the rows that have live pixels.
    pub live: [Range<u32>; 2],
    linear: bool,
    /// The most cells along a footprint for which the map's filter makes one tap, and for which it reads no smaller level.
    most_cells: [f32; 2],
    batches: Vec<Batch>,
    lists: Table,
    list_count: u32,
    lights: wgpu::Buffer,
}

impl Band {
    /// Takes a whole map to the device.
    pub fn split(gpu: &Gpu, map: &AddressMap, precision: Precision) -> Result<Vec<Self>, RemapError> {
        let limits = gpu.device.limits();
        // Pixels and terms take up to 8 bytes in a buffer, and one invocation each.
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let invocations = u64::from(limits.max_compute_workgroups_per_dimension.min(65_535) * GROUP_SIZE);
        let room = (bytes / 8).min(invocations) as usize;
        let [width, height] = map.size;
        let pitch = width.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
        let first_term = |row: u32| map.terms.partition_point(|term| term.pixel < row * width);

        let (mut bands, mut top) = (Vec::new(), 0);
        while top < height {
            let fits = |&end: &u32| ((end - top) * pitch) as usize <= room && first_term(end) - first_term(top) <= room;
            let too_large =
                || crate::Error::TooLarge("one row of the address map is more than the device holds".into());
            let end = (top + 1..=height).take_while(fits).last().ok_or_else(too_large)?;
            let terms = &map.terms[first_term(top)..first_term(end)];
            bands.push(Self::new(gpu, map, top..end, terms, pitch, precision == Precision::Linear)?);
            top = end;
        }
        Ok(bands)
    }

    fn new(
        gpu: &Gpu,
        map: &AddressMap,
        rows: Range<u32>,
        terms: &[Term],
        pitch: u32,
        linear: bool,
    ) -> Result<Self, GpuError> {
        let width = map.size[0];
        let place = |pixel: u32| (pixel / width - rows.start) * pitch + pixel % width;
        let fixed = &map.fixed[(rows.start * width) as usize..(rows.end * width) as usize];
        let (records, contents) = rayon::join(
            || Records::new(map, terms, !linear, place),
            || fixed_picture(fixed, width as usize, pitch as usize, linear),
        );
        let batch = |((material, kind), batch): (_, super::records::Batch)| {
            let records = if kind == Kind::Term { upload(gpu, &batch.terms)? } else { upload(gpu, &batch.runs)? };
            let run_lights = upload(gpu, &batch.lights)?;
            Ok(Batch { material, kind, records, run_lights, footprints: batch.footprints, ends: [0; 2] })
        };
        let around = |of: &dyn Fn(u32) -> u32| {
            let all = terms.iter().map(|term| of(term.pixel));
            all.clone().min().unwrap_or(0)..all.max().map_or(0, |last| last + 1)
        };
        Ok(Self {
            live: [around(&|pixel| pixel % width), around(&|pixel| pixel / width)],
            rows,
            picture: gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: Some("remapped picture"),
                contents: &contents,
                usage: BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            }),
            pitch,
            linear,
            most_cells: if map.filter == Filtering::Sharp { [ONE_TAP, FULL_PICTURE] } else { [1.0; 2] },
            batches: records.batches.into_iter().map(batch).collect::<Result<_, GpuError>>()?,
            list_count: records.lists.len() as u32,
            lists: upload(gpu, &records.lists)?,
            lights: gpu.buffer(8 * u64::from(records.listed.max(1)), BufferUsages::STORAGE),
        })
    }

    /// Prepares for a material's source of that size, and returns the most cells that a pixel spans of it.
    pub fn fit_source(&mut self, material: usize, size: [u32; 2]) -> f32 {
        // A single cell looks the same however far it is shrunk.
        let size = if size == [1, 1] { Vec2::ZERO } else { Vec2::from(size.map(|side| side as f32)) };
        let mut most = 0.0;
        for batch in self.batches.iter_mut().filter(|batch| batch.material == material) {
            let cells = batch.footprints.iter().map(|footprint| footprint.cells(size));
            batch.ends = self.most_cells.map(|most| cells.clone().take_while(|&cells| cells <= most).count() as u32);
            most = cells.fold(most, f32::max);
        }
        most
    }

    /// Writes the live pixels. There is one of `sources` for each material.
    pub fn draw(&self, recorder: &mut Recorder<'_>, constants: &Constants, sources: &[&Cells]) {
        let buffers = [("picture", Resource::Buffer(&self.picture)), ("lights", Resource::Buffer(&self.lights))];
        for batch in &self.batches {
            let (source, count) = (sources[batch.material], batch.footprints.len() as u32);
            let shader = if batch.kind == Kind::Term { "remap::terms" } else { "remap::runs" };
            let ([one_tap, one_level], first, all) = (batch.ends, &source.first_level, &source.all_levels);
            let parts = [(0..one_tap, false, first), (one_tap..one_level, true, first), (one_level..count, true, all)];
            for (records, shrunk, (cells, sampler)) in parts {
                let mut constants =
                    constants.clone().flag("SHRUNK", shrunk).flag("SHADED", batch.kind != Kind::PlainRun);
                if matches!(batch.kind, Kind::PlainRun | Kind::TintedRun) {
                    constants = constants.number("TONE", TONE_UNBOUNDED);
                }
                let own = [
                    ("records", Resource::Table(&batch.records)),
                    ("run_lights", Resource::Table(&batch.run_lights)),
                    ("source", Resource::Srgb(cells)),
                    ("smoothing", Resource::Sampler(sampler)),
                ];
                for_records(recorder, shader, records, &constants, &[&buffers[..], &own].concat());
            }
        }
        let resources = [&buffers[..], &[("records", Resource::Table(&self.lists))]].concat();
        let constants = constants.clone().flag("LINEAR", self.linear);
        for_records(recorder, "remap::lists", 0..self.list_count, &constants, &resources);
    }
}

/// Runs one invocation for each of a range of records. See `record.wgsl`.
fn for_records(
    recorder: &mut Recorder<'_>,
    shader: &'static str,
    records: Range<u32>,
    constants: &Constants,
    resources: &[(&str, Resource<'_>)],
) {
    if !records.is_empty() {
        let job = &[("first", records.start), ("end", records.end)];
        let groups = Groups::Known([(records.end - records.start).div_ceil(2 * GROUP_SIZE), 2, 1]);
        recorder.dispatch(&Kernel { name: shader, shader, constants, job, resources }, groups);
    }
}

/// The fixed colours as finished pixels, with straight alpha.
fn fixed_picture(fixed: &[[f16; 4]], width: usize, pitch: usize, linear: bool) -> Vec<u8> {
    let bytes = if linear { 8 } else { 4 };
    let encode = |pixel: [f16; 4]| -> [u8; 8] {
        let [r, g, b, alpha] = pixel.map(f16::to_f32);
        let [r, g, b] = [r, g, b].map(|light| if alpha > 0.0 { light / alpha } else { 0.0 });
        if linear {
            return bytemuck::cast([r, g, b, alpha].map(narrow));
        }
        let levels = [linear_to_srgb(r), linear_to_srgb(g), linear_to_srgb(b), alpha];
        bytemuck::cast([levels.map(|level| (level * 255.0 + 0.5) as u8), [0; 4]])
    };
    let mut picture = vec![0; fixed.len() / width * pitch * bytes];
    picture.par_chunks_mut(pitch * bytes).zip(fixed.par_chunks(width)).for_each(|(row, fixed)| {
        let mut places = row.chunks_mut(bytes);
        for same in fixed.chunk_by(|a, b| a == b) {
            let pixel = encode(same[0]);
            places.by_ref().take(same.len()).for_each(|place| place.copy_from_slice(&pixel[..bytes]));
        }
    });
    picture
}

fn upload<T: Shared>(gpu: &Gpu, records: &[T]) -> Result<Table, GpuError> {
    let mut table = Table::records::<T>(gpu);
    table.fill_with(gpu, records).map(|()| table)
}
