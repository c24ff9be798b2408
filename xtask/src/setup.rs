//! Installs what a new machine lacks, through the system's package manager.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::shell;

/// A package manager, and how to drive it without questions.
struct Manager {
    program: &'static str,
    /// Fetches the list of packages, where installing does not.
    refresh: &'static [&'static str],
    install: &'static [&'static str],
}

const MANAGERS: [Manager; 5] = [
    Manager { program: "apt-get", refresh: &["update"], install: &["install", "-y", "--no-install-recommends"] },
    Manager { program: "dnf", refresh: &[], install: &["install", "-y"] },
    // Refreshing without upgrading the whole system is not supported on Arch, so its lists stay as they are.
    Manager { program: "pacman", refresh: &[], install: &["-S", "--needed", "--noconfirm"] },
    Manager { program: "apk", refresh: &[], install: &["add", "--no-cache"] },
    Manager { program: "zypper", refresh: &[], install: &["--non-interactive", "install"] },
];

/// Something that a task needs from the system.
pub struct Need {
    what: &'static str,
    is_met: fn() -> bool,
    /// Its packages, in the order of [`MANAGERS`].
    packages: [&'static str; MANAGERS.len()],
}

/// Any adapter will do; lavapipe is what a machine without one gets.
pub const ADAPTER: Need = Need {
    what: "a graphics adapter",
    is_met: || !subline::adapters().is_empty(),
    packages: [
        "mesa-vulkan-drivers libvulkan1",
        "mesa-vulkan-drivers vulkan-loader",
        "vulkan-swrast vulkan-icd-loader",
        "mesa-vulkan-swrast vulkan-loader",
        "libvulkan_lvp libvulkan1",
    ],
};

/// Lavapipe itself, even beside a GPU.
pub const LAVAPIPE: Need = Need { what: "lavapipe", is_met: || driver_manifest("lvp").is_some(), ..ADAPTER };

/// Mesa's driver for AMD, whose compiler runs without the hardware.
pub const RADV: Need = Need {
    what: "RADV",
    is_met: || driver_manifest("radeon").is_some(),
    packages: ["mesa-vulkan-drivers", "mesa-vulkan-drivers", "vulkan-radeon", "mesa-vulkan-ati", "libvulkan_radeon"],
};

/// For the portability check.
pub const VALIDATION_LAYER: Need = Need {
    what: "the Vulkan validation layer",
    is_met: || Path::new("/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json").exists(),
    packages: [
        "vulkan-validationlayers",
        "vulkan-validation-layers",
        "vulkan-validation-layers",
        "vulkan-validation-layers",
        "vulkan-validationlayers",
    ],
};

/// For FXC.
pub const WINE: Need = Need {
    what: "Wine with a C compiler",
    is_met: || ["wine", "x86_64-w64-mingw32-gcc"].into_iter().all(shell::on_path),
    packages: [
        "wine wine64 gcc-mingw-w64-x86-64-win32",
        "wine-core mingw64-gcc",
        "wine mingw-w64-gcc",
        "wine mingw-w64-gcc",
        "wine mingw64-cross-gcc",
    ],
};

/// For the tests of video.
pub const FFMPEG: Need = Need {
    what: "ffmpeg",
    is_met: || shell::on_path("ffmpeg"),
    packages: ["ffmpeg", "ffmpeg-free", "ffmpeg", "ffmpeg", "ffmpeg"],
};

/// For the test and the benchmark that drive a real window.
pub const VIRTUAL_DISPLAY: Need = Need {
    what: "a virtual display",
    is_met: || {
        let libraries = ["libxkbcommon-x11.so.0", "libXcursor.so.1", "libXi.so.6", "libX11-xcb.so.1"];
        !cfg!(target_os = "linux")
            || ["Xvfb", "xdotool"].into_iter().all(shell::on_path) && libraries.into_iter().all(has_library)
    },
    packages: [
        "xvfb xdotool libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1",
        "xorg-x11-server-Xvfb xdotool libxkbcommon-x11 libXcursor libXi libX11-xcb",
        "xorg-server-xvfb xdotool libxkbcommon-x11 libxcursor libxi libx11",
        "xvfb xdotool libxkbcommon-x11 libxcursor libxi libx11",
        "xorg-x11-server-Xvfb xdotool libxkbcommon-x11-0 libXcursor1 libXi6 libX11-xcb1",
    ],
};

/// For the cluster example, and for F3D.
pub const PYTHON: Need = Need {
    what: "Python with virtual environments",
    is_met: || shell::read(Command::new("python3").args(["-c", "import ensurepip, venv"])).is_ok(),
    packages: ["python3 python3-venv", "python3", "python", "python3", "python3"],
};

/// Software OpenGL, for F3D and pyrender.
pub const OSMESA: Need = Need {
    what: "OSMesa",
    is_met: || has_library("libOSMesa.so.8"),
    packages: ["libosmesa6", "mesa-compat-libOSMesa", "mesa", "mesa-osmesa", "libOSMesa8"],
};

/// The file that tells the Vulkan loader of one of Mesa's drivers on the system.
pub fn driver_manifest(driver: &str) -> Option<PathBuf> {
    let names = [format!("{driver}_icd.{}.json", std::env::consts::ARCH), format!("{driver}_icd.json")];
    names.into_iter().map(|name| Path::new("/usr/share/vulkan/icd.d").join(name)).find(|path| path.exists())
}

fn has_library(file: &str) -> bool {
    let multiarch = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    [multiarch.as_str(), "/usr/lib64", "/usr/lib"].iter().any(|folder| Path::new(folder).join(file).exists())
}

/// Installs whichever of `needs` the machine lacks, and says first what it will run.
pub fn ensure(needs: &[Need]) -> Result<()> {
    let lacking: Vec<&Need> = needs.iter().filter(|need| !(need.is_met)()).collect();
    if lacking.is_empty() {
        return Ok(());
    }
    let names = lacking.iter().map(|need| need.what).collect::<Vec<_>>().join(" and ");
    let packages = |manager: usize| lacking.iter().flat_map(move |need| need.packages[manager].split(' '));
    let Some(chosen) = MANAGERS.iter().position(|manager| shell::on_path(manager.program)) else {
        let debian = packages(0).collect::<Vec<_>>().join(" ");
        bail!("this machine lacks {names}, and has no package manager that is known here; Debian calls them: {debian}");
    };
    let manager = &MANAGERS[chosen];
    let mut refresh = (!manager.refresh.is_empty()).then(|| as_root(manager.program, manager.refresh));
    let mut install = as_root(manager.program, manager.install);
    install.args(packages(chosen));

    eprintln!("This machine lacks {names}. To mend that, this will run:");
    refresh.iter().chain([&install]).for_each(|command| eprintln!("    {}", shell::spelled(command)));
    // One stale source fails the refresh, though the packages may well be there.
    if let Some(Err(error)) = refresh.as_mut().map(shell::run) {
        eprintln!("warning: {error:#}");
    }
    shell::run(&mut install)?;

    for need in lacking {
        ensure!((need.is_met)(), "the packages are installed, but the machine still lacks {}{}", need.what, hint());
    }
    Ok(())
}

fn as_root(program: &str, arguments: &[&str]) -> Command {
    let is_root = shell::read(Command::new("id").arg("-u")).is_ok_and(|user| user.trim() == "0");
    let mut command = Command::new(if is_root { program } else { "sudo" });
    command.args((!is_root).then_some(program)).args(arguments).env("DEBIAN_FRONTEND", "noninteractive");
    command
}

/// The usual reason why an installed driver is not found.
fn hint() -> String {
    let set =
        ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "WGPU_BACKEND"].into_iter().find(|n| std::env::var_os(n).is_some());
    set.map(|name| format!("; {name} is set, and may hide a driver")).unwrap_or_default()
}
