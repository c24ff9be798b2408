//! Limits, the confining folder, and what is never read.

use serde_json::json;
use subline::Scene;
use subline::import::{Cause, Limits};

use crate::builder::*;
use crate::support::*;
use crate::{gltf_materials, gltf_scenes, obj, ply, stl};

/// The file loads when the limit is `needed`, and is refused by its name when it is one less.
#[track_caller]
fn assert_needs(content: impl AsRef<[u8]>, name: &str, field: fn(&mut Limits) -> &mut u64, needed: u64) {
    let load = |value| load_with("model", &content, |options| *field(&mut options.limits) = value);
    load(needed).unwrap();
    let error = load(needed - 1).unwrap_err();
    assert!(matches!(error.cause, Cause::TooLarge { limit, .. } if limit == name), "{error}");
}

#[test]
fn each_limit_is_exact() {
    assert_needs(obj::CUBE, "file_bytes", |limits| &mut limits.file_bytes, obj::CUBE.len() as u64);
    assert_needs(obj::CUBE, "polygon_corners", |limits| &mut limits.polygon_corners, 4);
    let cloud = ply::file("ascii", "", &[ply::triangle(&["float x", "float y", "float z"], &[])]);
    let models =
        [obj::CUBE.into(), stl::binary(b"", 4, 0), stl::text("", 0..4).into(), cloud, gltf_scenes::instanced().glb()];
    for (content, count) in models.into_iter().zip([12, 4, 4, 3, 2]) {
        assert_needs(content, "triangles", |limits| &mut limits.triangles, count);
    }
    let chain = Gltf::triangle().with("nodes", json!([{"children": [1]}, {"children": [2]}, {"mesh": 0}]));
    assert_needs(chain.glb(), "node_depth", |limits| &mut limits.node_depth, 3);
    for (picture, pixels) in [(png(&[[0; 4]; 9]), 9), (gltf_materials::ktx2([0; 4]), 16)] {
        assert_needs(
            gltf_materials::textured(&picture).glb(),
            "texture_pixels",
            |limits| &mut limits.texture_pixels,
            pixels,
        );
    }
}

#[test]
fn small_file_that_decodes_to_much_is_refused() {
    let zeros = |count: u64| {
        Gltf::triangle().with("accessors/0", json!({"componentType": 5126, "type": "VEC3", "count": count}))
    };
    assert_refused("a.glb", zeros(3_000_000_000).glb(), &["limit `triangles`", "raise"]);
    let picture = gltf_materials::textured(&png(&vec![[0; 4]; 300_000]));
    let quads = "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\n".to_owned() + &"f 1 2 3 4\n".repeat(200);
    for content in [zeros(3_000_000).glb(), picture.glb(), quads.into()] {
        let error = load_with("model", content, |options| {
            (options.limits.decoded_bytes, options.bilinear_quads) = (1 << 20, true)
        });
        assert!(matches!(error.unwrap_err().cause, Cause::TooLarge { limit: "decoded_bytes", .. }));
    }
}

#[test]
fn confined_model_reads_only_inside_its_folder() {
    let (folder, file) = (Folder::new(), Gltf::triangle());
    let outside = folder.write("outside.bin", &file.binary);
    let inside = folder.write("uploads/inside.bin", &file.binary);
    let confined = options(|options| options.confine = inside.parent().map(Into::into));
    let model = |uri: &str| folder.write("uploads/deep/a.gltf", file.text(uri));
    assert_eq!(Scene::load_with(model("../inside.bin"), &confined).unwrap().triangle_count(), 1);

    let mut escapes = vec!["../../outside.bin", "%2e%2e/..\\outside.bin", outside.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, inside.with_file_name("link.bin")).unwrap();
        std::os::unix::fs::symlink(folder.0.path(), inside.with_file_name("door")).unwrap();
        escapes.extend(["../link.bin", "../door/outside.bin"]);
    }
    for uri in escapes {
        assert_eq!(Scene::load(model(uri)).unwrap().triangle_count(), 1, "{uri}");
        assert!(matches!(Scene::load_with(model(uri), &confined).unwrap_err().cause, Cause::Outside(_)), "{uri}");
    }
    // The answer does not tell whether something outside exists.
    for path in [model("../../absent.bin"), folder.write("a.obj", obj::CUBE)] {
        assert!(matches!(Scene::load_with(path, &confined).unwrap_err().cause, Cause::Outside(_)));
    }

    folder.write("private.png", png(&[[9; 4]]));
    folder.write("uploads/a.mtl", "newmtl m\nmap_Kd ../PRIVATE.png\n");
    let scene = Scene::load_with(folder.write("uploads/a.obj", format!("usemtl m\n{}", obj::CUBE)), &confined).unwrap();
    assert!(scene.pictures.is_empty());
    assert_warns(&scene, "confined");
}

#[test]
fn address_is_never_fetched() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = format!("http://{}/a.bin", server.local_addr().unwrap());
    assert_refused("a.gltf", Gltf::triangle().text(&address), &["nothing is fetched"]);
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn only_regular_files_are_read() {
    let folder = Folder::new();
    let mut others = vec![folder.write("folder/file", "").parent().unwrap().to_owned()];
    if cfg!(unix) {
        others.push(folder.0.path().join("pipe"));
        assert!(std::process::Command::new("mkfifo").arg(&others[1]).status().unwrap().success());
    }
    for other in others {
        let model = folder.write("a.gltf", Gltf::triangle().text(other.file_name().unwrap().to_str().unwrap()));
        for path in [other, model] {
            assert!(Scene::load(path).unwrap_err().to_string().contains("not a regular file"));
        }
    }
}

#[test]
fn messages_stay_plain_text() {
    let name = json!(["\u{1b}]0;title\u{7}\n\u{202e}"]);
    let warning = Gltf::triangle().with("extensionsUsed", name.clone()).load().warnings.remove(0);
    let error = load_with("a.glb", Gltf::triangle().with("extensionsRequired", name).glb(), |_| {}).unwrap_err();
    for message in [warning, error.to_string()] {
        assert!(message.contains("`\u{fffd}]0;title\u{fffd}\u{fffd}\u{fffd}`"), "{message}");
    }
}
