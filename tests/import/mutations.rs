//! Damaged files give a sound scene or an error of one line, never a panic or a hang.
//!
//! `SUBLINE_MUTATIONS` sets how many files each test tries, and `SUBLINE_SEED` which.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use subline::Scene;

use crate::builder::*;
use crate::support::*;
use crate::{gltf_geometry, gltf_materials, gltf_scenes, obj, pictures, ply, stl};

/// Numbers at the edges of types, and words that mean something to a parser.
const WORDS: &str = "0 1 2 3 -1 7 255 65536 2147483648 4294967295 4294967296 9223372036854775807 18446744073709551615 \
    1e38 -1e39 1e308 1e-320 0.5 nan inf / // \\ # \" , é v vt vn f l p s g usemtl mtllib newmtl -s -bm map_d solid endsolid \
    vertex facet element property list double uchar face edge tristrips end_header null #MRGB <UDIM> COFF nOFF 4OFF BINARY < > /> &a; { } *9";

const OBJ: &str = "mtllib a.mtl\no a\nv 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0.5\nv 0.6 0.2 0\nv 0 1 0\nvt 0 0\nvt 1 1\nvn 0 0 1\nusemtl m\n\
    s 1\nf 1/1/1 2/2/1 3/1/1\ng b\nf -1/1 -2/2 \\\n -3/1 -4/2\ns off\nf 1 2 3 4 5\nl 1 2 3\np 4\n\
    #MRGB ff102030ff405060\nnewmtl own # a\nmap_Kd t.<UDIM>.png -s 2\nusemtl own\nf 3/2/1 2/1/1 1/1/1\n";

const MTL: &str = "newmtl m\nKa 0.2\nKd 1 0.5 0\nKs 1 1 1\nNs 9\nd 0.5\nTr 0.5\nTf 1 0.5 1\nillum 4\nPr 0.5\n\
    map_Kd -s 2 2 -o 1 0 -clamp on a.png\nmap_d \"b.png\"\nbump -bm 2 C:\\x\\B.png\nmap_Pm a.png\nnewmtl n\nnorm a.png\n";

struct Mutator {
    random: TestRng,
    words: Vec<&'static str>,
}

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound.max(1))
    }

    fn word(&mut self) -> &'static str {
        let index = self.below(self.words.len());
        self.words[index]
    }

    fn bytes(&mut self, sample: &[u8]) -> Vec<u8> {
        let mut bytes = sample.to_vec();
        for _ in 0..=self.below(3) {
            let (at, from) = (self.below(bytes.len()), self.below(bytes.len()));
            let end = bytes.len().min(at + 1 + self.below(40));
            let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == b'/';
            match self.below(12) {
                _ if bytes.is_empty() => break,
                0 => bytes.truncate(at),
                1 => drop(bytes.drain(at..end)),
                2 => drop(bytes.splice(from..from, bytes[at..end].to_vec())),
                3 | 4 => bytes[at] ^= 1 << self.below(8),
                5 => bytes[at..end].iter_mut().take(4).for_each(|byte| *byte = [0, 0xff][from % 2]),
                6 => bytes[at] = b"\n\r \0"[from % 4],
                _ => {
                    let start = bytes[..at].iter().rposition(is_space).map_or(0, |space| space + 1);
                    let end = bytes[at..].iter().position(is_space).map_or(at, |length| at + length);
                    bytes.splice(start..end, self.word().bytes());
                }
            }
        }
        bytes
    }

    /// Changes one member somewhere inside, and leaves valid JSON, so that the damage reaches past the JSON parser.
    fn json(&mut self, value: &mut Value) {
        let (choice, stop) = (self.below(1 << 16), self.below(12) == 0);
        match value {
            Value::Object(members) if !members.is_empty() => {
                let key = members.keys().nth(choice % members.len()).unwrap().clone();
                if stop { drop(members.remove(&key)) } else { self.json(&mut members[&key]) }
            }
            Value::Array(items) if !items.is_empty() => match (choice % items.len(), stop) {
                (index, false) => self.json(&mut items[index]),
                (index, true) if choice < 1 << 15 => drop(items.remove(index)),
                (index, true) => items.push(items[index].clone()),
            },
            Value::String(text) => {
                *text = ["SCALAR", "VEC2", "VEC3", "VEC4", "MAT4", "CUBICSPLINE", "weights", ""][choice % 8].into()
            }
            Value::Number(_) if choice % 3 == 0 => *value = (choice % 8 + if stop { 5120 } else { 0 }).into(),
            _ => *value = self.word().parse().unwrap_or((choice % 40).into()),
        }
    }
}

