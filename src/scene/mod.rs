//! What users describe: polygon lists, materials, lights, cameras, animation, and how to look at them.

mod aim;
mod animation;
pub mod builtin;
mod camera;
mod error;
mod extent;
mod flaw;
mod framing;
mod ground;
mod intrinsics;
mod join;
mod light;
mod lighting;
mod maps;
mod material;
mod mesh;
mod node;
mod parse;
mod patch;
mod picture;
mod polygon;
mod samples;
mod setting;
mod source;
mod studio;
mod texture;
mod validate;
mod view;

#[cfg(feature = "import")]
pub(crate) use {
    aim::{Aim, Change, map_transform},
    animation::Track,
};

pub use animation::{Animation, Channel, Interpolation, Property};
pub(crate) use {
    extent::box_corners,
    lighting::{WorldLight, mean_radiance},
    patch::{Allowed, Gauge, Patched, Reach, TooMany, bilinear},
    picture::LIGHT_OF_LEVEL,
};

pub use camera::{Axis, Camera, Projection};
pub use error::SceneError;
pub use extent::Extent;
pub(crate) use flaw::Flaw;
#[cfg(feature = "import")]
pub(crate) use framing::FILL;
pub use framing::Framing;
pub use intrinsics::Intrinsics;
pub use light::{Light, LightKind};
pub use lighting::Lighting;
pub use material::{AlphaMode, Material, Reflectance, Stripes};
pub use mesh::{Mesh, MorphTarget, Topology};
pub use node::{Node, Placement, Skin, Transform};
pub use picture::{DataPasses, Picture, linear_to_srgb, srgb_to_linear};
pub use samples::Samples;
pub(crate) use source::Surface;
pub use source::{Fit, SourceSlot};
pub use studio::Softbox;
pub use texture::{Filter, Texture, Wrap};
pub use view::{
    Edges, Exposure, Filtering, LightRate, Overflow, Precision, Region, Settings, Shading, Shadows, Show, ToneMap, View,
};

/// Everything there is to draw. Its parts refer to each other by their index in these lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// Polygon lists. One is drawn once for each node that names it.
    pub meshes: Vec<Mesh>,
    /// What the meshes are made of.
    pub materials: Vec<Material>,
    /// The pictures that textures refer to.
    pub pictures: Vec<Picture>,
    /// Placements of meshes, as a forest.
    pub nodes: Vec<Node>,
    /// Skeletons for skinned meshes.
    pub skins: Vec<Skin>,
    /// The scene's own cameras. [`Scene::camera`] gives one in world coordinates.
    pub cameras: Vec<Camera>,
    /// The scene's own lights. With none, a studio rig follows the camera.
    pub lights: Vec<Light>,
    /// Clips for [`Scene::animate`].
    pub animations: Vec<Animation>,
    /// The surrounding light, as an equirectangular panorama. With none, a built-in studio.
    pub environment: Option<Picture>,
    /// A picture behind the scene, over [`Settings::background`]. It is scaled to cover the view, about its middle.
    pub background: Option<Picture>,
    /// Which way is up, for framing, the ground and the surrounding light.
    pub up: Axis,
    /// The names of the file's sets of materials, of which loading takes one.
    pub variants: Vec<String>,
    /// What loading had to leave out or guess, for the user to read.
    pub warnings: Vec<String>,
    /// The buffers, material libraries and textures that loading read, and the paths at which it looked for them in
    /// vain. Absolute and sorted. If one changes, appears or goes, the model may load differently.
    pub side_files: Vec<std::path::PathBuf>,
}

impl Scene {
    /// Adds a material and returns its index.
    pub fn add_material(&mut self, material: Material) -> usize {
        self.materials.push(material);
        self.materials.len() - 1
    }

    /// Adds a picture and returns a texture that shows it, repeated and smoothed.
    pub fn add_texture(&mut self, picture: Picture) -> Texture {
        self.pictures.push(picture);
        Texture::new(self.pictures.len() - 1)
    }

    /// Adds a node and returns its index.
    pub fn add_node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds a mesh with a node that draws it at the origin, and returns the index of that node.
    pub fn add_mesh(&mut self, mesh: Mesh) -> usize {
        self.meshes.push(mesh);
        self.add_node(Node { meshes: vec![self.meshes.len() - 1], ..Node::default() })
    }

    /// The triangles that are drawn: a mesh counts once for each placement.
    pub fn triangle_count(&self) -> u64 {
        let of_mesh =
            |mesh: &Mesh| if mesh.topology == Topology::Triangles { mesh.indices.len() as u64 / 3 } else { 0 };
        let of_node = |node: &Node| {
            let once: u64 = node.meshes.iter().filter_map(|&mesh| self.meshes.get(mesh)).map(of_mesh).sum();
            once.saturating_mul(node.instances.len().max(1) as u64)
        };
        self.nodes.iter().map(of_node).fold(0, u64::saturating_add)
    }
}
