//! A scene on the device.

mod alphas;
mod atlas;
mod background;
mod clearance;
mod closed;
mod deforms;
mod describe;
mod edges;
mod facets;
mod finish;
mod geometry;
mod levels;
mod materials;
mod packing;
mod panorama;
mod patches;
mod pose;
mod seen;
mod sight;
mod space;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use edges::EdgeTable;
pub(crate) use seen::Seen;
use space::Space;

use super::error::Error;
use crate::gpu::{Gpu, Resource, Tuning};
use crate::scene::{Axis, Extent, Framing, Scene, View, WorldLight, mean_radiance};

/// Each light is a turn of a loop for each pixel of a run, and lavapipe allows only so many.
const MOST_LIGHTS: usize = 8192;

/// A scene on the device, made by [`Renderer::upload`](crate::Renderer::upload).
#[derive(Debug)]
pub struct GpuScene {
    pub(crate) id: u64,
    /// Counts the changes that may alter what blocks light.
    pub(crate) revision: u64,
    pub(crate) device: wgpu::Device,
    pub(crate) tuning: Tuning,
    pub(crate) materials: Arc<materials::Materials>,
    pub(crate) geometry: Arc<geometry::Geometry>,
    pub(crate) pose: Arc<pose::Pose>,
    patches: Option<patches::Patches>,
    /// If this is a scene as it is cut for one frame, the one that was uploaded.
    uncut: Option<Box<Self>>,
    pub(crate) space: Space,
    /// In world coordinates.
    pub(crate) lights: Vec<WorldLight>,
    /// The prefiltered environment, and its mean radiance if there is one.
    pub(crate) panorama: (wgpu::TextureView, Option<f32>),
    pub(crate) background: Option<wgpu::TextureView>,
    pub(crate) up: Axis,
    extent: Extent,
    /// Those about textures, then at most one about the present meshes.
    warnings: Vec<String>,
}

impl GpuScene {
    /// The space that the scene took up when its meshes were uploaded.
    pub fn extent(&self) -> &Extent {
        &self.extent
    }

    /// What uploading had to reduce or leave out: oversized textures, polygons that are not finite.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// By the names that shaders know them by.
    pub(crate) fn resources(&self) -> impl Iterator<Item = (&'static str, Resource<'_>)> {
        let (geometry, pose, materials) = (&self.geometry, &self.pose, &self.materials);
        let tables = [
            ("triangles", &geometry.triangles),
            ("paints", &geometry.paints),
            ("rest", &geometry.rest),
            ("rest_extras", &geometry.rest_extras),
            ("deforms", &geometry.deforms),
            ("placements", &pose.placements),
            ("poses", &pose.poses),
            ("vertices", &pose.vertices),
            ("extras", &pose.extras),
            ("materials", &materials.table),
            ("curves", &materials.curves),
            ("alphas", &materials.atlas.alphas),
        ];
        let textures = [
            ("data_atlas", &materials.atlas.data),
            ("panorama", &self.panorama.0),
            // A shader that shows the surroundings declares it too, and never reads it.
            ("background_picture", self.background.as_ref().unwrap_or(&self.panorama.0)),
        ];
        let tables = tables.into_iter().map(|(name, table)| (name, Resource::Table(table)));
        let textures = textures.map(|(name, view)| (name, Resource::Texture(view)));
        tables.chain(textures).chain([("color_atlas", Resource::Srgb(&materials.atlas.colors))])
    }

