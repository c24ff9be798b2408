//! Every option, once. The command's flags and help, and the names that [`Options`](super::Options) takes, follow.
//!
//! An entry keeps its value in [`Values`]. One that sets a field of the settings needs no more.

use std::ffi::OsStr;
use std::path::Path;
use std::sync::LazyLock;

use super::compound;
use super::parse::{self, Parsed, amount, point, text, whole, within};
use super::spec::Task::{Bake, Batch, Info, Remap, Render, View};
use super::spec::Trait::{Excludes, Input, Lighting, Needs, OfModel, Reading};
use super::spec::{Spec, Task, choice, path, raw, switch, value};
use super::values::Values;
use crate::media::Matrix;
use crate::remap::AddressMap;
use crate::{
    Axis, Edges, Filtering, Fit, LightRate, Material, Overflow, Samples, Settings, Shading, Shadows, Show, ToneMap,
};

const SAMPLES: &[(&str, Samples)] =
    &[("1", Samples::X1), ("16", Samples::X16), ("32", Samples::X32), ("64", Samples::X64), ("256", Samples::X256)];
const GRIDS: &[(&str, Samples)] =
    &[("4x4", Samples::Grid4x4), ("8x4", Samples::Grid8x4), ("16x16", Samples::Grid16x16)];
const OVERFLOWS: &[(&str, Overflow)] = &[("merge", Overflow::Merge), ("drop", Overflow::Drop)];
const FILTERS: &[(&str, Filtering)] = &[("sharp", Filtering::Sharp), ("trilinear", Filtering::Trilinear)];
const EDGES: &[(&str, Edges)] = &[("off", Edges::Off), ("sharp", Edges::Sharp), ("all", Edges::All)];
const DEBUG_VIEWS: &[(&str, Show)] =
    &[("fragments", Show::Fragments), ("slots", Show::Slots), ("overflow", Show::Overflow), ("level", Show::Level)];
const SHADINGS: &[(&str, Shading)] = &[
    ("polar", Shading::Polar),
    ("polar-fast", Shading::PolarFast),
    ("planar", Shading::Planar),
    ("vector", Shading::Vector),
    ("unlit", Shading::Unlit),
];
const TONE_MAPS: &[(&str, ToneMap)] = &[("neutral", ToneMap::Neutral), ("none", ToneMap::Clip)];
const SHADOWS: &[(&str, Shadows)] = &[("fine", Shadows::Fine), ("coarse", Shadows::Coarse), ("off", Shadows::Off)];
const SWITCHES: &[(&str, bool)] = &[("on", true), ("off", false)];
const LIGHT_RATES: &[(&str, LightRate)] = &[("1", LightRate::One), ("2", LightRate::Two), ("4", LightRate::Four)];
const VERTEX_COLORS: &[(&str, bool)] = &[("fallback", false), ("multiply", true)];
const QUADS: &[(&str, bool)] = &[("triangles", false), ("bilinear", true)];
const FRAMINGS: &[(&str, bool)] = &[("visible", false), ("all", true)];
const FITS: &[(&str, Fit)] = &[("stretch", Fit::Stretch), ("fit", Fit::Fit), ("fill", Fit::Fill)];
const MATRICES: &[(&str, Matrix)] = &[("bt601", Matrix::Bt601), ("bt709", Matrix::Bt709)];
const BITS: &[(&str, bool)] = &[("8", false), ("16", true)];

const LOADING: &[Task] = &[Render, View, Bake, Batch, Info];
const DRAWING: &[Task] = &[Render, View, Bake, Batch, Remap];

static TABLE: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let groups = [
        ("Output", output()),
        ("Live surfaces", live_surfaces()),
        ("Picture", picture()),
        ("Light", light()),
        ("Camera", camera().into_iter().map(|spec| spec.with(OfModel)).collect()),
        ("Model", model()),
        ("Textures", textures().into_iter().map(|spec| spec.with(OfModel).only(DRAWING)).collect()),
        ("Time", time()),
        ("Running", running().into_iter().map(|spec| Spec { changes_pictures: false, ..spec }).collect()),
    ];
    groups.into_iter().flat_map(|(heading, specs)| specs.into_iter().map(move |s| Spec { heading, ..s })).collect()
});

impl Task {
    /// The options that it takes, in the order of its help.
    pub fn options(self) -> impl Iterator<Item = &'static Spec> {
        TABLE.iter().filter(move |spec| spec.tasks.contains(&self))
    }
}

fn output() -> Vec<Spec> {
    vec![
        choice("bits", "BITS", BITS, |o, v| o.save.sixteen_bits = v)
            .help("Bits a channel in a PNG [default: 8]")
            .only(&[Render, Remap, Batch]),
        value("quality", "N", whole(1..=100), |o, v| o.save.jpeg_quality = v)
            .help("The quality of a JPEG, from 1 to 100")
            .only(&[Render, Remap, Batch]),
        switch("audio", |o| o.audio = true)
            .help("Carry over the sound of the first --texture that has any")
            .only(&[Render, Remap])
            .with(Needs("texture")),
    ]
}