/// Writes what `damaged` gives as `target`, and loads `model`.
fn survive(model: &str, target: &str, mut damaged: impl FnMut(&mut Mutator) -> Vec<u8>) {
    let setting = |name, usual: u64| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let (count, seed) = (setting("SUBLINE_MUTATIONS", 2000), setting("SUBLINE_SEED", 1));
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut mutator = Mutator { random, words: WORDS.split(' ').collect() };
    let folder = Folder::new();
    folder.write("a.png", png(&[[1, 2, 3, 4]; 3]));
    folder.write("b.png", png(&[[9, 9, 9, 255]; 2]));
    folder.write("a.mtl", MTL);
    let model = folder.write(model, OBJ);

    let mut loaded = 0;
    for case in 0..count {
        let content = damaged(&mut mutator);
        folder.write(target, &content);
        let options = options(|options| {
            options.confine = Some(folder.0.path().into());
            options.limits.decoded_bytes = 8 << 20;
            options.bilinear_quads = case % 8 == 0;
        });
        let outcome = std::panic::catch_unwind(|| match Scene::load_with(&model, &options) {
            Ok(mut scene) => {
                (0..scene.animations.len()).for_each(|clip| scene.animate(clip, 0.5).unwrap());
                assert!(scene.triangle_count() <= options.limits.triangles);
                (true, scene.warnings.concat())
            }
            Err(error) => (false, error.to_string()),
        });
        let (sound, said) = outcome.unwrap_or_else(|_| panic!("case {case} panics: {}", content.escape_ascii()));
        assert!(!said.contains(char::is_control), "case {case}: {said:?}");
        loaded += u64::from(sound);
    }
    assert!(loaded > count / 50, "the damage is so heavy that only {loaded} files were read to their end");
}

fn survive_bytes(name: &str, samples: &[Vec<u8>]) {
    survive(name, name, |mutator| {
        let sample = mutator.below(samples.len());
        mutator.bytes(&samples[sample])
    });
}

fn gltf_samples() -> Vec<Gltf> {
    let mut samples = vec![gltf_geometry::sparse(), gltf_geometry::meshopt(), gltf_geometry::draco()];
    samples.extend([gltf_scenes::two_scenes(), gltf_scenes::instanced(), gltf_scenes::animated()]);
    samples.extend([png(&[[7; 4]; 2]), gltf_materials::ktx2([7; 4])].map(|picture| gltf_materials::textured(&picture)));
    samples.push(Gltf::triangle().with("meshes/0/primitives/0/mode", 5.into()));
    samples
}

#[test]
fn damaged_obj_never_panics() {
    survive_bytes("a.obj", &[OBJ.into(), obj::CUBE.into(), utf16(OBJ, u16::to_be_bytes)]);
}

#[test]
fn damaged_mtl_never_panics() {
    survive("a.obj", "a.mtl", |mutator| mutator.bytes(MTL.as_bytes()));
}

#[test]
fn damaged_stl_never_panics() {
    let solids = stl::text("a", 0..2) + &stl::text("b", 2..4);
    survive_bytes("a.stl", &[solids.into(), stl::binary(b"solid COLOR=abcd", 4, 31), stl::binary(b"", 0, 0x8123)]);
}

#[test]
fn damaged_ply_never_panics() {
    let vertex = [
        "float x", "double y", "float z", "float nx", "float ny", "float nz", "float s", "float t", "uchar r",
        "uchar g", "uchar b",
    ];
    let face = [
        "list uchar int vertex_indices",
        "list uchar float texcoord",
        "int texnumber",
        "float r",
        "float g",
        "float b",
    ];
    let elements = [
        ("face", &face[..], vec![vec![4., 0., 1., 2., 1., 2., 0.5, 0.5, 0., 1., 1., 0.]; 2]),
        ply::triangle(&vertex, &[0., 0., 0., 0.5, 0.5, 9., 9., 9.]),
        ("tristrips", &["list int int vertex_indices"], vec![vec![5., 0., 1., 2., -1., 0.]]),
        ("edge", &["int vertex1", "int vertex2"], vec![vec![0., 2.]]),
    ];
    let files = |encoding| [&elements[..], &elements[1..2]].map(|some| ply::file(encoding, "TextureFile a.png", some));
    survive_bytes("a.ply", ply::ENCODINGS.map(files).as_flattened());
}

