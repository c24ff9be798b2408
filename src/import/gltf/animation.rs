//! Skins and animation clips.

use glam::{DMat4, Mat4};

use super::document::Document;
use super::json;
use crate::import::error::{At, Result, invalid};
use crate::{Animation, Channel, Interpolation, Property, Scene, Skin, Transform};

pub(super) fn skins(document: &Document) -> Result<Vec<Skin>> {
    let skins = document.root.skins.iter().enumerate();
    skins.map(|(index, source)| skin(source, document).at(|| format!("skin {index}"))).collect()
}

fn skin(source: &json::Skin, document: &Document) -> Result<Skin> {
    let matrices = source.inverse_bind_matrices.map(|accessor| document.floats::<16>(accessor)).transpose()?;
    let mut joints = document.job.list(source.joints.len())?;
    for (index, node) in source.joints.iter().enumerate() {
        let matrix = match matrices.as_ref().map(|matrices| matrices.get(index)) {
            None => DMat4::IDENTITY,
            Some(Some(matrix)) => Mat4::from_cols_array(matrix).as_dmat4(),
            Some(None) => return Err(invalid("it has fewer inverse bind matrices than joints")),
        };
        joints.push((node.0, matrix));
    }
    Ok(Skin { joints })
}

pub(super) fn animations(document: &Document) -> Result<Vec<Animation>> {
    let mut animations = Vec::new();
    for (index, source) in document.root.animations.iter().enumerate() {
        let mut channels = Vec::new();
        for (number, target) in source.channels.iter().enumerate() {
            let place = || format!("animation {index}, channel {number}");
            match channel(target, source, document).at(place)? {
                Some(channel) if is_sound(&channel) => channels.push(channel),
                Some(_) => document.job.warn(format!("{}: its keyframes are not valid, so it was left out", place())),
                // What an extension aims at; that has had its warning.
                None => {}
            }
        }
        animations.push(Animation { name: json::name(&source.name), channels });
    }
    Ok(animations)
}

fn channel(source: &json::Channel, animation: &json::Animation, document: &Document) -> Result<Option<Channel>> {
    let (node, property) = match (source.target.node, source.target.path.as_str()) {
        (Some(node), "translation") => (node, Property::Translation),
        (Some(node), "rotation") => (node, Property::Rotation),
        (Some(node), "scale") => (node, Property::Scale),
        (Some(node), "weights") => (node, Property::Weights),
        _ => return Ok(None),
    };
    node.of(&document.root.nodes, "node")?;
    let keyframes = source.sampler.of(&animation.samplers, "sampler")?;
    let interpolation = match keyframes.interpolation.as_deref() {
        Some("STEP") => Interpolation::Step,
        Some("CUBICSPLINE") => Interpolation::Cubic,
        _ => Interpolation::Linear,
    };
    let times = document.floats::<1>(keyframes.input)?.into_flattened();
    let values = document.accessor(keyframes.output)?.flat(document.job)?;
    Ok(Some(Channel { interpolation, ..Channel::new(node.0, property, times, values) }))
}

fn is_sound(channel: &Channel) -> bool {
    let parts = channel.times.len() * if channel.interpolation == Interpolation::Cubic { 3 } else { 1 };
    let fits = match channel.property {
        Property::Translation | Property::Scale => channel.values.len() == 3 * parts,
        Property::Rotation => channel.values.len() == 4 * parts,
        Property::Weights => channel.values.len().is_multiple_of(parts),
    };
    parts > 0 && fits && channel.times.is_sorted() && channel.times.iter().chain(&channel.values).all(|v| v.is_finite())
}

/// An animated node must not have a matrix, but some do. Taken apart, it can be replaced a part at a time.
pub(super) fn free_animated_nodes(scene: &mut Scene) {
    let channels = scene.animations.iter().flat_map(|animation| &animation.channels);
    for channel in channels.filter(|channel| channel.property != Property::Weights) {
        let transform = &mut scene.nodes[channel.node].transform;
        if transform.matrix != DMat4::IDENTITY && transform.to_matrix().determinant().is_normal() {
            let (scale, rotation, translation) = transform.to_matrix().to_scale_rotation_translation();
            *transform = Transform { translation, rotation: rotation.normalize(), scale, matrix: DMat4::IDENTITY };
        }
    }
}