fn live_surfaces() -> Vec<Spec> {
    let specs = [
        value("color", "MATERIAL=#RRGGBB", compound::live_color, |o, v| o.paint.colors.push(v))
            .help("Give a live material another base colour")
            .repeated(),
        value("table", "MATERIAL=COLOURS", compound::table, |o, v| o.paint.tables.push(v))
            .help("Have a source's grey level pick from colours: '#000000,#ff0000,...', or a picture's middle row")
            .repeated(),
        value("outline", "MATERIAL=#RRGGBB[,WIDTH]", compound::outline, |o, v| o.paint.outlines.push(v))
            .help("Draw a line around a live surface [default width: 2]")
            .repeated(),
        value("max-bytes", "N", whole(0..=u64::MAX), |o, v| o.map_bytes = v)
            .help(format!("Refuse a map that unpacks to more than this [default: {}]", AddressMap::MAX_BYTES)),
    ];
    specs.into_iter().map(|spec| spec.only(&[Remap])).collect()
}

fn picture() -> Vec<Spec> {
    vec![
        value("size", "WxH", parse::size, |o, v| o.size = v).help("Width and height in pixels [default: 1920x1080]"),
        value("region", "X,Y,W,H", parse::region, |o, v| o.region = Some(v))
            .help("Draw only this part of the picture")
            .only(&[Render, Bake, Batch]),
        raw("background", "COLOR|FILE", background).help(
            "'#rrggbb', `transparent`, `environment` for the surroundings, or a picture [default: a neutral grey]",
        ),
        value("background-blur", "ROUGHNESS", within(0.0..=1.0), |o, v| o.settings.background_blur = v as f32)
            .help("Blur `--background environment` as a mirror of this roughness would, from 0 to 1 [default: 0]"),
        choice("samples", "N", SAMPLES, |o, v| o.settings.samples = v)
            .help("Coverage samples in a pixel [default: 32; 16 in `view`]"),
        choice("grid", "GRID", GRIDS, |o, v| o.settings.samples = v)
            .help("A plain grid of samples instead")
            .with(Excludes("samples")),
        value("slots", "N", whole(2..=16), |o, v| o.settings.slots = v)
            .help("Slots of mask and colour in a pixel, from 2 to 16 [default: 4]"),
        choice("overflow", "RULE", OVERFLOWS, |o, v| o.settings.overflow = v)
            .help("What happens when a pixel's slots run out [default: merge]"),
        choice("filter", "MODE", FILTERS, |o, v| o.settings.filter = v).help(
            "How texture and light are averaged over a pixel; `trilinear` is softer and quicker [default: sharp]",
        ),
        value("anisotropy", "N", whole(1..=8), |o, v| o.settings.anisotropy = v)
            .help("How stretched a texture's footprint may be before it is blurred, from 1 to 8 [default: 8]"),
        choice("edges", "WHICH", EDGES, |o, v| o.settings.edges = v)
            .help("Draw creases, borders and outlines as lines, or all edges of the file's polygons [default: off]"),
        value("edge-color", "#RRGGBB", parse::color, |o, v| o.settings.edge_color = v)
            .help("The colour of those lines [default: #000000]"),
        value("line-width", "PIXELS", within(0.01..=1024.0), |o, v| o.settings.line_width = v as f32)
            .help("The width of lines and edges [default: 1.5]"),
        value("point-size", "PIXELS", within(0.01..=1024.0), |o, v| o.settings.point_size = v as f32)
            .help("The size of points [default: 3]"),
        value("matte", "NODE", text, |o, v| (o.matte, o.settings.show) = (Some(v), Show::Matte(0)))
            .help("Show, in white on black, how much of each pixel is this node (a name or index) or one below it")
            .with(OfModel)
            .with(Excludes("debug"))
            .with(Excludes("background")),
        choice("debug", "VIEW", DEBUG_VIEWS, |o, v| o.settings.show = v)
            .help("Show the pipeline's work in place of the scene"),
    ]
}

/// What is no colour and has an ending, as in `sky.jpg`, is a file.
fn background(values: &mut Values, text: &OsStr) -> Parsed<()> {
    let (usual, shows_environment) = (Settings::default().background, text == "environment");
    let (color, file) = match parse::background(&text.to_string_lossy()) {
        Ok(color) => (color, None),
        Err(_) if shows_environment => (usual, None),
        Err(_) if Path::new(text).extension().is_some() => (usual, Some(text.into())),
        Err(expected) => return Err(expected + ", `environment` or a picture's file"),
    };
    (values.settings.background, values.settings.shows_environment) = (color, shows_environment);
    values.model.background = file;
    Ok(())
}