#[test]
fn damaged_glb_never_panics() {
    let both = |file: &Gltf| [file.glb(), file.text(&data_uri(&file.binary)).into()];
    survive_bytes("a.glb", &gltf_samples().iter().flat_map(both).collect::<Vec<_>>());
}

#[test]
fn gltf_with_wrong_members_or_data_never_panics() {
    let samples = gltf_samples();
    survive("a.glb", "a.glb", |mutator| {
        let mut file = samples[mutator.below(samples.len())].clone();
        for _ in 0..=mutator.below(3) {
            match (mutator.below(3), mutator.below(file.binary.len())) {
                (0, at) => file.binary[at] = mutator.below(256) as u8,
                _ => mutator.json(&mut file.json),
            }
        }
        file.glb()
    });
}

#[test]
fn damaged_picture_never_panics() {
    use image::ImageFormat::{Hdr, Jpeg, OpenExr, Tiff};
    // After `DX10`, the first word says BC7.
    let data: Vec<u8> = [98, 0, 0, 0].into_iter().chain(0..60).collect();
    let blocks = [b"DXT1", b"DXT5", b"ATI2", b"DX10"].map(|code| pictures::dds([5, 3], &pictures::coded(code), &data));
    let jpeg = encoded(&[[7, 80, 9, 255]; 20], Jpeg);
    let others =
        [jpeg[..jpeg.len() - 2].into(), encoded(&[[7; 4]; 2], Tiff), pictures::floats(OpenExr), pictures::floats(Hdr)];
    let samples =
        [&blocks[..], &others, &[pictures::tiff(3, &[8], &[2]), pictures::tiff(1, &[8, 8], &[2, 3])]].concat();
    survive("a.obj", "a.png", |mutator| {
        let sample = mutator.below(samples.len());
        mutator.bytes(&samples[sample])
    });
}

#[cfg(feature = "off")]
#[test]
fn damaged_off_never_panics() {
    use crate::off::{binary, file};
    let forms =
        [("OFF6 1 0", "", "1 0 0"), ("STCN4nOFF\n3\n6 1", "2 0 0 1 9 9 9 9 0.5 0.5", "3"), ("6 1 0", "1 1 1", "")];
    let mut samples = forms.map(|(header, vertex, face)| file(header, vertex, face).into_bytes()).to_vec();
    samples.push(binary());
    survive_bytes("a.off", &samples);
}

#[cfg(feature = "3mf")]
#[test]
fn damaged_3mf_never_panics() {
    use crate::three_mf::{bambu, painted, production, prusa, zip};
    let triangles =
        ["", r#"pid="3" p1="0" p2="1""#, r#"pid="4" p1="0""#, r#"pid="5""#, r#"pid="7" p1="1""#, r#"pid="8""#];
    let samples = [production(), painted(&triangles), prusa(), bambu()];
    // Mostly within a part, as the archive's checksums would stop the damage there.
    survive("a.3mf", "a.3mf", |mutator| {
        let mut parts = samples[mutator.below(samples.len())].clone();
        let index = mutator.below(parts.len());
        let part = &mut parts[index].1;
        let values: Vec<usize> = (2..part.len()).filter(|&at| part[..at].ends_with(b"=\"")).collect();
        match (mutator.below(4), values.get(mutator.below(values.len()))) {
            (0, _) => return mutator.bytes(&zip(&parts)),
            (1, _) | (_, None) => *part = mutator.bytes(part),
            (_, Some(&start)) => {
                let length = part[start..].iter().position(|byte| b"\" ".contains(byte)).unwrap();
                part.splice(start..start + length, mutator.word().bytes());
            }
        }
        zip(&parts)
    });
}

#[cfg(feature = "fbx")]
#[test]
fn damaged_fbx_never_panics() {
    let files =
        [crate::fbx::animated(), crate::fbx::textured("a.png", None), crate::fbx::textured("", Some(png(&[[7; 4]])))];
    survive_bytes("a.fbx", files.map(|file| [file.text(), file.binary()]).as_flattened());
}
