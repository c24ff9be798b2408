//! The `subline` command, as a user runs it, on files made here.
#![cfg(feature = "cli")]

mod animation;
mod batch;
mod formats;
mod framing;
mod lens;
mod materials;
mod released;
mod remap;
mod render;
mod shadows;
mod sound;
mod stage;

use std::process::Command;

use subline::Picture;
use tempfile::TempDir;

/// A folder with `card.obj`: a square from -1 to 1 that faces +z, of the material `face`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        let corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
        desk.write("card.obj", format!("mtllib card.mtl\n{corners}usemtl face\nf 1/1 2/2 3/3 4/4\n"));
        desk.write("card.mtl", "newmtl face\nKd 1 0 0\n");
        desk
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Option<Vec<u8>> {
        std::fs::read(self.path(name)).ok()
    }

    fn picture(&self, name: &str) -> Picture {
        Picture::load(self.path(name)).unwrap()
    }

    /// `FRONT` stands for a flat, unlit view of 16x8 pixels whose middle 8 columns the card fills.
    fn command(&self, line: &str) -> Command {
        let line =
            line.replace("FRONT", "--size 16x8 --eye 0,0,5 --ortho-height 2 --shading unlit --background #000000");
        let mut command = Command::new(env!("CARGO_BIN_EXE_subline"));
        command.current_dir(&self.0).env_remove("XDG_RUNTIME_DIR").args(line.split(' '));
        command
    }

    /// Returns the messages.
    fn run(&self, line: &str, status: i32) -> String {
        let output = self.command(line).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {said}");
        said
    }
}
