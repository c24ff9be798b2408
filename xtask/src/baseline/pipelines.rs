//! One shader for each kind of surface in the scene, with nothing in it that the surface does not use.

use std::collections::BTreeMap;

use subline::{LightKind, Settings, ToneMap};
use wgpu::{BlendFactor, CompareFunction};

use super::materials::{Alpha, MAPS, Shows, Variant};
use super::plumbing::{UNIFORM, layout, shader, texture_binding};
use super::targets::DEPTH;
use super::{Method, Uploaded};

/// Added to the level of every texture read. A trilinear filter is wider than a sample, and of the biases from 0 to
/// -1.6 this one leaves real models the least error, or nearly, by every method.
const LEVEL_BIAS: f32 = -1.0;

/// A way to draw a surface. Each is an entry point of `surface.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// What nothing shows through.
    Solid,
    /// Everything, with alpha as coverage.
    Coverage,
    /// The depth of the next translucent layer.
    Peel,
    /// Multiplies the picture by what that layer lets through, where this differs by channel.
    Tint,
    /// Puts that layer over the picture.
    Over,
}

impl Step {
    fn all(method: Method, shows: Shows) -> &'static [Self] {
        match shows {
            _ if !method.peels() => &[Self::Coverage],
            Shows::Solid => &[Self::Solid],
            Shows::InPlaces => &[Self::Solid, Self::Peel, Self::Over],
            Shows::Grey => &[Self::Peel, Self::Over],
            Shows::Tinted => &[Self::Peel, Self::Tint, Self::Over],
        }
    }

    /// The factors on the fragment and on the picture.
    fn blend(self) -> Option<wgpu::BlendState> {
        let (src_factor, dst_factor) = match self {
            Self::Tint => (BlendFactor::Zero, BlendFactor::Src),
            Self::Over => (BlendFactor::One, BlendFactor::SrcAlpha),
            _ => return None,
        };
        let color = wgpu::BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add };
        Some(wgpu::BlendState { color, alpha: color })
    }

    fn depth(self) -> wgpu::DepthStencilState {
        let compare = match self {
            Self::Solid | Self::Coverage => CompareFunction::Greater,
            Self::Peel => CompareFunction::Less,
            Self::Tint | Self::Over => CompareFunction::Equal,
        };
        wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(compare != CompareFunction::Equal),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: Default::default(),
        }
    }
}

