//! Edge lines to strips.

use super::run::{Pass, Passes};
use crate::gpu::Resource;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;

impl<'a> Passes<'a, '_> {
    /// Returns the triangles that are left for the geometry pass, if facets have listed some.
    pub(super) fn list_edges(&mut self) -> Option<(&'static str, Resource<'a>)> {
        let (setup, unlined) = (self.setup, Resource::Table(&self.memory.unlined));
        let (found, count) = setup.edges()?;
        let tables = [("edges", &found.table), ("edge_faces", &found.faces), ("facets", &found.facets)];
        let resources =
            &[&tables.map(|(name, table)| (name, Resource::Table(table)))[..], &[("unlined", unlined)]].concat();
        let draws_all = setup.facets().is_some();
        let constants = || Features::default().constants().flag("DRAWS_ALL", draws_all);
        if draws_all {
            let triangles = setup.scene.geometry.triangle_count;
            let (items, job) = (Some(triangles), &[("triangles", triangles)]);
            self.run(Pass { items, job, resources, constants: constants(), ..Pass::of("facets") });
        }
        let choose = Pass { name: "choose edges", items: Some(count), ..Pass::of("choose_edges") };
        self.run(Pass { job: &[("edges", count)], resources, constants: constants(), ..choose });
        self.plan(EDGES);
        self.run(Pass { resources, constants: constants(), ..Pass::of("edges") });
        draws_all.then_some(("triangles", unlined))
    }
}
