//! Frames that between them use every shader of address maps, with each of its constants both ways.

use half::f16;

use super::cells::texture_descriptor;
use super::error::RemapError;
use super::map::{AddressMap, LiveMaterial, Term, narrow};
use super::remapper::Remapper;
use crate::pipeline::Renderer;
use crate::pipeline::layout::FOOTPRINT_SCALE;
use crate::scene::{Filter, Filtering, Fit, Precision, Surface, ToneMap, Wrap};

/// Two rows, of small and of large footprints. Each has a plain run, a tinted one, a lit one, and a pixel alone.
fn map(tone_map: ToneMap, filter: Filtering, anisotropy: u32) -> AddressMap {
    let term = |pixel: u32| {
        let side = narrow(FOOTPRINT_SCALE as f32 * if pixel < 16 { 0.01 } else { 1.0 });
        Term {
            pixel,
            uv: [0.5; 2],
            footprint: [[side, f16::ZERO], [f16::ZERO, side]],
            weight: [f16::ONE; 3],
            gain: [narrow(if pixel % 16 < 4 { 1.0 } else { 0.5 }); 3],
            offset: [f16::ZERO; 3],
            tag: u16::from(pixel % 16 >= 8),
        }
    };
    let surface = Surface { base: [1.0; 3], aspect: Some(1.0), wrap: [Wrap::Repeat; 2] };
    AddressMap {
        size: [16, 2],
        tone_map,
        filter,
        anisotropy,
        materials: vec![LiveMaterial { name: "live".into(), surface, original: None, magnify: Filter::Linear }],
        fixed: vec![[f16::ZERO, f16::ZERO, f16::ZERO, f16::ONE]; 32],
        terms: (0..13).chain(16..29).map(term).collect(),
        warnings: Vec::new(),
    }
}

pub(crate) fn record_variants(renderer: &Renderer) -> Result<(), RemapError> {
    let descriptor = texture_descriptor([6, 6], wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::TEXTURE_BINDING);
    let texture = renderer.device().create_texture(&descriptor);
    let (sharp, trilinear) = (Filtering::Sharp, Filtering::Trilinear);
    for (tone_map, filter, taps) in
        [(ToneMap::Neutral, sharp, 8), (ToneMap::Clip, trilinear, 1), (ToneMap::Unbounded, trilinear, 8)]
    {
        for precision in [Precision::Srgb8, Precision::Linear] {
            let mut remapper = Remapper::new(renderer, &map(tone_map, filter, taps), precision)?;
            remapper.set_texture("live", &texture, Fit::Stretch)?;
            remapper.draw()?;
        }
    }
    Ok(())
}