    /// Its vertices are not yet posed.
    pub(crate) fn new(gpu: &Gpu, scene: &Scene) -> Result<Self, Error> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        scene.validate()?;
        let mut warnings = Vec::new();
        let materials = materials::Materials::new(gpu, scene, &mut warnings)?;
        let (written, geometry) = rayon::join(
            || gpu.guard(|| materials.atlas.write(gpu, |index| Some(&scene.pictures[index]))),
            || gpu.guard(|| geometry::Geometry::new(gpu, scene, &scene.placements(), &materials.traits)),
        );
        written?;
        let mean = scene.environment.as_ref().map(mean_radiance);
        let mut uploaded = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            revision: 0,
            device: gpu.device.clone(),
            tuning: gpu.tuning,
            geometry: geometry?.into(),
            materials: materials.into(),
            pose: pose::Pose::new(gpu).into(),
            patches: None,
            uncut: None,
            space: Space::around(&Extent::default()),
            lights: Vec::new(),
            panorama: (panorama::upload(gpu, scene.environment.as_ref().zip(mean)), mean),
            background: scene.background.as_ref().map(|picture| background::upload(gpu, picture)),
            up: scene.up,
            extent: Extent::default(),
            warnings,
        };
        uploaded.take_up_meshes(gpu, scene)?;
        Ok(uploaded)
    }

    pub(crate) fn replace_meshes(&mut self, gpu: &Gpu, scene: &Scene) -> Result<(), Error> {
        scene.validate()?;
        check_lights(scene)?;
        check_materials(scene, self.materials.count())?;
        let geometry = geometry::Geometry::new(gpu, scene, &scene.placements(), &self.materials.traits)?;
        if std::mem::replace(&mut self.geometry, geometry.into()).skipped > 0 {
            self.warnings.pop();
        }
        self.take_up_meshes(gpu, scene)
    }

    pub(crate) fn replace_vertices(&mut self, gpu: &Gpu, scene: &Scene, meshes: &[usize]) -> Result<(), Error> {
        if let Some(index) = meshes.iter().find(|&&index| index >= scene.meshes.len()) {
            return Err(Error::Mismatch(format!("the scene has no mesh {index}")));
        }
        scene.validate()?;
        check_lights(scene)?;
        check_materials(scene, self.materials.count())?;
        match own(&mut self.geometry).reshape(gpu, scene, meshes, &self.materials.traits)? {
            true => self.take_up_meshes(gpu, scene),
            false => self.replace_meshes(gpu, scene),
        }
    }

    fn take_up_meshes(&mut self, gpu: &Gpu, scene: &Scene) -> Result<(), Error> {
        match self.geometry.skipped {
            0 => {}
            1 => self.warnings.push("1 non-finite polygon is skipped".into()),
            count => self.warnings.push(format!("{count} non-finite polygons are skipped")),
        }
        self.patches = patches::Patches::of(scene);
        self.extent = scene.extent();
        self.space = Space::around(&self.extent);
        self.place(gpu, scene)
    }

    pub(crate) fn update(&mut self, gpu: &Gpu, scene: &Scene) -> Result<(), Error> {
        let before = self.materials.traits.clone();
        own(&mut self.materials).update(gpu, scene)?;
        let (after, geometry) = (&self.materials.traits, own(&mut self.geometry));
        // Triangles carry their material's flags, but a change of blur alone needs no new ones.
        let shape = |traits: &describe::Traits| describe::Traits { blur: traits.blur.map(|_| 0.0), ..*traits };
        if !before.iter().map(shape).eq(after.iter().map(shape)) {
            scene.validate()?;
            check_materials(scene, after.len())?;
            *geometry = geometry::Geometry::new(gpu, scene, &scene.placements(), after)?;
            self.patches = patches::Patches::of(scene);
        } else if before != *after {
            geometry.take_blur(after);
            self.patches.iter().for_each(patches::Patches::forget);
        }
        self.place(gpu, scene)
    }

    fn place(&mut self, gpu: &Gpu, scene: &Scene) -> Result<(), Error> {
        own(&mut self.pose).reserve(gpu, &self.geometry);
        scene.validate_pose()?;
        check_lights(scene)?;
        let placements = scene.placements();
        own(&mut self.pose).set(gpu, pose::subtrees(&scene.nodes), &placements, &self.geometry, self.space)?;
        if let Some(patches) = &mut self.patches {
            patches.place(placements);
        }
        self.lights = scene.world_lights();
        Ok(())
    }
}

/// A part of a scene is shared only with a [`Seen`], which borrows that scene.
pub(crate) fn own<T>(part: &mut Arc<T>) -> &mut T {
    Arc::get_mut(part).expect("no frame is being drawn")
}

fn check_materials(scene: &Scene, count: usize) -> Result<(), Error> {
    if scene.meshes.iter().any(|mesh| mesh.material >= count) {
        return Err(Error::Mismatch(format!("a mesh has a material beyond the {count} that were uploaded")));
    }
    Ok(())
}

fn check_lights(scene: &Scene) -> Result<(), Error> {
    match scene.lights.len() {
        0..=MOST_LIGHTS => Ok(()),
        count => Err(Error::TooLarge(format!("the scene has {count} lights, and at most {MOST_LIGHTS} can be drawn"))),
    }
}

impl View {
    /// The whole scene, seen from above and to the side, with default settings.
    pub fn fit(scene: &GpuScene, size: [u32; 2]) -> Self {
        Self::new(Framing::new(scene.up).camera(&scene.extent, size), size)
    }
}
