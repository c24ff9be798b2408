//! AMD's compiler in RADV. With `RADV_FORCE_FAMILY` set, the driver offers a device that draws nothing but makes
//! pipelines, and tells how many registers each takes.

use std::collections::BTreeMap;
use std::ffi::CString;

use anyhow::{Context, Result, bail, ensure};
use ash::khr::pipeline_executable_properties as executables;
use ash::vk;
use naga::{AddressSpace, EntryPoint, ImageClass, TypeInner};

use super::translate;
use super::variant::{self, Stages, Variant};

/// What a shader takes of the chip, or the worst of several.
#[derive(Clone, Copy)]
struct Cost {
    vector_registers: u64,
    vector_spills: u64,
    /// These go to vector registers, not to memory.
    scalar_spills: u64,
    /// Memory for arrays with a variable index, and for vector spills.
    scratch_bytes: u64,
    /// That one SIMD unit holds at once.
    waves: u64,
}

impl Cost {
    fn worse(self, other: Self) -> Self {
        Self {
            vector_registers: self.vector_registers.max(other.vector_registers),
            vector_spills: self.vector_spills.max(other.vector_spills),
            scalar_spills: self.scalar_spills.max(other.scalar_spills),
            scratch_bytes: self.scratch_bytes.max(other.scratch_bytes),
            waves: self.waves.min(other.waves),
        }
    }
}

pub fn compile(variants: &[Variant]) -> Result<()> {
    let compiler = Compiler::open()?;
    let costs = variant::for_each(variants, |variant| compiler.cost(variant))?;
    let mut passes: BTreeMap<&str, (usize, Cost)> = BTreeMap::new();
    for (variant, &cost) in variants.iter().zip(&costs) {
        let (count, worst) = passes.entry(&variant.pass).or_insert((0, cost));
        (*count, *worst) = (*count + 1, worst.worse(cost));
    }
    println!("The worst variant of each pass, on {}:\n", compiler.name);
    println!("| Pass | Variants | Vector registers | Waves | Vector spills | Scalar spills | Scratch, bytes |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (pass, (count, Cost { vector_registers, vector_spills, scalar_spills, scratch_bytes, waves })) in passes {
        println!(
            "| {pass} | {count} | {vector_registers} | {waves} | {vector_spills} | {scalar_spills} | {scratch_bytes} |"
        );
    }
    println!();
    let spilling = variants.iter().zip(&costs).filter(|(_, cost)| cost.vector_spills > 0);
    let spilling: Vec<_> = spilling.map(|(variant, _)| variant.file.display().to_string()).collect();
    ensure!(spilling.is_empty(), "these spill vector registers: {}", spilling.join(", "));
    let greedy = compiler.cost(&greedy()?)?;
    ensure!(greedy.vector_spills > 0, "a shader that must spill does not, so the driver's figures are not understood");
    Ok(())
}

/// A shader that keeps 320 values alive through a loop, where a lane has 256 registers.
fn greedy() -> Result<Variant> {
    let lines = |line: fn(usize) -> String| (0..80).map(line).collect::<String>();
    let source = format!(
        "@group(0) @binding(0) var<storage, read_write> data: array<vec4f>;
         @compute @workgroup_size(64) fn main(@builtin(local_invocation_index) i: u32) {{
             {} for (var turn = 0.0; turn < data[i].x; turn += 1) {{ {} }} {}
         }}",
        lines(|n| format!("var v{n} = data[i * 80 + {n}];")),
        lines(|n| format!("v{n} = fma(v{n}, v{}, v{n}.yzwx);", (n + 1) % 80)),
        lines(|n| format!("data[i * 80 + {n}] = v{n};")),
    );
    Variant::new(source, "greedy.wgsl".into())
}

/// It lives as long as its process, which frees what it makes.
struct Compiler {
    name: String,
    device: ash::Device,
    executables: executables::Device,
    _loader: ash::Entry,
}

