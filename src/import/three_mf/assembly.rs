//! The build as a tree of nodes. An object may be used many times over, so the tree is measured before it is made.

use std::collections::HashMap;

use glam::{DMat4, DVec3};

use super::model::{Key, Model, Object, Use};
use super::slicer::{Setting, Settings, Slicer};
use crate::import::error::{Result, invalid};
use crate::import::job::Job;
use crate::import::limits::within;
use crate::{Node, Placement, Transform};

/// Of an object with all its components.
#[derive(Clone, Copy, Default)]
struct Size {
    triangles: u64,
    nodes: u64,
    depth: u64,
}

pub(super) struct Assembly<'a> {
    /// The root part first.
    pub models: &'a [Model],
    pub slicer: &'a Slicer,
}

impl<'a> Assembly<'a> {
    pub fn object(&self, (part, id): Key) -> Result<&'a Object> {
        self.models[part].objects.get(&id).ok_or_else(|| invalid(format!("it refers to object {id}, which it lacks")))
    }

    pub fn settings(&self, (part, id): Key) -> Option<&'a Settings> {
        self.slicer.objects.get(&id).filter(|_| part == 0)
    }

    /// An object's components that are drawn, with what the slicer says of each.
    fn components(&self, key: Key) -> Result<impl DoubleEndedIterator<Item = (&'a Use, Option<&'a Setting>)>> {
        let settings = self.settings(key);
        let setting = move |used: &Use| settings.and_then(|settings| settings.components.get(&used.object.1));
        let all = self.object(key)?.components.iter().map(move |used| (used, setting(used)));
        Ok(all.filter(|(_, setting)| setting.is_none_or(|setting| !setting.is_hidden)))
    }

    /// The size of each object that the items lead to.
    fn measure(&self, items: &[Use], job: &Job) -> Result<HashMap<Key, Option<Size>>> {
        // An object has no size yet while its components are being measured.
        let mut sizes: HashMap<Key, Option<Size>> = HashMap::new();
        let mut pending: Vec<(Key, bool)> = items.iter().map(|item| (item.object, false)).collect();
        while let Some((key, is_back)) = pending.pop() {
            match (sizes.get(&key), is_back) {
                (Some(Some(_)), _) => {}
                (Some(None), false) => return Err(invalid(format!("object {} is a component of itself", key.1))),
                (None, _) => {
                    sizes.insert(key, None);
                    pending.push((key, true));
                    pending.extend(self.components(key)?.map(|(used, _)| (used.object, false)));
                }
                (Some(None), true) => {
                    let below = total(self.components(key)?.map(|(used, _)| used), &sizes);
                    let triangles = below.triangles.saturating_add(self.object(key)?.triangles.len() as u64);
                    let size = Size { triangles, nodes: below.nodes.saturating_add(1), depth: below.depth + 1 };
                    sizes.insert(key, Some(if triangles == 0 { Size::default() } else { size }));
                }
            }
        }
        let whole = total(items.iter(), &sizes);
        job.check_triangles(whole.triangles)?;
        within("node_depth", whole.depth, job.options.limits.node_depth)?;
        job.spend(usize::try_from(whole.nodes).unwrap_or(usize::MAX), size_of::<Node>() + size_of::<Placement>())?;
        Ok(sizes)
    }

    /// Each node, still without meshes, with its object and that object's filament. Lengths become metres.
    pub fn nodes(&self, items: &'a [Use], job: &Job) -> Result<Vec<(Node, Key, u8)>> {
        let sizes = self.measure(items, job)?;
        let mut nodes: Vec<(Node, Key, u8)> = Vec::new();
        let mut pending: Vec<_> = items.iter().rev().map(|item| (item, None::<&Setting>, None::<usize>)).collect();
        while let Some((used, setting, parent)) = pending.pop() {
            let key = used.object;
            if sizes[&key].is_none_or(|size| size.triangles == 0) {
                continue;
            }
            let settings = || setting.into_iter().chain(self.settings(key).map(|settings| &settings.own));
            let above = parent.map(|parent| (nodes[parent].1.0, nodes[parent].2));
            let own = settings().map(|setting| setting.filament).find(|&filament| filament > 0);
            let filament = own.or(above.map(|(_, filament)| filament)).unwrap_or(1);
            let name = settings().map(|setting| &setting.name).find(|name| !name.is_empty());
            let name = name.unwrap_or(&self.object(key)?.name).clone();
            job.spend(name.len(), 1)?;

            // A transform is in the unit of the part that holds it, and an object in that of its own.
            let outer = self.models[above.map_or(0, |(part, _)| part)].metres;
            let transform = Transform {
                scale: DVec3::splat(if parent.is_none() { outer } else { 1.0 }),
                matrix: used.transform * DMat4::from_scale(DVec3::splat(self.models[key.0].metres / outer)),
                ..Transform::default()
            };
            pending.extend(self.components(key)?.rev().map(|(used, setting)| (used, setting, Some(nodes.len()))));
            nodes.push((Node { name, parent, transform, ..Node::default() }, key, filament));
        }
        Ok(nodes)
    }
}

fn total<'a>(uses: impl Iterator<Item = &'a Use>, sizes: &HashMap<Key, Option<Size>>) -> Size {
    uses.filter_map(|used| sizes[&used.object]).fold(Size::default(), |sum, size| Size {
        triangles: sum.triangles.saturating_add(size.triangles),
        nodes: sum.nodes.saturating_add(size.nodes),
        depth: sum.depth.max(size.depth),
    })
}
