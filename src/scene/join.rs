//! Two scenes as one.

use super::Scene;
use super::aim::Aim;

impl Scene {
    /// Adds all of another scene, as it stands in its own coordinates. Its nodes, materials and the rest follow those
    /// that are there. Its environment and background are taken only where this has none, and `up` stays.
    pub fn append(&mut self, mut other: Self) {
        let (meshes, materials, pictures) = (self.meshes.len(), self.materials.len(), self.pictures.len());
        let (nodes, skins) = (self.nodes.len(), self.skins.len());
        other.meshes.iter_mut().for_each(|mesh| mesh.material += materials);
        for material in &mut other.materials {
            material.maps().filter_map(|map| map.1.as_mut()).for_each(|texture| texture.picture += pictures);
        }
        for node in &mut other.nodes {
            node.parent = node.parent.map(|parent| parent + nodes);
            node.skin = node.skin.map(|skin| skin + skins);
            node.meshes.iter_mut().for_each(|mesh| *mesh += meshes);
        }
        other.skins.iter_mut().flat_map(|skin| &mut skin.joints).for_each(|joint| joint.0 += nodes);
        other.cameras.iter_mut().filter_map(|camera| camera.node.as_mut()).for_each(|node| *node += nodes);
        other.lights.iter_mut().filter_map(|light| light.node.as_mut()).for_each(|node| *node += nodes);
        for animation in &mut other.animations {
            animation.channels.iter_mut().for_each(|channel| channel.node += nodes);
            for track in &mut animation.tracks {
                match &mut track.aim {
                    Aim::Material(material, _) | Aim::Map(material, _) => *material += materials,
                    Aim::Light(node, _) | Aim::Camera(node, _) | Aim::Weight(node, _) => *node += nodes,
                    Aim::Intensity(node) | Aim::Cone(node) => *node += nodes,
                }
            }
        }
        self.meshes.append(&mut other.meshes);
        self.materials.append(&mut other.materials);
        self.pictures.append(&mut other.pictures);
        self.nodes.append(&mut other.nodes);
        self.skins.append(&mut other.skins);
        self.cameras.append(&mut other.cameras);
        self.lights.append(&mut other.lights);
        self.animations.append(&mut other.animations);
        self.warnings.append(&mut other.warnings);
        self.side_files.append(&mut other.side_files);
        self.side_files.sort();
        self.side_files.dedup();
        self.environment = self.environment.take().or(other.environment);
        self.background = self.background.take().or(other.background);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Animation, Channel, Material, Mesh, Node, Picture, Property, Scene, Skin};

    fn one_of_each() -> Scene {
        let mut scene = Scene::default();
        let base_color_map = Some(scene.add_texture(Picture::from_fn([1, 1], |_, _| [0; 4])));
        let material = scene.add_material(Material { base_color_map, ..Material::default() });
        let root = scene.add_node(Node::default());
        let node = scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material));
        (scene.nodes[node].parent, scene.nodes[node].skin) = (Some(root), Some(0));
        scene.skins.push(Skin { joints: vec![(root, glam::DMat4::IDENTITY)] });
        let channels = vec![Channel::new(node, Property::Scale, vec![0.0], vec![2.0; 3])];
        scene.animations.push(Animation { channels, ..Animation::default() });
        scene
    }

    #[test]
    fn the_second_scene_refers_to_its_own_parts() {
        let mut scene = one_of_each();
        scene.append(one_of_each());
        let node = &scene.nodes[3];
        assert_eq!((node.parent, node.skin, &*node.meshes), (Some(2), Some(1), &[1][..]));
        assert_eq!((scene.meshes[1].material, scene.skins[1].joints[0].0), (1, 2));
        assert_eq!(scene.materials[1].textures().map(|texture| texture.picture).collect::<Vec<_>>(), [1]);
        assert_eq!(scene.animations[1].channels[0].node, 3);
    }
}