pub struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    pub peel_layout: wgpu::BindGroupLayout,
    built: BTreeMap<(Variant, Step), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(scene: &Uploaded, method: Method, settings: &Settings) -> Self {
        let device = &scene.device;
        let mut pipelines = Self {
            frame_layout: layout(device, wgpu::ShaderStages::VERTEX_FRAGMENT, [UNIFORM]),
            peel_layout: layout(
                device,
                wgpu::ShaderStages::FRAGMENT,
                [texture_binding(wgpu::TextureSampleType::Depth)],
            ),
            built: BTreeMap::new(),
        };
        for variant in scene.geometry.batches.iter().map(|batch| batch.variant) {
            let steps = Step::all(method, variant.shows);
            if pipelines.get(variant, steps[0]).is_none() {
                let module = shader(device, source(scene, variant, settings));
                for &step in steps {
                    pipelines.built.insert((variant, step), pipelines.build(scene, &module, method, variant, step));
                }
            }
        }
        pipelines
    }

    /// `None` if such a surface has no part in that step.
    pub fn get(&self, variant: Variant, step: Step) -> Option<&wgpu::RenderPipeline> {
        self.built.get(&(variant, step))
    }

    fn build(
        &self,
        scene: &Uploaded,
        module: &wgpu::ShaderModule,
        method: Method,
        variant: Variant,
        step: Step,
    ) -> wgpu::RenderPipeline {
        let groups = [Some(&self.frame_layout), Some(&scene.materials.layout), Some(&self.peel_layout)];
        let layout = scene.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups[..if step == Step::Peel { 3 } else { 2 }],
            ..Default::default()
        });
        let (mut array_stride, mut attributes) = (0, Vec::new());
        for (shader_location, (_, format)) in (0..).zip(vertex_attributes(variant)) {
            attributes.push(wgpu::VertexAttribute { format, offset: array_stride, shader_location });
            array_stride += format.size();
        }
        let vertices =
            wgpu::VertexBufferLayout { array_stride, step_mode: wgpu::VertexStepMode::Vertex, attributes: &attributes };
        let color = [Some(wgpu::ColorTargetState {
            format: method.color(),
            blend: step.blend(),
            write_mask: wgpu::ColorWrites::ALL,
        })];
        let has_holes = variant.alpha != Alpha::Ignored || variant.fades;
        scene.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("baseline"),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: Default::default(),
                buffers: &[Some(vertices)],
            },
            primitive: wgpu::PrimitiveState {
                cull_mode: (!variant.double_sided).then_some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(step.depth()),
            multisample: wgpu::MultisampleState {
                count: method.multisamples,
                alpha_to_coverage_enabled: step == Step::Coverage && has_holes,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(&format!("{step:?}").to_lowercase()),
                compilation_options: Default::default(),
                targets: if step == Step::Peel { &[] } else { &color },
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// In the order in which `geometry.rs` writes them.
fn vertex_attributes(variant: Variant) -> impl Iterator<Item = (&'static str, wgpu::VertexFormat)> {
    use wgpu::VertexFormat::{Float32x2, Float32x3, Float32x4};
    [
        Some(("position", Float32x3)),
        variant.normals.then_some(("normal", Float32x3)),
        variant.is_textured().then_some(("uv", Float32x2)),
        variant.colors.then_some(("color", Float32x4)),
    ]
    .into_iter()
    .flatten()
}

/// The two fixed files, after what depends on the scene. Interpolants and loops cost a software driver dearly, so
/// only the attributes in use are declared, and the lights are written out.
fn source(scene: &Uploaded, variant: Variant, settings: &Settings) -> String {
    let flags = [
        ("LIT", variant.lit),
        ("PHONG", variant.phong),
        ("EMITS", variant.emits),
        ("DOUBLE_SIDED", variant.double_sided),
        ("NORMALS", variant.normals),
        ("CUT_OUT", variant.alpha == Alpha::CutOut),
        ("BLENDED", variant.alpha == Alpha::Blended),
        ("FADES", variant.fades),
        ("TINTED", variant.shows == Shows::Tinted),
        ("NEUTRAL", settings.tone_map == ToneMap::Neutral),
    ];
    let flags: String = flags.map(|(name, on)| format!("const {name} = {on};\n")).concat();

    let map = |(index, name): (usize, &&str)| {
        let (texture, sampler) = (1 + 2 * index, 2 + 2 * index);
        let read = if variant.maps[index] {
            format!("textureSampleBias({name}_texture, {name}_sampler, uv, {LEVEL_BIAS:?})")
        } else {
            "vec4(1.0)".into()
        };
        format!(
            "const HAS_{}_MAP = {};
            @group(1) @binding({texture}) var {name}_texture: texture_2d<f32>;
            @group(1) @binding({sampler}) var {name}_sampler: sampler;
            fn {name}_map(uv: vec2f) -> vec4f {{ return {read}; }}\n",
            name.to_uppercase(),
            variant.maps[index]
        )
    };
    let maps: String = MAPS.iter().enumerate().map(map).collect();

    let (mut fields, mut passed, mut taken) = (String::new(), String::new(), String::new());
    for (location, (name, format)) in vertex_attributes(variant).enumerate() {
        fields += &format!("@location({location}) {name}: vec{}f, ", format.size() / 4);
        passed += &format!(", in.{name}");
        taken += &format!("point.{name} = in.{name}; ");
    }

    let light = |(index, light): (usize, &subline::Light)| {
        let kind = match light.kind {
            LightKind::Directional => "directional",
            LightKind::Spot(..) => "cone",
            LightKind::SpotExponent(_) => "spot",
            _ => "bulb",
        };
        format!(" + reflected(surface, {kind}(frame.lights[{index}], surface.position))")
    };
    let lights: String = scene.lighting.lights.iter().enumerate().map(light).collect();

    format!(
        "{flags}{maps}
        const LIGHTS = {};
        struct Vertex {{ {fields} }}
        struct Varyings {{ @builtin(position) @invariant pixel: vec4f, {fields} }}
        @vertex fn vertex(in: Vertex) -> Varyings {{ return Varyings(frame.to_clip * vec4(in.position, 1.0){passed}); }}
        fn unpack(in: Varyings) -> Point {{ var point: Point; point.color = vec4(1.0); {taken}return point; }}
        fn from_lights(surface: Surface) -> vec3f {{ return vec3(0.0){lights}; }}
        {}{}",
        scene.lighting.lights.len(),
        include_str!("surface.wgsl"),
        include_str!("lighting.wgsl"),
    )
}
