//! Recording dispatches, and timing them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::device::{Gpu, GpuError};
use super::kernel::Kernels;
use super::link::Kernel;
use super::variant::{Variant, compile_ahead};

/// wgpu takes two of Metal's command buffers for each pass, and the device is lost beyond 4,096 that are not submitted.
const MOST_UNSUBMITTED: u32 = 256;
/// A frame has only so many shaders that take long.
const MOST_COMPILERS: usize = 6;
const FILLING_COPIES: u64 = 32;

/// How many workgroups a dispatch has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Groups<'a> {
    Known([u32; 3]),
    /// As the device has written at the start of that buffer.
    Indirect(&'a wgpu::Buffer),
}

/// A dispatch, with all that it needs but its pipeline.
#[derive(Debug)]
struct Dispatch {
    variant: Arc<Variant>,
    bindings: wgpu::BindGroup,
    groups: [u32; 3],
    indirect: Option<wgpu::Buffer>,
}

/// Commands, of which dispatches in a row share one pass. Each pass is two command buffers, and lavapipe takes about as
/// long over one of those as over a small dispatch.
#[derive(Debug)]
struct Commands {
    pass: Option<wgpu::ComputePass<'static>>,
    encoder: wgpu::CommandEncoder,
}

impl Commands {
    fn new(gpu: &Gpu) -> Self {
        Self { pass: None, encoder: gpu.device.create_command_encoder(&Default::default()) }
    }

    fn dispatch(&mut self, gpu: &Gpu, dispatch: &Dispatch) {
        let begin = || self.encoder.begin_compute_pass(&Default::default()).forget_lifetime();
        let pass = self.pass.get_or_insert_with(begin);
        pass.set_pipeline(dispatch.variant.pipeline(gpu));
        pass.set_bind_group(0, &dispatch.bindings, &[]);
        match (&dispatch.indirect, dispatch.groups) {
            (Some(buffer), _) => pass.dispatch_workgroups_indirect(buffer, 0),
            (None, [x, y, z]) => pass.dispatch_workgroups(x, y, z),
        }
    }

    fn submit(self, gpu: &Gpu) -> Option<wgpu::SubmissionIndex> {
        drop(self.pass);
        gpu.queue.submit([self.encoder.finish()])
    }
}

/// Work on its way to the queue. It may be submitted in parts, after any dispatch.
#[derive(Debug)]
pub(crate) struct Recorder<'a> {
    pub gpu: &'a Gpu,
    commands: Commands,
    kernels: &'a Kernels,
    /// Dispatches whose shaders are yet to be compiled, each after what was recorded before it.
    waiting: Vec<(Commands, Dispatch)>,
    unsubmitted: u32,
    /// If there is a list, each dispatch is waited for, and its time added to that of its name.
    times: Option<&'a mut Vec<(&'static str, Duration)>>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, kernels: &'a Kernels, times: Option<&'a mut Vec<(&'static str, Duration)>>) -> Self {
        Self { gpu, commands: Commands::new(gpu), kernels, waiting: Vec::new(), unsubmitted: 0, times }
    }

    /// For what is no dispatch.
    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.commands.pass = None;
        &mut self.commands.encoder
    }

    pub fn dispatch(&mut self, kernel: &Kernel<'_>, groups: Groups<'_>) {
        let started = Instant::now();
        let Some((variant, bindings)) = self.kernels.prepare(self.gpu, kernel) else { return };
        let dispatch = match groups {
            Groups::Known(groups) => Dispatch { variant, bindings, groups, indirect: None },
            Groups::Indirect(buffer) => Dispatch { variant, bindings, groups: [0; 3], indirect: Some(buffer.clone()) },
        };
        if dispatch.variant.is_ready() {
            self.commands.dispatch(self.gpu, &dispatch);
        } else {
            let before = self.take_commands();
            self.waiting.push((before, dispatch));
        }
        self.unsubmitted += 1;
        if self.times.is_some() {
            // A failure shows again at the wait that ends the frame.
            _ = self.time(kernel.name, started);
        } else if self.unsubmitted == MOST_UNSUBMITTED {
            self.submit_so_far();
        }
    }

    /// Repeats two words over the first `bytes` of a buffer. Copies do that with no shader to compile.
    pub fn fill(&mut self, buffer: &wgpu::Buffer, bytes: u64, words: [u32; 2]) {
        if words == [0; 2] {
            return self.encoder().clear_buffer(buffer, 0, Some(bytes));
        }
        let length = bytes.div_ceil(FILLING_COPIES).next_multiple_of(8);
        let pattern = self.gpu.buffer(length, wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST);
        self.gpu.queue.write_buffer(&pattern, 0, bytemuck::cast_slice(&vec![words; length as usize / 8]));
        for start in (0..bytes).step_by(length as usize) {
            self.encoder().copy_buffer_to_buffer(&pattern, 0, buffer, start, length.min(bytes - start));
        }
    }

    fn take_commands(&mut self) -> Commands {
        std::mem::replace(&mut self.commands, Commands::new(self.gpu))
    }

    /// Compiles side by side what is waiting, the slowest first. Each dispatch is submitted once it can be, so that the
    /// device works meanwhile.
    fn submit_waiting(&mut self) {
        let (gpu, waiting) = (self.gpu, std::mem::take(&mut self.waiting));
        let mut variants: Vec<_> = waiting.iter().map(|(_, dispatch)| dispatch.variant.clone()).collect();
        variants.sort_by_key(|variant| std::cmp::Reverse(variant.effort()));
        let threads = if variants.len() > 1 { std::thread::available_parallelism().map_or(1, usize::from) } else { 1 };
        let _making_code = (gpu.cold_adapter.is_some() && !waiting.is_empty()).then(|| gpu.making_code.read());
        std::thread::scope(|scope| {
            for _ in 1..threads.min(MOST_COMPILERS) {
                // If no thread is to be had, this one does it all.
                let compile = || compile_ahead(gpu, &variants);
                _ = std::thread::Builder::new().name("compile".into()).spawn_scoped(scope, compile);
            }
            for (mut commands, dispatch) in waiting {
                commands.dispatch(gpu, &dispatch);
                commands.submit(gpu);
                if gpu.cold_adapter.is_some() {
                    // The device is slow over this one, and the others are better left to those that rehearse them.
                    _ = gpu.wait();
                }
            }
        });
    }

    /// Submits nothing, but compiles the shaders of what has been recorded while `work` is done.
    pub fn compile_during<T>(self, work: impl FnOnce() -> T) -> T {
        let (gpu, variants) = (self.gpu, Vec::from_iter(self.waiting.into_iter().map(|(_, due)| due.variant)));
        std::thread::scope(|scope| {
            if !variants.is_empty() {
                let compile = || compile_ahead(gpu, &variants);
                _ = std::thread::Builder::new().name("compile".into()).spawn_scoped(scope, compile);
            }
            work()
        })
    }

    /// Lets the device work while the rest is recorded, unless there are shaders to compile: those go better all at once.
    pub fn start_device(&mut self) {
        if self.waiting.is_empty() {
            self.submit_so_far();
        }
    }

    pub fn submit_so_far(&mut self) {
        self.submit_waiting();
        self.take_commands().submit(self.gpu);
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

    pub fn submit(mut self) -> Option<wgpu::SubmissionIndex> {
        self.submit_waiting();
        self.commands.submit(self.gpu)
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
