//! The Khronos validation layer, on lavapipe. It writes to standard output, so a child does the work and its parent
//! reads what the layer says.

use std::process::{Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use subline::Renderer;
use wgpu::hal::CommandEncoder;
use wgpu::hal::api::Vulkan;

use super::variant::{Stages, Variant};
use crate::driver::Driver;

/// wgpu gives each compute pass a command buffer of its own, and older layers compare those only if they are asked to.
const SETTINGS: &str = "khronos_validation.report_flags = error,warn,perf
khronos_validation.debug_action = VK_DBG_LAYER_ACTION_LOG_MSG
khronos_validation.log_filename = stdout
khronos_validation.enables = VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT
";

/// What the child prints between Subline's work and a deliberate hazard.
const DIVIDER: &str = "--- a deliberate hazard follows ---\n";

/// Starts a line in which the child says what it turns to.
const SUBJECT: &str = "--- on ";

/// Runs a child that calls [`watch`], and fails if the layer has any warning or error.
pub fn check(child: &mut Command) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let settings = folder.path().join("vk_layer_settings.txt");
    std::fs::write(&settings, SETTINGS)?;
    child.envs(Driver::Lavapipe.environment()?).env("VK_LAYER_SETTINGS_PATH", settings).env("WGPU_VALIDATION", "1");
    // With wgpu's debug information, older layers refuse every shader.
    child.env("WGPU_DEBUG", "0").env_remove("WGPU_ADAPTER_NAME");
    let output = child.stderr(Stdio::inherit()).output()?;
    let verdict = judge(&String::from_utf8_lossy(&output.stdout));
    ensure!(output.status.success(), "the work failed ({}): {verdict:?}", output.status);
    verdict
}

/// Silence means something only if the layer is there, so it must report the hazard.
fn judge(said: &str) -> Result<()> {
    let (of_subline, of_hazard) = said.split_once(DIVIDER).unwrap_or((said, ""));
    let is_message = |part: &&str| part.trim().lines().count() > 1;
    // Each part starts with a line that names its subject.
    let of_subline = format!("the work\n{of_subline}");
    let lines: Vec<&str> = of_subline.split(SUBJECT).filter(is_message).flat_map(str::lines).collect();
    ensure!(lines.is_empty(), "the layer has {} lines on {}", lines.len(), lines[..lines.len().min(40)].join("\n"));
    let is_seen = of_hazard.contains("SYNC-HAZARD-WRITE-AFTER-WRITE");
    ensure!(is_seen, "a deliberate hazard went unreported, so synchronisation validation is not running");
    Ok(())
}

/// Lets the device finish before each submission, of which wgpu's log tells.
///
/// wgpu waits on timeline semaphores, which older layers do not follow. They would take finished work for running, and
/// see a hazard wherever its memory is used again.
struct Pacer(Mutex<Option<ash::Device>>);

static PACER: Pacer = Pacer(Mutex::new(None));

impl Pacer {
    fn follow(&self, device: Option<ash::Device>) {
        if let Ok(mut followed) = self.0.lock() {
            *followed = device;
        }
    }
}

impl log::Log for Pacer {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        if record.args().as_str() == Some("Queue::submit")
            && let Ok(Some(device)) = self.0.lock().as_deref()
        {
            // SAFETY: the device lives while it is followed, and only this thread uses its queue.
            _ = unsafe { device.device_wait_idle() };
        }
    }

    fn flush(&self) {}
}