const LIGHT_HELP: &str = "\
Add a light, such as `point:at=1,2,3` [default: the file's lights, else a studio rig]

SPEC is a kind, and settings with colons between them:
  directional:direction=X,Y,Z
  point:at=X,Y,Z
  spot:at=X,Y,Z            with target=X,Y,Z or direction=X,Y,Z, and cone=INNER,OUTER or exponent=N
Each takes intensity=N, color=#rrggbb and shadows=off; a point or spot takes range=DISTANCE.
size=N makes its shadows soft: degrees across for a directional light, else a diameter.";

fn light() -> Vec<Spec> {
    let specs = [
        choice("shading", "MODE", SHADINGS, |o, v| o.settings.shading = v)
            .help("How the cosines of lighting are found [default: polar]"),
        value("light", "SPEC", str::parse, |o, v| o.model.lights.push(v)).help(LIGHT_HELP).repeated().with(OfModel),
        value("ambient", "K", amount, |o, v| o.settings.ambient = v)
            .help("The strength of the surrounding light; 0 is none [default: 1]"),
        path("environment", "FILE", |o, v| o.model.environment = Some(v))
            .help("A panorama (.hdr or .exr) as the surrounding light [default: a studio]")
            .with(Input),
        value("environment-turn", "DEGREES", parse::number, |o, v| o.settings.environment_turn = (v % 360.0) as f32)
            .help("Turn the panorama or the studio about the up axis [default: 0]")
            .signed(),
        choice("ao", "SWITCH", SWITCHES, |o, v| o.settings.occlusion = v)
            .help("Ambient occlusion: what lies near a point blocks the surrounding light [default: on]"),
        value("ao-radius", "DISTANCE", parse::positive, |o, v| o.settings.occlusion_radius = Some(v))
            .help("How near, in the file's units [default: by the model's size]"),
        value("exposure", "auto|K", parse::exposure, |o, v| o.settings.exposure = v)
            .help("A factor on all light [default: auto]"),
        choice("tone-map", "MAP", TONE_MAPS, |o, v| o.settings.tone_map = v)
            .help("What becomes of light brighter than white; `none` clips it, or keeps it in EXR [default: neutral]"),
        choice("shadows", "MASK", SHADOWS, |o, v| o.settings.shadows = v)
            .help("Cast shadows; `coarse` takes one sample for four [default: off, but on in the built-in scene]")
            .implying("fine"),
        value("softness", "DEGREES", within(0.0..=90.0), |o, v| o.settings.softness = v as f32).help(
            "How wide the lights without a size= look, for soft shadows [default: 0; the studio's is 24 with --ground]",
        ),
        switch("ground", |o| o.model.ground = true)
            .help("Add a floor that shows only the model's shadow, and turn shadows on"),
        choice("light-rate", "N", LIGHT_RATES, |o, v| o.settings.light_rate = v)
            .help("Pixels that share one evaluation of each light [default: 1]"),
    ];
    specs.into_iter().map(|spec| spec.with(Lighting)).collect()
}

fn camera() -> Vec<Spec> {
    vec![
        value("camera", "auto|INDEX|NAME", text, |o, v| o.viewpoint.camera = Some(v))
            .help("One of the file's cameras, or `auto` to fit the model [default: the file's first, else auto]"),
        ["camera", "eye", "target", "azimuth", "elevation", "fov", "ortho", "ortho-height"].into_iter().fold(
            raw("camera-from", "FILE", compound::camera_from)
                .help("A camera as --camera-json writes it. It also gives the size, unless --size does")
                .with(Input),
            |spec, other| spec.with(Excludes(other)),
        ),
        value("eye", "X,Y,Z", point, |o, v| o.viewpoint.eye = Some(v))
            .help("Where the camera is, in the file's coordinates")
            .signed()
            .with(Excludes("azimuth"))
            .with(Excludes("elevation")),
        value("target", "X,Y,Z", point, |o, v| o.viewpoint.target = Some(v))
            .help("The point in the middle of the picture [default: the model's middle]")
            .signed(),
        value("azimuth", "DEGREES", parse::number, |o, v| o.viewpoint.azimuth = Some(v))
            .help("Fit the model from this angle about the up axis; 0 is its front [default: 35]")
            .signed(),
        value("elevation", "DEGREES", within(-90.0..=90.0), |o, v| o.viewpoint.elevation = Some(v))
            .help("Fit the model from this angle above the horizon [default: 20]")
            .signed(),
        value("fov", "DEGREES", within(0.001..=179.0), |o, v| o.viewpoint.fov = Some(v))
            .help("The vertical field of view [default: 30 when fitting, 40 with --eye]")
            .with(Excludes("ortho"))
            .with(Excludes("ortho-height")),
        switch("ortho", |o| o.viewpoint.ortho = true).help("An orthographic camera that fits the model"),
        value("ortho-height", "UNITS", parse::positive, |o, v| o.viewpoint.ortho_height = Some(v))
            .help("An orthographic camera whose picture is this high, in the file's units"),
        choice("framing", "WHAT", FRAMINGS, |o, v| o.model.frames_all = v)
            .help("`all` also frames distant specks and what is almost clear [default: visible]"),
        value("zoom", "K", within(0.001..=1e6), |o, v| o.viewpoint.zoom = Some(v))
            .help("Magnify the picture; below 1, show more around it [default: 1]"),
    ]
}

