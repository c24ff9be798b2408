//! Recording dispatches, and timing them.

use std::time::{Duration, Instant};

use super::device::{Gpu, GpuError};
use super::kernel::Kernels;
use super::link::Kernel;

/// wgpu takes two of Metal's command buffers for each pass, and the device is lost beyond 4,096 that are not submitted.
const MOST_UNSUBMITTED: u32 = 256;

/// How many workgroups a dispatch has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Groups<'a> {
    Known([u32; 3]),
    /// As the device has written at the start of that buffer.
    Indirect(&'a wgpu::Buffer),
}

/// Work on its way to the queue. It may be submitted in parts, after any dispatch.
#[derive(Debug)]
pub(crate) struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    kernels: &'a Kernels,
    unsubmitted: u32,
    /// If there is a list, each dispatch is waited for, and its time added to that of its name.
    times: Option<&'a mut Vec<(&'static str, Duration)>>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, kernels: &'a Kernels, times: Option<&'a mut Vec<(&'static str, Duration)>>) -> Self {
        Self { gpu, encoder: gpu.device.create_command_encoder(&Default::default()), kernels, unsubmitted: 0, times }
    }

    pub fn dispatch(&mut self, kernel: &Kernel<'_>, groups: Groups<'_>) {
        let started = Instant::now();
        let Some((pipeline, bindings)) = self.kernels.prepare(self.gpu, kernel) else { return };
        let descriptor = wgpu::ComputePassDescriptor { label: Some(kernel.name), timestamp_writes: None };
        let mut pass = self.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        match groups {
            Groups::Known([x, y, z]) => pass.dispatch_workgroups(x, y, z),
            Groups::Indirect(buffer) => pass.dispatch_workgroups_indirect(buffer, 0),
        }
        drop(pass);
        self.unsubmitted += 1;
        if self.times.is_some() {
            // A failure shows again at the wait that ends the frame.
            _ = self.time(kernel.name, started);
        } else if self.unsubmitted == MOST_UNSUBMITTED {
            self.submit_so_far();
        }
    }

    pub fn submit_so_far(&mut self) {
        let fresh = self.gpu.device.create_command_encoder(&Default::default());
        self.gpu.queue.submit([std::mem::replace(&mut self.encoder, fresh).finish()]);
        self.unsubmitted = 0;
    }

    fn time(&mut self, name: &'static str, started: Instant) -> Result<(), GpuError> {
        self.submit_so_far();
        self.gpu.wait()?;
        if let Some(times) = &mut self.times {
            match times.iter_mut().find(|(pass, _)| *pass == name) {
                Some((_, time)) => *time += started.elapsed(),
                None => times.push((name, started.elapsed())),
            }
        }
        Ok(())
    }

    pub fn submit(self) -> Option<wgpu::SubmissionIndex> {
        self.gpu.queue.submit([self.encoder.finish()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{Constants, Library, Resource, Table, Tuning};

    #[test]
    fn a_long_recording_reaches_the_queue_before_metal_would_run_out_of_command_buffers() {
        const COUNT: &str = "import package::tables::{load_count, store_count};\n\
            @compute @workgroup_size(1) fn main() { store_count(0u, load_count(0u) + 1); }";
        let gpu = Gpu::open(None, Some(Tuning::Cpu)).unwrap_or_else(|error| panic!("{error}"));
        let kernels = Kernels::new(Box::leak(Box::new(Library::new(String::new(), [("count".into(), COUNT)]))));
        let (count, constants) = (Table::scratch(&gpu), &Constants::default());
        let resources = &[("count", Resource::Table(&count))];
        let mut recorder = Recorder::new(&gpu, &kernels, None);
        for _ in 0..2100 {
            let kernel = Kernel { name: "count", shader: "count", constants, job: &[], resources };
            recorder.dispatch(&kernel, Groups::Known([1; 3]));
        }
        assert!(2100 - count.read::<u32>(&gpu, 1).unwrap()[0] < 1000);
        recorder.submit();
        assert_eq!(count.read::<u32>(&gpu, 1).unwrap(), [2100]);
    }
}
