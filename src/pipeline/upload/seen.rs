//! A scene as one frame draws it.

use std::marker::PhantomData;

use super::GpuScene;
use super::patches::{Cut, Uncut};
use crate::gpu::Gpu;
use crate::pipeline::error::Error;
use crate::scene::View;

/// The scene itself, or one that shares all with it but the triangles, since its patches are cut for the view.
pub(crate) enum Seen<'a> {
    Whole(&'a GpuScene),
    Cut(Box<GpuScene>, PhantomData<&'a GpuScene>),
}

impl std::ops::Deref for Seen<'_> {
    type Target = GpuScene;

    fn deref(&self) -> &GpuScene {
        match self {
            Self::Whole(scene) => scene,
            Self::Cut(scene, _) => scene,
        }
    }
}

impl GpuScene {
    /// The view must be valid. `pose` runs the pose pass.
    pub(crate) fn seen(&self, gpu: &Gpu, view: &View, pose: impl FnOnce(&Self)) -> Result<Seen<'_>, Error> {
        let Some(patches) = &self.patches else { return Ok(Seen::Whole(self)) };
        let uncut =
            Uncut { geometry: &self.geometry, pose: &self.pose, traits: &self.materials.traits, space: self.space };
        let cut = gpu.guard(|| patches.cut_for(gpu, view, &uncut, |cut| pose(&self.with(cut))));
        let Some(cut) = cut.inspect_err(|_| patches.forget())? else { return Ok(Seen::Whole(self)) };
        let uncut = self.with(Cut { geometry: self.geometry.clone(), pose: self.pose.clone() });
        Ok(Seen::Cut(Box::new(Self { uncut: Some(uncut.into()), ..self.with(cut) }), PhantomData))
    }

    /// For what is found once, and serves every view.
    pub(crate) fn uncut(&self) -> &Self {
        self.uncut.as_deref().unwrap_or(self)
    }

    fn with(&self, Cut { geometry, pose }: Cut) -> Self {
        Self {
            geometry,
            pose,
            patches: None,
            uncut: None,
            warnings: Vec::new(),
            device: self.device.clone(),
            materials: self.materials.clone(),
            lights: self.lights.clone(),
            panorama: self.panorama.clone(),
            background: self.background.clone(),
            extent: self.extent.clone(),
            ..*self
        }
    }
}
