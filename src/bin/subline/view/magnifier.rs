//! The pixel under the cursor: its neighbours enlarged, its fragments' masks, and its slots.

use subline::{Layer, PixelReport, Settings, linear_to_srgb};

use super::panel::{ACCENT, Color, FAINT, INK, LINE, MARGIN, PAPER, Panel};
use super::screen::{Quad, Screen};

/// The side of a mask's tile, and of a tile with the gap and caption after it.
const TILE: u32 = 64;
const PITCH: [u32; 2] = [TILE + MARGIN, TILE + MARGIN + LINE];
const COLUMNS: u32 = 4;
const MOST_TILES: usize = 8;
const WIDTH: u32 = MARGIN + COLUMNS * PITCH[0];
/// The neighbourhood, in pixels of the picture, and the side that each is shown with.
const AROUND: [u32; 2] = [17, 7];
const ENLARGED: u32 = 16;
const LOUPE: [u32; 2] = [(WIDTH - AROUND[0] * ENLARGED) / 2, MARGIN + LINE];

/// The magnifier, in the top corner of the window that is away from `pixel`.
pub fn quads(
    screen: &Screen,
    picture: &wgpu::Texture,
    pixel: [u32; 2],
    report: &PixelReport,
    settings: &Settings,
    scale: f32,
) -> Vec<Quad> {
    let (gap, size) = (MARGIN as f32 * scale, [picture.width(), picture.height()]);
    let left = if pixel[0] < size[0] / 2 { size[0] as f32 - WIDTH as f32 * scale - gap } else { gap };
    let place = |[x, y]: [u32; 2], [width, height]: [u32; 2]| {
        [left + x as f32 * scale, gap + y as f32 * scale, width as f32 * scale, height as f32 * scale]
    };
    let [x, y] = [0, 1].map(|axis| pixel[axis] as f32 - (AROUND[axis] / 2) as f32);
    let source = [x, y, AROUND[0] as f32, AROUND[1] as f32];
    let middle = [0, 1].map(|axis| LOUPE[axis] + AROUND[axis] / 2 * ENLARGED);
    vec![
        paint(pixel, report, settings).quad(screen, [left, gap], scale),
        Quad { source, ..Quad::new(picture, place(LOUPE, AROUND.map(|side| side * ENLARGED))) },
        // The pixel itself goes on a slightly larger square, which frames it.
        Quad {
            place: place(middle.map(|at| at - 2), [ENLARGED + 4; 2]),
            ..Panel::new([1, 1], ACCENT).quad(screen, [0.0; 2], 1.0)
        },
        Quad {
            source: [pixel[0] as f32, pixel[1] as f32, 1.0, 1.0],
            ..Quad::new(picture, place(middle, [ENLARGED; 2]))
        },
    ]
}

fn paint([x, y]: [u32; 2], report: &PixelReport, settings: &Settings) -> Panel {
    let overflowed = if report.overflowed { ", overflowed" } else { "" };
    let sections = [
        (format!("fragments: {}", report.fragments.len()), &report.fragments),
        (format!("slots: {} of {}{overflowed}", report.slots.len(), settings.slots), &report.slots),
    ];
    let height_of = |layers: &[Layer]| LINE + (layers.len().min(MOST_TILES) as u32).div_ceil(COLUMNS) * PITCH[1];
    let mut top = LOUPE[1] + AROUND[1] * ENLARGED + MARGIN;
    let mut panel = Panel::new([WIDTH, top + height_of(&report.fragments) + height_of(&report.slots)], PAPER);
    panel.write([MARGIN; 2], &format!("pixel {x}, {y}"), INK);
    let positions = settings.samples.positions();
    for (mut title, layers) in sections {
        if layers.len() > MOST_TILES {
            title += &format!(" (first {MOST_TILES})");
        }
        panel.write([MARGIN, top], &title, INK);
        for (index, layer) in (0..).zip(layers.iter().take(MOST_TILES)) {
            let corner = [MARGIN + index % COLUMNS * PITCH[0], top + LINE + index / COLUMNS * PITCH[1]];
            paint_tile(&mut panel, corner, layer, &positions);
        }
        top += height_of(layers);
    }
    panel
}

/// Samples in the mask are squares of the layer's colour, and the others are specks. Below: how many, how opaque.
fn paint_tile(panel: &mut Panel, corner: [u32; 2], layer: &Layer, positions: &[[f32; 2]]) {
    let opacity = 1.0 - layer.transmittance.iter().sum::<f32>() / 3.0;
    let [r, g, b] = layer.color.map(|light| (linear_to_srgb(light / opacity.max(1e-3)) * 255.0).round() as u8);
    // A dark colour needs a light ground.
    let ground: Color = if r.max(g).max(b) < 110 { [196, 198, 204, 255] } else { [44, 47, 54, 255] };
    panel.fill(corner, [TILE; 2], ground);
    let dot = (TILE / 2 / (positions.len() as u32).isqrt()).clamp(3, 12);
    for (position, &is_in) in positions.iter().zip(&layer.mask) {
        let (side, color) = if is_in { (dot, [r, g, b, 255]) } else { (1, FAINT) };
        let within = position.map(|at| ((at * TILE as f32) as u32).saturating_sub(side / 2).min(TILE - side));
        panel.fill([corner[0] + within[0], corner[1] + within[1]], [side; 2], color);
    }
    let count = layer.mask.iter().filter(|&&is_in| is_in).count();
    panel.write([corner[0], corner[1] + TILE + 3], &format!("{count} {:.0}%", opacity * 100.0), FAINT);
}
