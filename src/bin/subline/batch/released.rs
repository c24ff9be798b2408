//! The stamps that Subline 0.1.0 wrote, so that its folders are taken up. Nothing here may change.
//!
//! It hashed the `Debug` text of its own structs of options. That text is made here from the options as they were
//! given, with none of the library's types, which may grow.

use std::ffi::OsStr;

use subline::Material;
use subline::stage::Options;

/// The options of `batch` in that release.
const KNOWN: &str = "size region background samples grid slots overflow anisotropy line-width point-size matte debug \
    shading light ambient environment exposure tone-map shadows ground light-rate camera eye target azimuth elevation \
    fov ortho ortho-height zoom up set scene quads confine limit texture fit matrix time animation bits quality";
const LIMITS: [&str; 7] =
    ["file_bytes", "decoded_bytes", "triangles", "polygon_corners", "node_depth", "texture_pixels", "output_pixels"];

/// How a value was shown, or `None` if that release would not have taken it.
type Shown = fn(&str) -> Option<String>;

/// The text that was hashed, or `None` if the options ask for something that the release did not have.
pub fn text(options: &Options, views: u64, format: &str) -> Option<String> {
    if options.clone().retain(|spec| KNOWN.split(' ').any(|name| name == spec.name)) != options {
        return None;
    }
    let all = |name: &str, shown: Shown| -> Option<Vec<String>> {
        options.given().filter(|(spec, _)| spec.name == name).map(|(_, value)| shown(value.to_str()?)).collect()
    };
    let list = |name, shown| Some(format!("[{}]", all(name, shown)?.join(", ")));
    let fields = |fields: &[(&str, Shown)]| {
        let field = |&(name, shown): &(&str, Shown)| {
            let value = all(name, shown)?.pop().map_or_else(|| "None".into(), |value| format!("Some({value})"));
            Some(format!("{}: {value}", name.replace('-', "_")))
        };
        Some(fields.iter().map(field).collect::<Option<Vec<_>>>()?.join(", "))
    };
    let path = |name| format!("{name}: {:?}", options.get(name));
    let switch = |name| format!("{name}: {}", options.get(name) == Some(OsStr::new("true")));

    let look = [
        fields(&[("background", background), ("samples", |n| Some(format!("X{n}")))])?,
        fields(&[("grid", |grid| Some(format!("Grid{grid}"))), ("slots", whole), ("overflow", variant)])?,
        fields(&[("anisotropy", whole), ("line-width", double), ("point-size", double), ("matte", quoted)])?,
        fields(&[("debug", variant), ("shading", variant)])?,
        format!("lights: {}", list("light", light)?),
        fields(&[("ambient", single)])?,
        path("environment"),
        fields(&[("exposure", |k| Some(single(k).map_or("Auto".into(), |k| format!("Fixed({k})"))))])?,
        fields(&[("tone-map", |map| variant(&map.replace("none", "clip"))), ("shadows", variant)])?,
        switch("ground"),
        fields(&[("light-rate", |n| variant(&n.replace('1', "one").replace('2', "two").replace('4', "four")))])?,
    ];
    let camera = [
        fields(&[("camera", quoted), ("eye", point), ("target", point), ("azimuth", double), ("elevation", double)])?,
        fields(&[("fov", double)])?,
        switch("ortho"),
        fields(&[("ortho-height", double), ("zoom", double)])?,
    ];
    Some(format!(
        "Options {{ {}, look: LookArgs {{ {} }}, camera: CameraArgs {{ {} }}, model: ModelArgs {{ {}, settings: {}, \
         reading: ReadingArgs {{ {}, {}, limits: {} }} }}, textures: TextureArgs {{ sources: {}, {} }}, {}, \
         device: DeviceArgs {{ adapter: None, stats: false, quiet: false }} }} EncodingArgs {{ {} }} {views} {format}",
        fields(&[
            ("size", |size| Some(format!("{:?}", numbers::<u32>(&size.replace(['x', 'X'], ","))?))),
            ("region", region)
        ])?,
        look.join(", "),
        camera.join(", "),
        fields(&[("up", |axis| variant(&axis.replace('-', "minus-").replace('+', "plus-")))])?,
        list("set", setting)?,
        fields(&[("scene", whole), ("quads", |quads| Some((quads == "bilinear").to_string()))])?,
        path("confine"),
        list("limit", limit)?,
        list("texture", |pair| Some(format!("{:?}", pair.split_once('=')?)))?,
        fields(&[("fit", variant), ("matrix", variant)])?,
        fields(&[("time", double), ("animation", quoted)])?,
        fields(&[("bits", whole), ("quality", whole)])?,
    ))
}

