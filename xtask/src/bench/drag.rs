//! Dragging a model in `subline view`, on a display of its own. The figures are those of the viewer's `--stats`.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::Bench;
use super::command::subjects;
use super::report::{Table, figure};
use super::scenes::Usual;
use crate::{setup, shell};

const WINDOW: &str = "1280x720";
/// The pointer's steps of two pixels, 15 ms apart: first while shaders compile and the size settles, then to be timed.
const STEPS: [u32; 2] = [300, 400];

/// A process that ends with the section.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    if !cfg!(target_os = "linux") {
        eprintln!("The section `drag` is left out: it needs Xvfb.");
        return Ok(());
    }
    setup::ensure(&[setup::VIRTUAL_DISPLAY])?;
    let subline = bench.subline()?;
    let mut server = Command::new("Xvfb");
    server.args(format!("-displayfd 1 -screen 0 {WINDOW}x24 -nolisten tcp -noreset -nocursor").split(' '));
    let mut server = Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().context("cannot start Xvfb")?);
    let number = server.0.stdout.as_mut().and_then(|output| BufReader::new(output).lines().next());
    let display = format!(":{}", number.context("Xvfb did not start")??);

    let columns = ["Scene", "Frames a second", "Median size", "Smallest", "Largest", "With one sample"];
    let mut table = Table::new(format!("Dragging in a window of {WINDOW}"), columns);
    for subject in subjects(bench, Usual(&["ship"], &[]))? {
        let mut viewer = Command::new(&subline);
        viewer.arg("view").args(&subject.file).args(["--stats", "--size", WINDOW]);
        viewer.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        let mut viewer = Running(viewer.stderr(Stdio::piped()).spawn().context("cannot start the viewer")?);
        let log = &mut BufReader::new(viewer.0.stderr.take().context("the viewer has no pipe")?).lines();
        until(log, |line| line.starts_with("refined:"))?;
        let [_, timed] = STEPS.map(|steps| drag(&display, steps, log));
        table.row(&subject.name, figures(&timed?).context("the viewer's account of the drag is not understood")?);
    }
    bench.report.table(table);
    Ok(())
}

type Log = Lines<BufReader<ChildStderr>>;

/// The viewer's lines up to the first that is wanted.
fn until(log: &mut Log, is_last: impl Fn(&str) -> bool) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for line in log {
        lines.push(line?);
        match lines.last() {
            Some(line) if line.starts_with("error:") => break,
            Some(line) if is_last(line) => return Ok(lines),
            _ => {}
        }
    }
    bail!("the viewer has failed: {}", lines.last().map_or("it said nothing", String::as_str))
}

/// Returns what the viewer said meanwhile.
fn drag(display: &str, steps: u32, log: &mut Log) -> Result<Vec<String>> {
    let moves: String = (0..steps).map(|step| format!("mousemove {} 360 sleep 0.015 ", 200 + 2 * step)).collect();
    let script = format!("mousemove 200 360 mousedown 1 {moves}mouseup 1");
    shell::read(Command::new("xdotool").args(script.split(' ')).env("DISPLAY", display))?;
    until(log, |line| line.starts_with("moved:"))
}

/// The rate, the median, smallest and largest size, and the share of frames that had one sample.
fn figures(lines: &[String]) -> Option<[String; 5]> {
    let size = |line: &String| {
        let (width, height) = line.strip_prefix("moving: ")?.split_once(',')?.0.split_once('x')?;
        Some([width.parse::<u32>().ok()?, height.parse().ok()?])
    };
    let mut sizes: Vec<_> = lines.iter().filter_map(size).collect();
    sizes.sort_unstable();
    let rate = lines.last()?.strip_suffix(" frames a second")?.rsplit(' ').next()?.parse().ok()?;
    let [median, least, most] =
        [sizes.get(sizes.len() / 2)?, sizes.first()?, sizes.last()?].map(|[width, height]| format!("{width}x{height}"));
    let plain = lines.iter().filter(|line| line.ends_with("one sample")).count();
    Some([figure(rate), median, least, most, format!("{}%", plain * 100 / sizes.len())])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_viewers_lines_give_the_rate_and_the_sizes() {
        let mut moving =
            ["640x360", "1024x576", "400x225"].map(|size| format!("moving: {size}, picture 1.0 ms, frame 2.0 ms"));
        moving[1] += ", one sample";
        let lines = [&moving[..], &["moved: 3 frames in 0.20 s, 15.0 frames a second".into()]].concat();
        assert_eq!(figures(&lines).unwrap(), ["15.0", "640x360", "400x225", "1024x576", "33%"]);
        assert_eq!(figures(&moving), None);
    }
}
