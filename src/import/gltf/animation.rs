//! Skins and animation clips.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DMat4, Mat4};

use super::document::Document;
use super::json;
use super::pointer::{self, Target};
use crate::import::error::{At, ImportError, Result, invalid};
use crate::import::text::quoted;
use crate::scene::Track;
use crate::{Animation, Channel, Interpolation, Property, Scene, Skin, Transform};

pub(super) fn skins(document: &Document) -> Result<Vec<Skin>> {
    let used: BTreeSet<usize> =
        document.root.nodes.iter().filter_map(|node| Some(node.mesh.and(node.skin)?.0)).collect();
    let read = |(index, source)| match skin(source, document).at(|| format!("skin {index}")) {
        Err(error) if !used.contains(&index) => error.soften().map(|_| Skin::default()),
        result => result,
    };
    document.root.skins.iter().enumerate().map(read).collect()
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
        node.of(&document.root.nodes, "node")?;
        joints.push((node.0, matrix));
    }
    Ok(Skin { joints })
}

pub(super) fn animations(document: &Document) -> Result<Vec<Animation>> {
    let mut animations = Vec::new();
    for (index, source) in document.root.animations.iter().enumerate() {
        let (mut channels, mut tracks) = (Vec::new(), BTreeMap::new());
        for (number, channel) in source.channels.iter().enumerate() {
            let place = || format!("animation {index}, channel {number}");
            let left_out = |why: &str| document.job.warn(format!("{}: {why}, so it was left out", place()));
            let lost = |error: ImportError| error.soften().map(|why| left_out(&why));
            let targets = targets(&channel.target, document, left_out);
            for target in targets.or_else(|error| lost(error).map(|()| Vec::new())).at(place)? {
                let keyframes = match keyframes(channel, source, document) {
                    Ok(keyframes) => keyframes,
                    Err(error) => {
                        lost(error).at(place)?;
                        break;
                    }
                };
                let fits = match target {
                    Target::Node(node, property) => {
                        let channel = Channel { node, property, ..keyframes };
                        is_sound(&channel).then(|| channels.push(channel))
                    }
                    Target::Part { aim, name, parts, part } => {
                        let fits = is_sound(&keyframes) && keyframes.width() == Some(parts[part].len());
                        let still = |values| Channel::new(0, Property::Weights, vec![0.0], values);
                        let track = || Track { aim, parts: parts.into_iter().map(still).collect() };
                        fits.then(|| tracks.entry(name).or_insert_with(track).parts[part] = keyframes)
                    }
                };
                if fits.is_none() {
                    left_out("its keyframes are not valid");
                }
            }
        }
        animations.push(Animation { name: json::name(&source.name), channels, tracks: tracks.into_values().collect() });
    }
    Ok(animations)
}

fn targets(target: &json::Target, document: &Document, left_out: impl Fn(&str)) -> Result<Vec<Target>> {
    let (node, property) = match (target.node, target.path.as_str(), &target.extensions.pointer) {
        (Some(node), "translation", _) => (node, Property::Translation),
        (Some(node), "rotation", _) => (node, Property::Rotation),
        (Some(node), "scale", _) => (node, Property::Scale),
        (Some(node), "weights", _) => (node, Property::Weights),
        (_, "pointer", Some(json::Pointer { pointer })) => {
            // Finding the carriers of a light, camera or mesh is a walk over all nodes.
            let is_carried = !pointer.starts_with("/nodes/") && !pointer.starts_with("/materials/");
            document.job.spend(if is_carried { document.root.nodes.len() } else { 1 }, 1)?;
            let targets = pointer::targets(pointer, document.root).unwrap_or_else(|| {
                left_out(&format!("{} cannot be animated", quoted(pointer)));
                Vec::new()
            });
            document.job.spend(targets.len(), size_of::<Track>() + 4 * size_of::<Channel>())?;
            return Ok(targets);
        }
        // What another extension aims at; that has had its warning.
        _ => return Ok(Vec::new()),
    };
    node.of(&document.root.nodes, "node")?;
    Ok(vec![Target::Node(node.0, property)])
}

/// As yet of no node, and of any width.
fn keyframes(source: &json::Channel, animation: &json::Animation, document: &Document) -> Result<Channel> {
    let keyframes = source.sampler.of(&animation.samplers, "sampler")?;
    let interpolation = match keyframes.interpolation.as_deref() {
        Some("STEP") => Interpolation::Step,
        Some("CUBICSPLINE") => Interpolation::Cubic,
        _ => Interpolation::Linear,
    };
    let times = document.floats::<1>(keyframes.input)?.into_flattened();
    let values = document.accessor(keyframes.output)?.flat(document.job)?;
    Ok(Channel { interpolation, ..Channel::new(0, Property::Weights, times, values) })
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
