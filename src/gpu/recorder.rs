//! Recording dispatches, and timing them.

use std::time::{Duration, Instant};

use super::{Gpu, GpuError, Kernel, Kernels};

/// How many workgroups a dispatch has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Groups<'a> {
    Known([u32; 3]),
    /// As the device has written at the start of that buffer.
    Indirect(&'a wgpu::Buffer),
}

/// Work on its way to the queue.
#[derive(Debug)]
pub(crate) struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    kernels: &'a mut Kernels,
    /// If there is a list, each dispatch is waited for, and its time added to that of its name.
    times: Option<&'a mut Vec<(&'static str, Duration)>>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, kernels: &'a mut Kernels, times: Option<&'a mut Vec<(&'static str, Duration)>>) -> Self {
        Self { gpu, encoder: gpu.device.create_command_encoder(&Default::default()), kernels, times }
    }

    pub fn dispatch(&mut self, kernel: &Kernel<'_>, groups: Groups<'_>) {
        #[cfg(test)]
        if self.kernels.collected.is_some() {
            let source = self.kernels.source(kernel);
            self.kernels.collected.get_or_insert_default().insert(source);
            return;
        }
        let started = Instant::now();
        let (pipeline, bindings) = self.kernels.prepare(self.gpu, kernel);
        let descriptor = wgpu::ComputePassDescriptor { label: Some(kernel.name), timestamp_writes: None };
        let mut pass = self.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        match groups {
            Groups::Known([x, y, z]) => pass.dispatch_workgroups(x, y, z),
            Groups::Indirect(buffer) => pass.dispatch_workgroups_indirect(buffer, 0),
        }
        drop(pass);
        if self.times.is_some() {
            // A failure shows again at the wait that ends the frame.
            _ = self.time(kernel.name, started);
        }
    }

    fn time(&mut self, name: &'static str, started: Instant) -> Result<(), GpuError> {
        let fresh = self.gpu.device.create_command_encoder(&Default::default());
        self.gpu.queue.submit([std::mem::replace(&mut self.encoder, fresh).finish()]);
        self.gpu.wait()?;
        if let Some(times) = &mut self.times {
            match times.iter_mut().find(|(pass, _)| *pass == name) {
                Some((_, time)) => *time += started.elapsed(),
                None => times.push((name, started.elapsed())),
            }
        }
        Ok(())
    }

    pub fn submit(self) {
        self.gpu.queue.submit([self.encoder.finish()]);
    }
}
