//! Materials on the device, and the little that a pipeline must know of each.

use anyhow::{Result, bail, ensure};
use glam::Affine2;
use subline::{AlphaMode, Material, Mesh, Reflectance, Scene};
use wgpu::BindingResource::{Sampler, TextureView};

use super::plumbing::{UNIFORM, bind, filled_buffer, layout, texture_binding};
use super::textures::{Role, Textures, sampler};

/// The maps that the baseline has, as the shader names them.
pub const MAPS: [&str; 5] = ["base", "metallic_roughness", "emissive", "normal", "occlusion"];

/// What alpha does, once it is known whether any is below 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Alpha {
    Ignored,
    CutOut,
    Blended,
}

/// What shows through a surface, apart from its holes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shows {
    Solid,
    /// Nothing where alpha is 1, as in a leaf, so that only the rest needs peeling.
    InPlaces,
    Grey,
    Tinted,
}

/// What a pipeline is specialised to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variant {
    pub lit: bool,
    pub phong: bool,
    pub emits: bool,
    pub double_sided: bool,
    pub maps: [bool; MAPS.len()],
    pub normals: bool,
    pub colors: bool,
    pub alpha: Alpha,
    pub fades: bool,
    pub shows: Shows,
}

impl Variant {
    pub fn is_textured(self) -> bool {
        self.maps.contains(&true)
    }
}

pub struct Bound {
    pub group: wgpu::BindGroup,
    /// The set of texture coordinates that its maps use, and their transform.
    pub coordinates: (usize, Affine2),
    source: Material,
    map_has_alpha: bool,
}

impl Bound {
    pub fn variant(&self, mesh: &Mesh) -> Variant {
        let material = &self.source;
        let lit = material.reflectance != Reflectance::Unlit;
        let alpha_varies = self.map_has_alpha || mesh.colors.iter().any(|color| color[3] < 1.0);
        let alpha = match material.alpha_mode {
            AlphaMode::Mask if alpha_varies || material.base_color[3] < material.alpha_cutoff => Alpha::CutOut,
            AlphaMode::Blend if alpha_varies || material.base_color[3] < 1.0 => Alpha::Blended,
            _ => Alpha::Ignored,
        };
        let is_grey = |color: &[f32]| color[0] == color[1] && color[1] == color[2];
        let shows = if alpha != Alpha::Blended {
            Shows::Solid
        } else if !is_grey(&material.filter) {
            Shows::Tinted
        } else if material.base_color[3] >= 1.0 {
            Shows::InPlaces
        } else {
            Shows::Grey
        };
        Variant {
            lit,
            phong: material.reflectance == Reflectance::Phong,
            emits: material.emissive != [0.0; 3],
            double_sided: material.double_sided,
            maps: maps(material).map(|(map, _)| map.is_some()),
            normals: lit && !mesh.normals.is_empty(),
            colors: !mesh.colors.is_empty(),
            alpha,
            fades: material.edge_fade.is_some(),
            shows,
        }
    }
}

pub struct Materials {
    pub layout: wgpu::BindGroupLayout,
    pub list: Vec<Bound>,
}

impl Materials {
    pub fn upload(device: &wgpu::Device, queue: &wgpu::Queue, scene: &Scene) -> Result<Self> {
        let map_types = [
            texture_binding(wgpu::TextureSampleType::Float { filterable: true }),
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let types = std::iter::once(UNIFORM).chain(MAPS.iter().flat_map(|_| map_types));
        let layout = layout(device, wgpu::ShaderStages::FRAGMENT, types);
        let mut textures = Textures::new(device, queue, scene);
        let mut list = Vec::new();
        for material in &scene.materials {
            let coordinates = coordinates(material)?;
            let values = filled_buffer(device, &values(material), wgpu::BufferUsages::UNIFORM);
            let maps = maps(material).map(|(map, role)| (textures.view(map, role), sampler(device, map)));
            let resources = maps.iter().flat_map(|(view, sampler)| [TextureView(view), Sampler(sampler)]);
            let group = bind(device, &layout, std::iter::once(values.as_entire_binding()).chain(resources));
            let has_alpha =
                |map: &subline::Texture| scene.pictures[map.picture].to_srgb8().iter().any(|cell| cell[3] < 255);
            let map_has_alpha = material.base_color_map.as_ref().is_some_and(has_alpha);
            list.push(Bound { group, coordinates, source: material.clone(), map_has_alpha });
        }
        Ok(Self { layout, list })
    }
}

/// In the order of [`MAPS`].
fn maps(material: &Material) -> [(Option<&subline::Texture>, Role); MAPS.len()] {
    let base = Role::Color { has_alpha: material.alpha_mode != AlphaMode::Opaque, tile_blend: material.tile_blend };
    [
        (material.base_color_map.as_ref(), base),
        (material.metallic_roughness_map.as_ref(), Role::Data),
        (material.emissive_map.as_ref(), Role::Color { has_alpha: false, tile_blend: false }),
        (material.normal_map.as_ref(), Role::Data),
        (material.occlusion_map.as_ref(), Role::Data),
    ]
}

/// The coordinates that all of a material's maps share, or why the baseline cannot draw it.
fn coordinates(material: &Material) -> Result<(usize, Affine2)> {
    use Reflectance::{MetallicRoughness, Phong, Unlit};
    let lacks = [
        (!matches!(material.reflectance, MetallicRoughness | Phong | Unlit), "reflectance"),
        (material.textures().count() > maps(material).iter().filter_map(|(map, _)| *map).count(), "maps"),
        (material.alpha_mode == AlphaMode::Nested, "nested mask"),
        (material.edge_fade.is_some() && material.alpha_mode != AlphaMode::Mask, "fading"),
        (material.color_key.is_some() || material.border_alpha.is_some(), "colour key or border"),
        (!material.alpha_table.is_empty() || !material.modulation_table.is_empty(), "tables"),
        (material.stripes.is_some(), "stripes"),
        (material.transmission > 0.0, "glass"),
        (material.ior != 1.5 || material.specular_weight != 1.0 || material.specular_color != [1.0; 3], "reflectivity"),
        (
            material.clearcoat > 0.0 || material.sheen_color != [0.0; 3] || material.iridescence > 0.0,
            "coat, sheen or film",
        ),
        (material.anisotropy > 0.0 || material.diffuse_transmission > 0.0, "anisotropy or diffuse transmission"),
    ];
    if let Some((_, what)) = lacks.iter().find(|(lacking, _)| *lacking) {
        bail!("the baseline lacks the {what} of material {:?}", material.name);
    }
    let mut all = material.textures().map(|map| (map.uv_set, map.transform));
    let first = all.next().unwrap_or((0, Affine2::IDENTITY));
    ensure!(all.all(|other| other == first), "the maps of material {:?} do not share their coordinates", material.name);
    Ok(first)
}

/// As `Material` in `surface.wgsl` has them.
fn values(material: &Material) -> [[f32; 4]; 6] {
    let row = |[r, g, b]: [f32; 3], last: f32| [r, g, b, last];
    let [whole, gone] = material.edge_fade.unwrap_or_default().map(f32::to_radians);
    let filter = if material.alpha_mode == AlphaMode::Blend { material.filter } else { [1.0; 3] };
    let metallic = if material.reflectance == Reflectance::MetallicRoughness { material.metallic } else { 0.0 };
    [
        material.base_color,
        row(material.emissive, material.alpha_cutoff),
        row(material.specular, material.shininess),
        row(material.ambient, material.normal_scale),
        row(filter, material.occlusion_strength),
        [metallic, material.roughness, whole, gone],
    ]
}