/// Does the work, and then two writes with no barrier between them.
pub fn watch(work: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<()> {
    log::set_logger(&PACER).ok().context("another logger is in place")?;
    log::set_max_level(log::LevelFilter::Trace);
    let mut renderer = Renderer::headless()?;
    // SAFETY: the handle is only waited on, and is given up before the renderer goes.
    PACER.follow(unsafe { renderer.device().as_hal::<Vulkan>() }.map(|device| device.raw_device().clone()));
    let done = work(&mut renderer);
    PACER.follow(None);
    done?;
    print!("{DIVIDER}");
    make_hazard(renderer.device(), renderer.queue())
}

fn make_hazard(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<()> {
    let usage = wgpu::BufferUsages::COPY_DST;
    let buffer =
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: false });
    let writes = [(); 2].map(|()| {
        let mut encoder = device.create_command_encoder(&Default::default());
        // SAFETY: the buffer outlives the work, and nothing reads it.
        unsafe {
            let buffer = buffer.as_hal::<Vulkan>()?;
            encoder.as_hal_mut::<Vulkan, _, _>(|raw| raw.map(|raw| raw.clear_buffer(&buffer, 0..4)))?;
        }
        Some(encoder.finish())
    });
    queue.submit(writes.into_iter().collect::<Option<Vec<_>>>().context("the device is not Vulkan's")?);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(())
}

/// Makes every pipeline of every variant, with the layout that wgpu derives from the shader.
pub fn pipelines(variants: &[Variant]) -> Result<()> {
    watch(|renderer| {
        // Naga's trace is long, and nothing is submitted here.
        log::set_max_level(log::LevelFilter::Off);
        let device = renderer.device();
        // One at a time, since the layer's messages do not name the shader.
        for variant in variants {
            println!("{SUBJECT}{}", variant.file.display());
            let scopes = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal];
            let scopes = scopes.map(|filter| device.push_error_scope(filter));
            make_pipelines(device, variant);
            let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
            if let Some(error) = errors.first() {
                bail!("{}: {error}", variant.file.display());
            }
        }
        Ok(())
    })
}

fn make_pipelines(device: &wgpu::Device, variant: &Variant) {
    let label = variant.file.file_name().and_then(|name| name.to_str());
    let descriptor = wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Wgsl((&variant.source).into()) };
    let force_loop_bounding = variant.bounds_loops();
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding, ..wgpu::ShaderRuntimeChecks::checked() };
    // SAFETY: these pipelines are never run.
    let module = &unsafe { device.create_shader_module_trusted(descriptor, checks) };
    for stages in variant.pipelines() {
        match stages {
            Stages::Compute(entry) => drop(device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module,
                entry_point: Some(&entry.name),
                compilation_options: Default::default(),
                cache: None,
            })),
            Stages::Render { vertex, fragment, writes_depth } => {
                let color = [Some(wgpu::TextureFormat::Rgba8Unorm.into())];
                drop(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                    label,
                    layout: None,
                    vertex: wgpu::VertexState {
                        module,
                        entry_point: Some(&vertex.name),
                        compilation_options: Default::default(),
                        buffers: &[],
                    },
                    primitive: Default::default(),
                    depth_stencil: writes_depth.then(|| wgpu::DepthStencilState {
                        format: wgpu::TextureFormat::Depth32Float,
                        depth_write_enabled: Some(true),
                        depth_compare: Some(wgpu::CompareFunction::Always),
                        stencil: Default::default(),
                        bias: Default::default(),
                    }),
                    multisample: Default::default(),
                    fragment: Some(wgpu::FragmentState {
                        module,
                        entry_point: Some(&fragment.name),
                        compilation_options: Default::default(),
                        targets: if writes_depth { &[] } else { &color },
                    }),
                    multiview_mask: None,
                    cache: None,
                }));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layer_must_report_the_hazard_and_nothing_before_it() {
        let hazard = "SYNC-HAZARD-WRITE-AFTER-WRITE(ERROR / SPEC)\n";
        assert!(judge(&[DIVIDER, hazard].concat()).is_ok());
        assert!(judge(&[SUBJECT, "a.wgsl\n", DIVIDER, hazard].concat()).is_ok());
        let blamed = judge(&[SUBJECT, "a.wgsl\n", SUBJECT, "b.wgsl\nVUID-1\n", DIVIDER, hazard].concat()).unwrap_err();
        assert!(blamed.to_string().ends_with("on b.wgsl\nVUID-1"), "{blamed}");
        for said in ["", DIVIDER, hazard, &["VUID-1\n", DIVIDER, hazard].concat()] {
            assert!(judge(said).is_err(), "{said:?}");
        }
    }
}