impl Compiler {
    fn open() -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [executables::NAME.as_ptr()];
        // As wgpu asks for them, since they change the code.
        let robust = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
        let mut core = vk::PhysicalDeviceVulkan13Features::default().robust_image_access(true).dynamic_rendering(true);
        let mut figures =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        let wanted = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&robust)
            .push_next(&mut core)
            .push_next(&mut figures);
        // SAFETY: every structure outlives its call, and the loader is kept as long as the device.
        unsafe {
            let loader = ash::Entry::load()?;
            let instance =
                loader.create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)?;
            let chips = instance.enumerate_physical_devices().unwrap_or_default();
            let chip = *chips.first().context("this version of RADV makes no device for RADV_FORCE_FAMILY")?;
            let name = instance.get_physical_device_properties(chip).device_name_as_c_str()?.to_string_lossy().into();
            let device = instance.create_device(chip, &wanted, None)?;
            Ok(Self { name, executables: executables::Device::new(&instance, &device), device, _loader: loader })
        }
    }

    fn cost(&self, variant: &Variant) -> Result<Cost> {
        let layout = self.layout(variant)?;
        let mut costs = Vec::new();
        for stages in variant.pipelines() {
            let pipeline = self.pipeline(variant, &stages, layout)?;
            let asked = vk::PipelineInfoKHR::default().pipeline(pipeline);
            // SAFETY: the pipeline is this device's, and has captured its statistics.
            let count = unsafe { self.executables.get_pipeline_executable_properties(&asked) }?.len();
            for index in 0..count {
                costs.push(self.statistics(pipeline, index as u32)?);
            }
        }
        costs.into_iter().reduce(Cost::worse).context("the driver tells nothing of it")
    }

    /// From the bindings that the shader declares.
    fn layout(&self, variant: &Variant) -> Result<vk::PipelineLayout> {
        let mut groups: Vec<Vec<vk::DescriptorSetLayoutBinding<'_>>> = Vec::new();
        for (_, global) in variant.module.global_variables.iter() {
            let Some(place) = &global.binding else { continue };
            let kind = match (global.space, &variant.module.types[global.ty].inner) {
                (AddressSpace::Uniform, _) => vk::DescriptorType::UNIFORM_BUFFER,
                (AddressSpace::Storage { .. }, _) => vk::DescriptorType::STORAGE_BUFFER,
                (_, TypeInner::Image { class: ImageClass::Storage { .. }, .. }) => vk::DescriptorType::STORAGE_IMAGE,
                (_, TypeInner::Image { .. }) => vk::DescriptorType::SAMPLED_IMAGE,
                (_, TypeInner::Sampler { .. }) => vk::DescriptorType::SAMPLER,
                (_, other) => bail!("a binding of {other:?} is not known here"),
            };
            groups.resize(groups.len().max(place.group as usize + 1), Vec::new());
            let binding = vk::DescriptorSetLayoutBinding::default().binding(place.binding).descriptor_type(kind);
            groups[place.group as usize].push(binding.descriptor_count(1).stage_flags(vk::ShaderStageFlags::ALL));
        }
        // SAFETY: every structure outlives its call.
        unsafe {
            let sets = groups.iter().map(|bindings| {
                let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(bindings);
                self.device.create_descriptor_set_layout(&set, None)
            });
            let sets = sets.collect::<Result<Vec<_>, _>>()?;
            Ok(self.device.create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None)?)
        }
    }

    fn shader(&self, variant: &Variant, entry: &EntryPoint) -> Result<(vk::ShaderModule, CString)> {
        let code = translate::spirv(variant, entry)?;
        // SAFETY: naga has validated the code.
        let module =
            unsafe { self.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None) };
        Ok((module?, CString::new(entry.name.as_str())?))
    }

    fn pipeline(&self, variant: &Variant, stages: &Stages<'_>, layout: vk::PipelineLayout) -> Result<vk::Pipeline> {
        fn stage(
            kind: vk::ShaderStageFlags,
            (module, name): &(vk::ShaderModule, CString),
        ) -> vk::PipelineShaderStageCreateInfo<'_> {
            vk::PipelineShaderStageCreateInfo::default().stage(kind).module(*module).name(name)
        }
        let (flags, no_cache) = (vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR, vk::PipelineCache::null());
        let made = match *stages {
            Stages::Compute(entry) => {
                let shader = self.shader(variant, entry)?;
                let wanted = vk::ComputePipelineCreateInfo::default().flags(flags).layout(layout);
                let wanted = wanted.stage(stage(vk::ShaderStageFlags::COMPUTE, &shader));
                // SAFETY: every structure outlives the call, and the layout has each binding of the shader.
                unsafe { self.device.create_compute_pipelines(no_cache, &[wanted], None) }
            }
            Stages::Render { vertex, fragment, .. } => {
                let (vertex, fragment) = (self.shader(variant, vertex)?, self.shader(variant, fragment)?);
                let stages =
                    [stage(vk::ShaderStageFlags::VERTEX, &vertex), stage(vk::ShaderStageFlags::FRAGMENT, &fragment)];
                let mut targets = vk::PipelineRenderingCreateInfo::default()
                    .color_attachment_formats(&[vk::Format::R8G8B8A8_UNORM])
                    .depth_attachment_format(vk::Format::D32_SFLOAT);
                let color =
                    [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
                let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&color);
                let depth =
                    vk::PipelineDepthStencilStateCreateInfo::default().depth_test_enable(true).depth_write_enable(true);
                let triangles =
                    vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
                let samples = vk::PipelineMultisampleStateCreateInfo::default()
                    .rasterization_samples(vk::SampleCountFlags::TYPE_1);
                let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
                let dynamic = vk::PipelineDynamicStateCreateInfo::default()
                    .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
                let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
                let no_vertices = vk::PipelineVertexInputStateCreateInfo::default();
                let wanted = vk::GraphicsPipelineCreateInfo::default()
                    .flags(flags)
                    .layout(layout)
                    .stages(&stages)
                    .vertex_input_state(&no_vertices)
                    .input_assembly_state(&triangles)
                    .viewport_state(&viewport)
                    .rasterization_state(&raster)
                    .multisample_state(&samples)
                    .depth_stencil_state(&depth)
                    .color_blend_state(&blend)
                    .dynamic_state(&dynamic)
                    .push_next(&mut targets);
                // SAFETY: as above.
                unsafe { self.device.create_graphics_pipelines(no_cache, &[wanted], None) }
            }
        };
        Ok(made.map_err(|(_, error)| error)?[0])
    }

    fn statistics(&self, pipeline: vk::Pipeline, index: u32) -> Result<Cost> {
        let asked = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
        // SAFETY: the pipeline has an executable of that index.
        let all = unsafe { self.executables.get_pipeline_executable_statistics(&asked) }?;
        let figure = |name: &str| {
            let found = all.iter().find(|one| one.name_as_c_str().is_ok_and(|its| its.to_bytes() == name.as_bytes()));
            let found = found.filter(|one| one.format == vk::PipelineExecutableStatisticFormatKHR::UINT64);
            // SAFETY: the format says which field of the union is set.
            found.map(|one| unsafe { one.value.u64 }).with_context(|| format!("the driver does not tell {name:?}"))
        };
        Ok(Cost {
            vector_registers: figure("VGPRs")?,
            vector_spills: figure("Spilled VGPRs")?,
            scalar_spills: figure("Spilled SGPRs")?,
            scratch_bytes: figure("Scratch size")?,
            waves: figure("Subgroups per SIMD")?,
        })
    }
}
