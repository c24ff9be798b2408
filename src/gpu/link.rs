//! Modules to the source of one shader.
//!
//! A shader is its module and all that it imports, in one namespace. Three modules are no files:
//! - `package::host` has the numbers and structs that the host shares.
//! - `package::variant` has the [`Constants`], and `job` with `take_job`.
//! - `package::tables` has `load_x` and `store_x` for each table `x`. Importing them is what binds it. If their `@if`
//!   is false, it is not bound: loads give zeros, and stores do nothing.

use std::collections::HashMap;
use std::fmt::Write;

use super::binding::{Bindings, Resource, UNIFORM, Uses};
use super::constants::{Constants, Value};
use super::device::Gpu;
use super::module::Module;
use super::needs::Needs;

/// The most fields in a `struct Job`, each a `u32`.
pub(super) const JOB_WORDS: usize = 8;

/// One dispatch's shader, and all that it may ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel<'a> {
    /// In profiles and in the device's messages.
    pub name: &'static str,
    /// Its module, such as `remap::runs`.
    pub shader: &'static str,
    pub constants: &'a Constants,
    /// The fields of its `struct Job`.
    pub job: &'a [(&'a str, u32)],
    /// Of two with one name, the later holds.
    pub resources: &'a [(&'a str, Resource<'a>)],
}

impl<'a> Kernel<'a> {
    pub(super) fn resource(&self, name: &str) -> Resource<'a> {
        self.resources.iter().rev().find(|(known, _)| *known == name).unwrap_or_else(|| self.lacks(name)).1
    }

    pub(super) fn lacks(&self, what: &str) -> ! {
        panic!("the shader {} lacks {what}", self.shader)
    }
}

/// A variant of a shader, short of its modules' text.
#[derive(Debug)]
pub(super) struct Linked<'a> {
    /// All that is generated, and the modules' names. The source follows from it, so it tells variants apart.
    pub head: String,
    modules: Vec<&'a Module>,
    /// Of its bindings.
    pub types: Vec<wgpu::BindingType>,
    pub needs: Needs,
}

/// All modules. A fault in one is a fault of this crate, which its tests find, so linking panics over it.
#[derive(Debug)]
pub(crate) struct Library {
    host: String,
    modules: HashMap<String, Module>,
}

impl Library {
    /// `host` is the text of `package::host`.
    pub fn new(host: String, files: impl IntoIterator<Item = (String, &'static str)>) -> Self {
        Self { host, modules: files.into_iter().map(|(name, text)| (name, Module::parse(text))).collect() }
    }

    pub(super) fn link(&self, gpu: &Gpu, kernel: &Kernel<'_>) -> Linked<'_> {
        let mut needs = Needs::default();
        let mut constant = |name: &'static str| {
            let value = kernel.constants.get(name).unwrap_or_else(|| kernel.lacks(name));
            if !needs.constants.contains(&(name, value)) {
                needs.constants.push((name, value));
            }
            value
        };
        let (mut names, mut modules) = (vec![kernel.shader], Vec::new());
        let (mut constants, mut tables) = (Vec::new(), Vec::new());
        while let Some(&name) = names.get(modules.len()) {
            let module = self.modules.get(name).unwrap_or_else(|| kernel.lacks(name));
            modules.push(module);
            for import in &module.imports {
                let holds = import.holds(|flag| constant(flag) == Value::Flag(true));
                match import.from {
                    "host" => {}
                    "variant" => constants.extend(import.items.iter().filter(|item| !item.ends_with("job"))),
                    "tables" => import.items.iter().for_each(|item| Uses::note(&mut tables, item, holds)),
                    from if holds && !names.contains(&from) => names.push(from),
                    _ => {}
                }
            }
        }

        let mut head = format!("// {}\n", names.join(", "));
        constants.sort_unstable();
        constants.dedup();
        constants.into_iter().for_each(|name: &&str| _ = writeln!(head, "const {name} = {};", constant(name)));
        let declarations: Vec<_> = modules.iter().flat_map(|module| &module.bindings).collect();
        let tables = Vec::from_iter(tables.into_iter().map(|(name, uses)| match kernel.resource(name) {
            Resource::Table(table) => (name, table, uses),
            _ => panic!("{name} is no table"),
        }));
        let bindings = Bindings::declare(&mut head, gpu, &declarations, &tables);
        needs.tables = tables.iter().map(|&(name, table, _)| (name, table.entry)).collect();
        needs.job = modules.iter().map(|module| module.job.clone()).find(|job| !job.is_empty()).unwrap_or_default();
        declare_job(&mut head, needs.job.len(), bindings.len());
        let mut types: Vec<_>;
        (needs.bound, types) = bindings.0.into_iter().unzip();
        types.extend(needs.job.first().map(|_| UNIFORM));
        Linked { head, modules, types, needs }
    }

    pub(super) fn source(&self, linked: &Linked<'_>) -> String {
        let bodies = linked.modules.iter().map(|module| module.body.as_str());
        [linked.head.as_str(), &self.host].into_iter().chain(bodies).collect()
    }
}

/// `take_job` fills `job`, and adds `zero` to each field, which hides from a driver that they are uniform.
fn declare_job(head: &mut String, fields: usize, binding: usize) {
    if fields == 0 {
        return head.push_str("fn take_job(zero: u32) {}\n");
    }
    let words: Vec<_> = (0..fields).map(|at| format!("job_words[{}][{}] + zero", at / 4, at % 4)).collect();
    _ = writeln!(head, "@group(0) @binding({binding}) var<uniform> job_words: array<vec4u, {}>;", JOB_WORDS / 4);
    _ = writeln!(head, "var<private> job: Job;\nfn take_job(zero: u32) {{ job = Job({}); }}", words.join(", "));
}
