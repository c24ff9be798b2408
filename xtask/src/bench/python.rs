//! A frame from Python, as far as a NumPy array: against the same frame from Rust, and against pyrender on OSMesa.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use subline::{Picture, Renderer, Scene};

use super::report::{Table, figure, mean_and_range};
use super::scenes::{OPAQUE, Subject, Usual};
use super::timing::{Contender, median, milliseconds};
use super::{Bench, moved};
use crate::driver::Driver;
use crate::{python, setup, shell, wheel};

const SIZE: [u32; 2] = [512, 512];
/// pyrender pins a PyOpenGL that cannot open OSMesa, so what it needs is listed here.
const PYRENDER: &str = "--no-deps pyrender==0.1.45 PyOpenGL>=3.1.7 freetype-py imageio networkx numpy pillow pyglet<2 \
                        scipy six trimesh";
/// So simple that its frame's time varies by less than what Python adds.
const TETRAHEDRON: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
const PAIRS: u32 = 300;

/// An interpreter that has a library, and where its OSMesa is if that is not the system's.
pub struct Library {
    name: &'static str,
    python: PathBuf,
    osmesa: Option<PathBuf>,
}

/// `python_frames.py`, with a model loaded.
struct Painter(Child);

impl Painter {
    fn new(library: &Library, subject: &Subject) -> Result<Self> {
        let mut command = Command::new(&library.python);
        command.envs(library.osmesa.iter().map(|folder| ("LD_LIBRARY_PATH", folder)));
        command.arg(shell::root().join("xtask/python_frames.py")).arg(library.name);
        command.arg(subject.file.as_ref().context("Python needs a model")?);
        command.args([0, 1].map(|run| moved(&subject.view, run).camera_json()));
        Ok(Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().context("cannot start Python")?))
    }

    /// Has it draw a frame, and save it unless the name is empty.
    fn draw(&mut self, file: &Path) -> Result<()> {
        let (asking, answers) = self.0.stdin.as_mut().zip(self.0.stdout.as_mut()).context("Python has no pipes")?;
        asking.write_all(format!("{}\n", file.display()).as_bytes())?;
        ensure!(BufReader::new(answers).skip_until(b'\n')? > 0, "Python has failed; its message is above");
        Ok(())
    }
}

impl Contender for Painter {
    fn run(&mut self, _: u32) -> Result<()> {
        self.draw(Path::new(""))
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        // This closes its input, which ends it.
        _ = self.0.wait();
    }
}

/// Subline, then pyrender if it was asked for.
pub fn prepare(bench: &Bench<'_>) -> Result<Vec<Library>> {
    let python = bench.args.python.clone().map_or_else(wheel::installed, Ok)?;
    let mut libraries = vec![Library { name: "subline", python, osmesa: None }];
    if bench.args.pyrender {
        setup::ensure(&[setup::OSMESA])?;
        let python = python::environment("pyrender", &PYRENDER.split(' ').collect::<Vec<_>>())?;
        libraries.push(Library {
            name: "pyrender",
            python,
            osmesa: bench.args.driver.map_or(Ok(None), Driver::osmesa)?,
        });
    }
    Ok(libraries)
}

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let (libraries, folder) = (prepare(bench)?, tempfile::tempdir()?);
    overhead(bench, &libraries[0], folder.path())?;
    let columns = ["Scene", "Subline", "pyrender, one sample", "pyrender / Subline"];
    let title = format!("{}x{} from Python, with no ambient occlusion: milliseconds a frame", SIZE[0], SIZE[1]);
    let (mut table, mut ratios) = (Table::new(title, columns.into_iter().take(2 * libraries.len())), Vec::new());
    for subject in bench.subjects(Usual(OPAQUE.0, &[])) {
        let subject = subject?.sized(SIZE);
        let mut all = libraries.iter().map(|library| Painter::new(library, &subject)).collect::<Result<Vec<_>>>()?;
        let timings = bench.race(&mut all.iter_mut().map(|painter| painter as _).collect::<Vec<_>>())?;
        for (library, painter) in libraries.iter().zip(&mut all).filter(|_| bench.args.pictures.is_some()) {
            let file = folder.path().join("frame.png");
            painter.draw(&file)?;
            bench.keep(&subject.name, &format!("python-{}", library.name), &Picture::load(file)?)?;
        }
        let ratio = timings.get(1).map(|theirs| theirs.ms / timings[0].ms);
        ratios.extend(ratio);
        table.row(&subject.name, timings.iter().map(|timing| timing.ms).chain(ratio).map(figure));
    }
    if !ratios.is_empty() {
        table.row("Mean", [String::new(), String::new(), mean_and_range(&ratios)]);
    }
    bench.report.table(table);
    Ok(())
}

/// Python's time includes a line through a pipe each way.
fn overhead(bench: &mut Bench<'_>, subline: &Library, folder: &Path) -> Result<()> {
    let file = folder.join("tetrahedron.obj");
    std::fs::write(&file, TETRAHEDRON)?;
    let subject = Subject { file: Some(file.clone()), ..Subject::new("tetrahedron", Scene::load(file)?, SIZE) };
    let (mut python, mut renderer) = (Painter::new(subline, &subject)?, Renderer::new(&bench.device, &bench.queue));
    let scene = renderer.upload(&subject.scene)?;
    let mut pair = |run: u32| {
        let from_rust =
            milliseconds(|| Ok(renderer.render_image(&scene, &moved(&subject.view, run % 2)).map(drop)?))?;
        let from_python = milliseconds(|| python.run(run))?;
        Ok([from_rust, from_python])
    };
    pair(0)?;
    let pairs = (1..=PAIRS).map(pair).collect::<Result<Vec<_>>>()?;
    let title = format!("What Python adds to {}x{}: milliseconds, of {PAIRS} frames each", SIZE[0], SIZE[1]);
    let mut table = Table::new(title, ["Frame", "From Rust", "From Python", "Difference"]);
    let times = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect::<Vec<_>>());
    let least = times.each_ref().map(|times| times.iter().copied().fold(f64::NAN, f64::min));
    for (name, [from_rust, from_python]) in [("The median", times.map(median)), ("The quickest", least)] {
        table.row(name, [from_rust, from_python, from_python - from_rust].map(figure));
    }
    bench.report.table(table);
    Ok(())
}