fn numbers<T: std::str::FromStr>(text: &str) -> Option<Vec<T>> {
    text.split(',').map(|number| number.trim().parse().ok()).collect()
}

fn whole(text: &str) -> Option<String> {
    Some(text.parse::<u64>().ok()?.to_string())
}

fn single(text: &str) -> Option<String> {
    Some(format!("{:?}", text.trim().parse::<f32>().ok()?))
}

fn double(text: &str) -> Option<String> {
    Some(format!("{:?}", text.trim().parse::<f64>().ok()?))
}

fn quoted(text: &str) -> Option<String> {
    Some(format!("{text:?}"))
}

/// `polar-fast` as `PolarFast`.
fn variant(text: &str) -> Option<String> {
    text.split('-').map(|word| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest)).collect()
}

fn point(text: &str) -> Option<String> {
    let [x, y, z] = numbers::<f64>(text)?[..] else { return None };
    Some(format!("DVec3({x:?}, {y:?}, {z:?})"))
}

fn region(text: &str) -> Option<String> {
    let [x, y, width, height] = numbers::<u32>(text)?[..] else { return None };
    Some(format!("Region {{ origin: [{x}, {y}], size: [{width}, {height}] }}"))
}

fn color(text: &str) -> Option<String> {
    let mut material = Material::default();
    material.set("emissive", text).ok().map(|()| format!("{:?}", material.emissive))
}

fn background(text: &str) -> Option<String> {
    Some(if text == "transparent" { "Background(None)".into() } else { format!("Background(Some({}))", color(text)?) })
}

fn setting(text: &str) -> Option<String> {
    let (left, value) = text.rsplit_once('=')?;
    let (material, key) = left.rsplit_once('.')?;
    Some(format!("Setting {{ material: {material:?}, key: {key:?}, value: {value:?} }}"))
}

fn limit(text: &str) -> Option<String> {
    let (name, count) = text.split_once('=')?;
    let count = whole(&count.replace('K', "000").replace('M', "000000").replace('G', "000000000"))?;
    Some(format!("({}, {count})", LIMITS.iter().position(|known| *known == name.replace('-', "_"))?))
}

fn light(text: &str) -> Option<String> {
    let (kind, settings) = text.split_once(':')?;
    let mut kind = if kind == "spot" { "Spot(20.0, 30.0)".into() } else { variant(kind)? };
    let (mut at, mut tint, mut intensity) = (point("0,0,0")?, color("1")?, single("1")?);
    let (mut range, mut shadows, mut aim) = ("None".into(), true, "Model".into());
    for setting in settings.split(':') {
        match setting.split_once('=')? {
            ("at", value) => at = point(value)?,
            ("target", value) => aim = format!("At({})", point(value)?),
            ("direction", value) => aim = format!("Along({})", point(value)?),
            ("intensity", value) => intensity = single(value)?,
            ("color", value) => tint = color(value)?,
            ("range", value) => range = format!("Some({:?})", value.trim().parse::<f64>().ok()? as f32),
            ("exponent", value) => kind = format!("SpotExponent({})", single(value)?),
            ("cone", value) => {
                kind = format!("Spot({})", value.split(',').map(single).collect::<Option<Vec<_>>>()?.join(", "))
            }
            ("shadows", value) => shadows = value == "on",
            _ => return None,
        }
    }
    Some(format!(
        "LightSpec {{ light: Light {{ name: \"\", node: None, kind: {kind}, position: {at}, \
         direction: DVec3(0.0, 0.0, -1.0), color: {tint}, intensity: {intensity}, range: {range}, \
         shadows: {shadows} }}, aim: {aim} }}"
    ))
}
