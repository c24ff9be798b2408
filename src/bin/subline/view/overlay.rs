//! The text over the picture: settings, frame time, notices and the keys.

use subline::Settings;

use super::panel::{ACCENT, Color, FAINT, INK, MARGIN, Panel};
use super::screen::{Quad, Screen};
use super::switches;

const HELP: &str = "\
drag, arrows   orbit
right drag     pan; or shift + drag
wheel, + -     zoom
T              centre on the cursor
F  0           fit; first view
C              the file's next camera
space          play or pause
A  N  O        samples; slots; overflow
L  S  D        shading; shadows; debug
W              softness of shadows
B  E           ambient occlusion; edges
               (shift steps back)
M  V           magnifier; split view
P              save a screenshot
enter          print a render command
R              reload
H  tab  Q      help; hide text; quit";

#[derive(Default)]
pub struct Overlay {
    pub is_hidden: bool,
    pub shows_help: bool,
    /// Stays until the next key or click, hidden or not.
    pub notice: Option<String>,
}

fn describe(settings: &Settings) -> String {
    let parts: Vec<_> = switches::named(settings).into_iter().map(|(name, value)| format!("{name}:{value}")).collect();
    parts.join(" ")
}

impl Overlay {
    /// Each pane has its settings in its bottom left corner, and the last has `status` too.
    pub fn quads(&self, screen: &Screen, size: [u32; 2], scale: f32, panes: &[Settings], status: &str) -> Vec<Quad> {
        let (gap, pane_width) = (MARGIN as f32 * scale, (size[0] / panes.len() as u32) as f32);
        let room = |width: f32| ((width - 2.0 * gap) / scale) as u32;
        let mut quads = Vec::new();
        for (index, settings) in panes.iter().enumerate() {
            let (left, is_last) = (index as f32 * pane_width, index + 1 == panes.len());
            let mut lines: Vec<(String, Color)> =
                self.notice.iter().filter(|_| is_last).map(|text| (text.clone(), ACCENT)).collect();
            if !self.is_hidden {
                lines.push((describe(settings), INK));
                lines.push((if is_last { status } else { "kept; keys change the right side" }.into(), FAINT));
            }
            if index > 0 {
                quads.push(Quad {
                    place: [left, 0.0, scale, size[1] as f32],
                    ..Panel::new([1, 1], ACCENT).quad(screen, [0.0; 2], 1.0)
                });
            }
            if !lines.is_empty() {
                let panel = Panel::of_lines(&lines, room(pane_width));
                quads.push(panel.quad(
                    screen,
                    [left + gap, size[1] as f32 - gap - panel.size[1] as f32 * scale],
                    scale,
                ));
            }
        }
        if self.shows_help {
            let lines: Vec<_> = HELP.lines().map(|line| (line.into(), INK)).collect();
            quads.push(Panel::of_lines(&lines, room(size[0] as f32)).quad(screen, [gap; 2], scale));
        }
        quads
    }
}
