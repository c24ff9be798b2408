//! Naga's translators, set as wgpu sets them.

use anyhow::{Context, Result};
use naga::EntryPoint;
use naga::back::{hlsl, msl, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};

use super::variant::{self, Variant};

pub fn check(variants: &[Variant]) -> Result<()> {
    let translated = variant::for_each(variants, |variant| {
        variant.module.entry_points.iter().try_for_each(|entry| {
            spirv(variant, entry).context("SPIR-V")?;
            metal(variant, entry).context("MSL")?;
            direct3d(variant, entry).context("HLSL").map(drop)
        })
    });
    translated.map(drop)
}

/// For a device with robust access to buffers and images, as AMD's have.
pub fn spirv(variant: &Variant, entry: &EntryPoint) -> Result<Vec<u32>> {
    let unchecked = BoundsCheckPolicy::Unchecked;
    let options = spv::Options {
        lang_version: (1, 6),
        flags: spv::WriterFlags::empty(),
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            buffer: unchecked,
            image_load: unchecked,
            binding_array: unchecked,
        },
        force_loop_bounding: variant.bounds_loops(),
        ..Default::default()
    };
    let pipeline = spv::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone() };
    Ok(spv::write_vec(&variant.module, &variant.info, &options, Some(&pipeline))?)
}

fn metal(variant: &Variant, entry: &EntryPoint) -> Result<()> {
    let force_loop_bounding = variant.bounds_loops();
    let options = msl::Options { lang_version: (2, 1), force_loop_bounding, ..Default::default() };
    let pipeline = msl::PipelineOptions { entry_point: Some((entry.stage, entry.name.clone())), ..Default::default() };
    let (_, written) = msl::write_string(&variant.module, &variant.info, &options, &pipeline)?;
    written.entry_point_names.into_iter().next().context("the entry point was left out")??;
    Ok(())
}

/// The text for shader model 5.1, and the name that the entry point has in it.
pub fn direct3d(variant: &Variant, entry: &EntryPoint) -> Result<(String, String)> {
    let options = hlsl::Options { force_loop_bounding: variant.bounds_loops(), ..Default::default() };
    let pipeline = hlsl::PipelineOptions { entry_point: Some((entry.stage, entry.name.clone())), ..Default::default() };
    let mut text = String::new();
    let written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&variant.module, &variant.info, None)?;
    let name = written.entry_point_names.into_iter().next().context("the entry point was left out")??;
    Ok((text, name))
}
