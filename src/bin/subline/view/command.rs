//! The `render` command for what the viewer shows.

use anyhow::Result;
use subline::stage::{Options, Task, Viewpoint};
use subline::{Settings, Show};

use super::switches;

/// The options that draw this view: those that the viewer was started with, but for what has changed since.
pub fn options(
    started: &Options,
    size: [u32; 2],
    settings: &Settings,
    camera: &Viewpoint,
    time: Option<f64>,
) -> Result<Options> {
    let mut options = Options::new(Task::Render);
    for (spec, value) in started.given() {
        let is_stale = spec.name == "matte" && !matches!(settings.show, Show::Matte(_));
        if !is_stale && spec.heading != "Camera" && spec.name != "time" && !switches::OPTIONS.contains(&spec.name) {
            options.set(spec.name, value)?;
        }
    }
    if let Some(file) = started.get("camera-from").filter(|_| camera.camera_from.is_some()) {
        options.set("camera-from", file)?;
    }
    let mut live = vec![("size", format!("{}x{}", size[0], size[1]))];
    live.extend(switches::named(settings));
    live.extend(camera.camera.clone().map(|name| ("camera", name)));
    for (name, point) in [("eye", camera.eye), ("target", camera.target)] {
        live.extend(point.map(|point| (name, format!("{},{},{}", point.x, point.y, point.z))));
    }
    for (name, number) in
        [("fov", camera.fov), ("ortho-height", camera.ortho_height), ("zoom", camera.zoom), ("time", time)]
    {
        live.extend(number.map(|number| (name, number.to_string())));
    }
    live.push(("ortho", camera.ortho.to_string()));
    live.into_iter().try_for_each(|(name, value)| options.set(name, value).map(drop))?;
    options.prune();
    Ok(options)
}

/// The command with those options, for a POSIX shell.
pub fn line(model: Option<&str>, options: &Options) -> String {
    let model = model.map(|path| quoted(&if path.starts_with('-') { format!("./{path}") } else { path.into() }));
    let flags = options.given().map(|(spec, value)| match spec.value {
        Some(_) => format!("--{}={}", spec.name, quoted(&value.to_string_lossy())),
        None => format!("--{}", spec.name),
    });
    format!("subline render {} -o view.png", model.into_iter().chain(flags).collect::<Vec<_>>().join(" "))
}

fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|letter| letter.is_alphanumeric() || "+-_.,/:=%@".contains(letter));
    if is_plain && !word.is_empty() { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(flags: &[(&str, &str)]) -> Options {
        let mut options = Options::new(Task::View);
        flags.iter().try_for_each(|(name, value)| options.set(name, value).map(drop)).unwrap();
        options
    }

    #[test]
    fn the_command_keeps_what_was_typed_and_replaces_what_has_changed() {
        let started = started(&[("samples", "1"), ("set", "*.roughness=0.3"), ("azimuth", "-20")]);
        let (mut settings, mut camera) = (Settings::default(), Viewpoint::default());
        (settings.samples, camera.camera) = (subline::Samples::X32, Some("1".into()));
        assert_eq!(
            line(Some("it's.glb"), &options(&started, [30, 20], &settings, &camera, Some(0.5)).unwrap()),
            "subline render 'it'\\''s.glb' --set='*.roughness=0.3' --size=30x20 --samples=32 --slots=4 \
             --overflow=merge --shading=polar --shadows=off --ao=off --camera=1 --time=0.5 -o view.png"
        );
    }

    #[test]
    fn no_key_leads_to_a_command_that_is_refused() {
        let started = started(&[("ground", "true"), ("ambient", "2"), ("grid", "4x4"), ("light-rate", "2")]);
        let mut settings = Settings::default();
        // Every combination of 5 shadings, 3 kinds of shadow and 5 views.
        for press in 1..=75 {
            let keys = [("a", 1), ("l", 1), ("s", 5), ("d", 15)].into_iter().filter(|(_, every)| press % every == 0);
            keys.for_each(|(key, _)| assert!(switches::step(&mut settings, key, false)));
            let options = options(&started, [8, 8], &settings, &Viewpoint::default(), None).unwrap();
            options.check().unwrap_or_else(|error| panic!("{}: {error}", line(None, &options)));
            assert_eq!((options.settings().samples, options.settings().show), (settings.samples, settings.show));
        }
    }
}
