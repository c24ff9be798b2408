//! Software Vulkan drivers to test on. Those that the system lacks are unpacked under `target/`, and the system's
//! own driver and package sources stay as they are.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{setup, shell};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Driver {
    /// The system's own lavapipe.
    Lavapipe,
    /// Lavapipe of Mesa 25, from Debian or its backports.
    Mesa25,
    /// SwiftShader, from Debian's Chromium.
    Swiftshader,
}

impl Driver {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Fetches the driver if need be, and returns the environment in which it is the only one.
    pub fn environment(self) -> Result<[(&'static str, PathBuf); 3]> {
        // The others need its libraries, and the Vulkan loader that comes with it.
        setup::ensure(&[setup::LAVAPIPE])?;
        let manifest = match self {
            Self::Lavapipe => setup::driver_manifest("lvp").context("the system has no lavapipe")?,
            Self::Mesa25 => self.fetched("mesa-vulkan-drivers", "25.", "libvulkan_lvp.so")?,
            Self::Swiftshader => self.fetched("chromium-common", "", "libvk_swiftshader.so")?,
        };
        Ok([("VK_DRIVER_FILES", manifest.clone()), ("VK_ICD_FILENAMES", manifest), ("WGPU_BACKEND", "vulkan".into())])
    }

    /// The folder of this driver's OSMesa, or none for the system's.
    pub fn osmesa(self) -> Result<Option<PathBuf>> {
        ensure!(self != Self::Swiftshader, "SwiftShader has no OpenGL");
        if self == Self::Lavapipe {
            return Ok(None);
        }
        let library = self.library("libosmesa6", "25.", "libOSMesa.so.8")?;
        Ok(library.parent().map(PathBuf::from))
    }

    /// The Vulkan manifest of such a library.
    fn fetched(self, package: &str, version: &str, library: &str) -> Result<PathBuf> {
        let kept = self.library(package, version, library)?;
        let manifest = kept.with_file_name("icd.json");
        // Mesa's own manifest gives the library no folder, and would load the system's.
        let text = serde_json::json!({ "file_format_version": "1.0.0", "ICD": { "library_path": kept, "api_version": "1.3.0" } });
        fs::write(&manifest, text.to_string())?;
        Ok(manifest)
    }

    /// The file `library`, out of the newest `package` whose version starts with `version`.
    fn library(self, package: &str, version: &str, library: &str) -> Result<PathBuf> {
        let folder = shell::target().join("drivers").join(self.name());
        let kept = folder.join(library);
        if !kept.exists() {
            ensure!(
                shell::on_path("apt-get"),
                "{} comes from Debian's packages, and this machine has no apt",
                self.name()
            );
            fs::create_dir_all(&folder)?;
            let work = tempfile::tempdir_in(&folder)?;
            let archive = download(work.path(), package, version)?;
            shell::run(Command::new("dpkg-deb").arg("--extract").arg(archive).arg(work.path()))?;
            // The file itself may have more of its version in its name.
            let found = shell::find(&work.path().join("usr"), &|name| name.starts_with(library));
            fs::rename(found.with_context(|| format!("{package} holds no {library}"))?, &kept)?;
        }
        Ok(kept)
    }
}

/// Downloads a package into `work`, with package lists of its own there.
fn download(work: &Path, package: &str, version: &str) -> Result<PathBuf> {
    fs::create_dir_all(work.join("lists/partial"))?;
    fs::write(work.join("sources.list"), sources()?)?;
    let apt = |program: &str| {
        let mut apt = Command::new(program);
        let own = [
            ("Etc::SourceList", "sources.list"),
            ("Etc::SourceParts", "none"),
            ("State::Lists", "lists"),
            ("Cache", ""),
        ];
        apt.current_dir(work).arg("-q").arg("-c").arg(work.join("apt.conf"));
        apt.args(own.map(|(key, name)| format!("-oDir::{key}={}", work.join(name).display())));
        apt
    };
    // The system's hooks tend the system's lists, and apt's own user cannot write here.
    let settings =
        "#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\nAPT::Sandbox::User \"root\";\n";
    fs::write(work.join("apt.conf"), settings)?;
    fs::create_dir(work.join("none"))?;
    shell::run(apt("apt-get").arg("update"))?;
    let offers = shell::read(apt("apt-cache").args(["madison", package]))?;
    let chosen =
        offers.lines().filter_map(|line| line.split('|').nth(1)).map(str::trim).find(|of| of.starts_with(version));
    let chosen =
        chosen.with_context(|| format!("this Debian release and its backports have no {package} {version}*"))?;
    shell::run(apt("apt-get").arg("download").arg(format!("{package}={chosen}")))?;
    shell::find(work, &|name| name.ends_with(".deb")).context("apt downloaded no package")
}

/// The machine's Debian release and its backports, from the mirror that the machine uses.
fn sources() -> Result<String> {
    let system = fs::read_to_string("/etc/os-release")?;
    let release = system.lines().find_map(|line| line.strip_prefix("VERSION_CODENAME=")).unwrap_or_default();
    ensure!(system.lines().any(|line| line == "ID=debian"), "other drivers are fetched on Debian only");
    let format = "$(RELEASE) $(COMPONENT) $(REPO_URI)";
    let listed = shell::read(Command::new("apt-get").args(["indextargets", "--no-release-info", "--format", format]))?;
    let start = format!("{release} main ");
    let mirrors = listed.lines().filter_map(|line| line.strip_prefix(&start));
    // Other vendors name their sources after the release too.
    let mirror = mirrors.min_by_key(|mirror| !mirror.contains("debian"));
    let mirror = mirror.with_context(|| format!("apt has no source for Debian {release}"))?;
    Ok(format!(
        "deb [target=Packages] {mirror} {release} main\ndeb [target=Packages] {mirror} {release}-backports main\n"
    ))
}