fn model() -> Vec<Spec> {
    let keys = Material::KEYS.join(", ");
    vec![
        choice("up", "AXIS", Axis::NAMED, |o, v| o.model.up = Some(v))
            .help("Which way is up [default: +z for STL and 3MF, else +y]")
            .signed(),
        value("set", "MATERIAL.KEY=VALUE", compound::change, |o, v| o.model.changes.push(v))
            .help(format!("Change a material, given by name or index, or `*` for all\n\nKeys: {keys}"))
            .repeated()
            .with(OfModel),
        value("scene", "INDEX", whole(0..=usize::MAX), |o, v| o.model.import.scene = Some(v))
            .help("Which of a glTF file's scenes to take [default: the one that the file names]")
            .only(LOADING)
            .with(Reading)
            .with(OfModel),
        value("variant", "NAME", text, |o, v| o.model.import.variant = Some(v))
            .help("One of a glTF file's sets of materials, by name or index; `subline info` lists them")
            .only(LOADING)
            .with(Reading)
            .with(OfModel),
        choice("quads", "AS", QUADS, |o, v| o.model.import.bilinear_quads = v)
            .help("How the quads of an OBJ, OFF or PLY file are drawn [default: triangles]")
            .only(LOADING)
            .with(Reading),
        choice("vertex-colors", "USE", VERTEX_COLORS, |o, v| o.model.import.multiply_vertex_colors = v)
            .help("In OBJ, PLY and FBX, whether they stand in for a colour texture or multiply it [default: fallback]")
            .only(LOADING)
            .with(Reading),
        path("confine", "DIR", |o, v| o.model.import.confine = Some(v))
            .help("Read nothing of the model's from outside this folder, links included")
            .only(LOADING)
            .with(Reading),
        value("limit", "NAME=N", compound::limit, |o, (index, count)| *o.limits()[index].1 = count)
            .help(format!("Change a limit: {}", compound::limit_names().join(", ")))
            .only(LOADING)
            .repeated(),
    ]
}

fn textures() -> Vec<Spec> {
    vec![
        value("texture", "MATERIAL=SOURCE", parse::pair, |o, v| o.model.textures.push(v))
            .help("Put a picture, a numbered sequence or a video on a material; `-` is Y4M on standard input")
            .repeated(),
        choice("fit", "FIT", FITS, |o, v| o.model.fit = v)
            .help("What happens when a source and its surface differ in shape [default: stretch]")
            .with(Needs("texture")),
        choice("matrix", "MATRIX", MATRICES, |o, v| o.model.matrix = Some(v))
            .help("The colour matrix of a video, in place of the one that it states or its size suggests")
            .with(Needs("texture")),
    ]
}

fn time() -> Vec<Spec> {
    vec![
        value("time", "S", within(0.0..=1e9), |o, v| o.model.time = Some(v))
            .help("The moment of the animation and of video textures, in seconds; for a film, its start")
            .with(OfModel),
        value("animation", "NAME|all", text, |o, v| o.model.animations.push(v))
            .help("The clip to pose or play, by name or index. Several play together [default: the first]")
            .repeated()
            .with(OfModel),
        value("turntable", "FRAMES", whole(1..=u64::MAX), |o, v| o.turntable = Some(v))
            .help("Go once round the model in this many frames. It plays only a clip that --animation names")
            .only(&[Render]),
        value("fps", "N", within(0.01..=1000.0), |o, v| o.fps = Some(v))
            .help("Frames a second [default: a video texture's own, else 30]")
            .only(&[Render, Remap]),
        value("frames", "A..B", parse::frames, |o, v| o.frames = v)
            .help("Only the frames from A up to but without B, counted from 0 [default: all]")
            .only(&[Render, Remap]),
    ]
}

fn running() -> Vec<Spec> {
    vec![
        value("adapter", "NAME", text, |o, v| o.device.adapter = Some(v))
            .help("Use the adapter whose name contains this; see `subline adapters`")
            .only(DRAWING),
        value("device-memory", "MB", parse::positive, |o, v| o.device.memory = Some((v * 1e6) as u64))
            .help("Keep a frame's working memory within this, by drawing in smaller bands. The picture stays the same"),
    ]
}
