//! Takes, baked into linear keyframes: FBX's curves turn by Euler angles about pivots, in layers.

use std::collections::HashMap;

use super::convert::{allocator, failure, name, rotation, vector};
use super::deformers;
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::text::quoted;
use crate::{Animation, Channel, Property};

/// The takes that move anything. `shown` are the nodes whose meshes are drawn.
pub(super) fn animations(file: &ufbx::Scene, shown: &[(usize, &ufbx::Mesh)], job: &Job) -> Result<Vec<Animation>> {
    let mut animations = Vec::new();
    for stack in &file.anim_stacks {
        let options = ufbx::BakeOpts {
            temp_allocator: allocator(job),
            result_allocator: allocator(job),
            trim_start_time: true,
            ..Default::default()
        };
        let name = name(&stack.element);
        let baked = match ufbx::bake_anim(file, &stack.anim, options) {
            Ok(baked) => baked,
            Err(error) => {
                job.warn(format!("animation {} was left out: {}", quoted(name), failure(&error, job).soften()?));
                continue;
            }
        };
        let mut channels = Vec::new();
        for node in &baked.nodes {
            let index = node.typed_id as usize;
            for (property, keys) in
                [(Property::Translation, &node.translation_keys), (Property::Scale, &node.scale_keys)]
            {
                let keys = keys.iter().map(|key| (key.time, vector(key.value).as_vec3().to_array()));
                channels.push(channel(index, property, keys, 3, job)?);
            }
            let keys = node.rotation_keys.iter().map(|key| (key.time, rotation(key.value).as_quat().to_array()));
            channels.push(channel(index, Property::Rotation, keys, 4, job)?);
        }
        let levels = baked.elements.iter().filter_map(|element| {
            Some((element.element_id, &*element.props.iter().find(|prop| prop.name == "DeformPercent")?.keys))
        });
        let levels: HashMap<u32, &[ufbx::BakedVec3]> = levels.filter(|(_, keys)| !keys.is_empty()).collect();
        for &(node, mesh) in shown.iter().filter(|_| !levels.is_empty()) {
            channels.push(morphing(node, mesh, &levels, job)?);
        }

        channels.retain(|channel| !channel.values.is_empty());
        let count = channels.len();
        channels.retain(|c| c.times.is_sorted() && c.times.iter().chain(&c.values).all(|value| value.is_finite()));
        if channels.len() < count {
            job.warn(format!("animation {}: channels whose keyframes are not valid were left out", quoted(&name)));
        }
        if !channels.is_empty() {
            animations.push(Animation { name, channels, ..Animation::default() });
        }
    }
    Ok(animations)
}

/// Of keyframes that have `width` numbers each.
fn channel(
    node: usize,
    property: Property,
    keys: impl ExactSizeIterator<Item = (f64, impl IntoIterator<Item = f32>)>,
    width: usize,
    job: &Job,
) -> Result<Channel> {
    job.spend(1, size_of::<Channel>())?;
    let mut channel = Channel::new(node, property, job.list(keys.len())?, job.list(keys.len().saturating_mul(width))?);
    for (time, value) in keys {
        channel.times.push(time as f32);
        channel.values.extend(value);
    }
    Ok(channel)
}

/// The weights of all of a mesh's targets, at each time at which one of its blend channels has a keyframe.
fn morphing(node: usize, mesh: &ufbx::Mesh, levels: &HashMap<u32, &[ufbx::BakedVec3]>, job: &Job) -> Result<Channel> {
    let blends: Vec<_> =
        deformers::channels(mesh).map(|blend| (blend, levels.get(&blend.element.element_id))).collect();
    let mut times = Vec::new();
    for key in blends.iter().filter_map(|(_, keys)| *keys).flat_map(|keys| keys.iter()) {
        job.push(&mut times, key.time)?;
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    let weights = |time: f64| {
        blends.iter().flat_map(move |&(blend, keys)| {
            deformers::weights(blend, keys.map_or(blend.weight, |keys| value_at(keys, time) / 100.0))
        })
    };
    let width = blends.iter().map(|(blend, _)| blend.keyframes.len()).sum();
    channel(node, Property::Weights, times.into_iter().map(|time| (time, weights(time))), width, job)
}

/// There must be a keyframe.
fn value_at(keys: &[ufbx::BakedVec3], time: f64) -> f64 {
    let next = keys.partition_point(|key| key.time <= time);
    let (from, to) = (&keys[next.saturating_sub(1)], &keys[next.min(keys.len() - 1)]);
    let part = if to.time > from.time { (time - from.time) / (to.time - from.time) } else { 0.0 };
    from.value.x + (to.value.x - from.value.x) * part
}
