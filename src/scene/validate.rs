//! Checks that a scene and a view hold together, so that nothing after them has to.

use super::{Exposure, Light, LightKind, Material, Mesh, Projection, Scene, SceneError, Show, View};

/// One part of a scene, named only if something is wrong with it.
struct Part(&'static str, Option<usize>);

impl Part {
    fn name(&self) -> String {
        self.1.map_or_else(|| self.0.into(), |index| format!("{} {index}", self.0))
    }

    fn refers(&self, list: &'static str, index: impl Into<Option<usize>>, count: usize) -> Result<(), SceneError> {
        match index.into() {
            Some(index) if index >= count => Err(SceneError::Index { owner: self.name(), list, index, count }),
            _ => Ok(()),
        }
    }

    fn needs(&self, holds: bool, problem: &str) -> Result<(), SceneError> {
        if holds { Ok(()) } else { Err(SceneError::Invalid { owner: self.name(), problem: problem.into() }) }
    }
}

fn not_negative(value: f32) -> bool {
    value.is_finite() && value >= 0.0
}

impl Scene {
    /// Checks that every index is in range, every list has a fitting length, and no node is its own ancestor.
    ///
    /// # Errors
    /// The first fault found.
    pub fn validate(&self) -> Result<(), SceneError> {
        for (index, mesh) in self.meshes.iter().enumerate() {
            self.validate_mesh(&Part("mesh", Some(index)), mesh)?;
        }
        for (index, material) in self.materials.iter().enumerate() {
            material.validate(index, self.pictures.len())?;
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let (part, joints) = (Part("node", Some(index)), node.skin.and_then(|skin| self.skins.get(skin)));
            for mesh in node.meshes.iter().filter_map(|&mesh| self.meshes.get(mesh)) {
                let Some(skin) = joints else { break };
                let pairs = mesh.joints.iter().flatten().flatten().zip(mesh.weights.iter().flatten().flatten());
                let last = pairs.filter(|(_, weight)| **weight != 0.0).map(|(&joint, _)| usize::from(joint)).max();
                part.refers("joint", last, skin.joints.len())?;
            }
        }
        (0..self.animations.len()).try_for_each(|animation| self.validate_animation(animation))?;
        self.validate_pose()
    }

    /// The checks that take no time per vertex, for what may change every frame.
    pub(crate) fn validate_pose(&self) -> Result<(), SceneError> {
        let nodes = self.nodes.len();
        // The walk that first came by each node. Meeting its own mark again, a walk has gone round.
        let mut walks = vec![usize::MAX; nodes];
        for (index, node) in self.nodes.iter().enumerate() {
            let part = Part("node", Some(index));
            part.refers("node", node.parent, nodes)?;
            part.refers("skin", node.skin, self.skins.len())?;
            part.refers("mesh", node.meshes.iter().copied().max(), self.meshes.len())?;
            let finite = node.transform.to_matrix().is_finite() && node.instances.iter().all(|m| m.is_finite());
            part.needs(finite && node.weights.iter().all(|w| w.is_finite()), "its transform is not finite")?;
            let mut next = Some(index);
            while let Some(at) = next.filter(|&at| walks.get(at) == Some(&usize::MAX)) {
                walks[at] = index;
                next = self.nodes[at].parent;
            }
            Part("node", next).needs(next.and_then(|at| walks.get(at)) != Some(&index), "it is its own ancestor")?;
        }
        for (index, skin) in self.skins.iter().enumerate() {
            Part("skin", Some(index)).refers("node", skin.joints.iter().map(|joint| joint.0).max(), nodes)?;
        }
        for (index, camera) in self.cameras.iter().enumerate() {
            Part("camera", Some(index)).refers("node", camera.node, nodes)?;
        }
        self.lights.iter().enumerate().try_for_each(|(i, light)| self.validate_light(&Part("light", Some(i)), light))
    }

    fn validate_mesh(&self, part: &Part, mesh: &Mesh) -> Result<(), SceneError> {
        let vertices = mesh.positions.len();
        part.refers("material", mesh.material, self.materials.len())?;
        part.refers("vertex", mesh.indices.iter().max().map(|&index| index as usize), vertices)?;
        part.needs(mesh.indices.len().is_multiple_of(mesh.topology.corners()), "its last polygon lacks a corner")?;
        let morphs = mesh.morph_targets.iter().flat_map(|t| [t.positions.len(), t.normals.len(), t.tangents.len()]);
        let lists = [mesh.normals.len(), mesh.tangents.len(), mesh.uvs[0].len(), mesh.uvs[1].len(), mesh.colors.len()];
        let optional = lists.into_iter().chain(morphs).all(|length| length == 0 || length == vertices);
        let skinned = mesh.joints.iter().map(Vec::len).chain(mesh.weights.iter().map(Vec::len)).all(|n| n == vertices);
        part.needs(optional && skinned, "its vertex lists differ in length")?;
        part.needs(mesh.joints.len() == mesh.weights.len(), "its sets of joints and of weights differ in number")
    }

    fn validate_light(&self, part: &Part, light: &Light) -> Result<(), SceneError> {
        part.refers("node", light.node, self.nodes.len())?;
        part.needs(light.position.is_finite() && light.direction.is_finite(), "its place is not finite")?;
        let power = light.color.into_iter().chain([light.intensity]).all(not_negative);
        part.needs(power, "its colour and intensity must be finite and not negative")?;
        part.needs(light.range.is_none_or(|range| range > 0.0), "its range must be above 0")?;
        part.needs(not_negative(light.size), "its size must be finite and not negative")?;
        let is_narrow = light.kind != LightKind::Directional || light.size <= Light::WIDEST;
        part.needs(is_narrow, "a directional light's size must be at most 90 degrees")?;
        match light.kind {
            LightKind::Spot(inner, outer) => {
                let cone = 0.0 <= inner && inner <= outer && outer <= 180.0;
                part.needs(cone, "its cone needs two angles from 0 to 180 degrees, the smaller first")
            }
            LightKind::SpotExponent(power) => part.needs(not_negative(power), "its exponent must not be negative"),
            LightKind::Directional | LightKind::Point => Ok(()),
        }
    }

    pub(super) fn validate_animation(&self, index: usize) -> Result<(), SceneError> {
        Part("the call", None).refers("animation", index, self.animations.len())?;
        let part = Part("animation", Some(index));
        for channel in &self.animations[index].channels {
            part.refers("node", channel.node, self.nodes.len())?;
            part.needs(channel.width().is_some(), "a channel's values do not fit its keyframes")?;
            let finite = channel.times.iter().chain(&channel.values).all(|value| value.is_finite());
            part.needs(finite && channel.times.is_sorted(), "its keyframes must be finite and in order")?;
        }
        Ok(())
    }
}

impl Material {
    /// As the material of that index, in a scene with so many pictures.
    pub(crate) fn validate(&self, index: usize, pictures: usize) -> Result<(), SceneError> {
        let (part, m) = (Part("material", Some(index)), self);
        for texture in m.textures() {
            part.refers("picture", texture.picture, pictures)?;
            part.refers("set of texture coordinates", texture.uv_set, 2)?;
            part.needs(texture.transform.is_finite(), "a texture's transform is not finite")?;
        }
        let scalars = [m.metallic, m.roughness, m.glossiness, m.shininess, m.normal_scale, m.occlusion_strength];
        let stripes = m.stripes.iter().flat_map(|stripes| stripes.frequency.into_iter().chain([stripes.duty]));
        let colors = [m.specular, m.ambient, m.emissive, m.filter].into_iter().chain(m.modulation_table.clone());
        let alphas = m.alpha_table.iter().copied().chain(m.border_alpha).chain([m.alpha_cutoff, m.transmission]);
        let mut numbers = scalars.into_iter().chain(m.base_color).chain(stripes).chain(colors.flatten()).chain(alphas);
        let layers = [m.clearcoat, m.clearcoat_roughness, m.clearcoat_normal_scale, m.sheen_roughness, m.iridescence];
        let lobes = [m.specular_weight, m.anisotropy, m.anisotropy_rotation, m.diffuse_transmission];
        let finite = numbers.all(f32::is_finite) && layers.into_iter().chain(lobes).all(f32::is_finite);
        part.needs(finite, "one of its numbers is not finite")?;
        let tints = [m.specular_color, m.sheen_color, m.attenuation_color, m.diffuse_transmission_color];
        let inside = [m.thickness, m.dispersion].into_iter().chain(m.iridescence_thickness);
        let amounts = inside.chain(tints.into_iter().flatten()).all(not_negative);
        part.needs(amounts, "its thicknesses, dispersion and tints must be finite and not negative")?;
        let refracts = |ior: f32| ior.is_finite() && ior >= 1.0;
        let indices = (m.ior == 0.0 || refracts(m.ior)) && refracts(m.iridescence_ior);
        part.needs(indices, "an index of refraction must be finite and at least 1")?;
        part.needs(m.attenuation_distance.is_none_or(|far| far > 0.0), "its attenuation distance must be above 0")?;
        let fade = m.edge_fade.is_none_or(|[whole, gone]| 0.0 <= gone && gone < whole && whole <= 90.0);
        part.needs(fade, "edge-on fading needs two angles from 90 to 0 degrees, the larger first")
    }
}

impl View {
    /// Checks the size, the camera and the settings, for a scene of that many nodes.
    pub(crate) fn validate(&self, nodes: usize) -> Result<(), SceneError> {
        let (view, camera, settings) = (Part("the view", None), &self.camera, &self.settings);
        let sides = self.size.iter().all(|side| (1..=Self::MAX_SIDE).contains(side));
        view.needs(sides, "each side of the picture must be from 1 to 32768 pixels")?;
        let drawn = self.drawn();
        let inside = (0..2).all(|i| drawn.size[i] > 0 && drawn.origin[i].saturating_add(drawn.size[i]) <= self.size[i]);
        view.needs(inside, "the region must lie within the picture and not be empty")?;

        let part = Part("the camera", None);
        part.needs(camera.eye.is_finite() && camera.rotation.is_normalized(), "its place or rotation is not valid")?;
        part.needs(camera.near.is_finite() && camera.near < camera.far, "`near` must be less than `far`")?;
        let has_lens = camera.shift.is_finite() && camera.stretch.is_finite() && camera.stretch > 0.0;
        part.needs(has_lens, "`shift` must be finite, and `stretch` above 0")?;
        match camera.projection {
            Projection::Perspective(fov) => {
                part.needs(fov > 0.0 && fov < 180.0, "the field of view must be between 0 and 180 degrees")?;
                part.needs(camera.near > 0.0, "`near` must be above 0")?;
            }
            Projection::Orthographic(half) => {
                part.needs(half > 0.0 && half.is_finite(), "its height must be above 0")?
            }
        }

        view.needs((2..=16).contains(&settings.slots), "slots must be from 2 to 16")?;
        view.needs((1..=8).contains(&settings.anisotropy), "anisotropy must be from 1 to 8")?;
        let exposure = if let Exposure::Fixed(factor) = settings.exposure { factor } else { 1.0 };
        view.needs(not_negative(exposure), "exposure must be finite and not negative")?;
        let has_reach = settings.occlusion_radius.is_none_or(|radius| radius > 0.0 && radius.is_finite());
        view.needs(has_reach, "the radius of occlusion must be finite and above 0")?;
        view.needs(not_negative(settings.ambient), "ambient light must be finite and not negative")?;
        let background = settings.background.into_iter().flatten().all(not_negative);
        view.needs(background, "the background must be finite and not negative")?;
        view.needs((0.0..=1.0).contains(&settings.background_blur), "the background's blur must be from 0 to 1")?;
        view.needs((0.0..=Light::WIDEST).contains(&settings.softness), "softness must be from 0 to 90 degrees")?;
        view.needs(settings.environment_turn.is_finite(), "the environment's turn must be finite")?;
        let edge_color = settings.edge_color.iter().all(|channel| (0.0..=1.0).contains(channel));
        view.needs(edge_color, "the colour of edges must be from 0 to 1")?;
        let widths = [settings.line_width, settings.point_size].into_iter().all(|px| px > 0.0 && px <= 1024.0);
        view.needs(widths, "line width and point size must be above 0 and at most 1024 pixels")?;
        view.refers("node", if let Show::Matte(node) = settings.show { Some(node) } else { None }, nodes)
    }
}
