//! A small picture of text and boxes, painted on the host and shown over the scene.

use font8x8::UnicodeFonts;

use super::screen::{Quad, Screen};

pub type Color = [u8; 4];

pub const PAPER: Color = [24, 26, 30, 255];
pub const INK: Color = [226, 228, 232, 255];
pub const FAINT: Color = [140, 146, 156, 255];
pub const ACCENT: Color = [255, 196, 84, 255];

pub const MARGIN: u32 = 6;
pub const LETTER: u32 = 8;
pub const LINE: u32 = 12;

pub struct Panel {
    pub size: [u32; 2],
    pixels: Vec<Color>,
}

impl Panel {
    pub fn new(size: [u32; 2], color: Color) -> Self {
        Self { size, pixels: vec![color; (size[0] * size[1]) as usize] }
    }

    /// Lines of text, wrapped to a width in pixels.
    pub fn of_lines(lines: &[(String, Color)], width: u32) -> Self {
        let columns = (width.saturating_sub(2 * MARGIN) / LETTER).max(8) as usize;
        let rows: Vec<_> = lines
            .iter()
            .flat_map(|(text, color)| wrap(text, columns).into_iter().map(|row| (row, *color)))
            .take(60)
            .collect();
        let longest = rows.iter().map(|(row, _)| row.chars().count()).max().unwrap_or(0) as u32;
        let size = [longest * LETTER, rows.len().max(1) as u32 * LINE - (LINE - LETTER)];
        let mut panel = Self::new(size.map(|side| side + 2 * MARGIN), PAPER);
        for (index, (row, color)) in (0..).zip(&rows) {
            panel.write([MARGIN, MARGIN + index * LINE], row, *color);
        }
        panel
    }

    pub fn fill(&mut self, [left, top]: [u32; 2], [width, height]: [u32; 2], color: Color) {
        for y in top..(top + height).min(self.size[1]) {
            for x in left..(left + width).min(self.size[0]) {
                self.pixels[(y * self.size[0] + x) as usize] = color;
            }
        }
    }

    pub fn write(&mut self, [left, top]: [u32; 2], text: &str, color: Color) {
        for (column, letter) in (0..).zip(text.chars()) {
            let glyph = font8x8::BASIC_FONTS.get(letter).or_else(|| font8x8::LATIN_FONTS.get(letter));
            for (y, bits) in (top..).zip(glyph.or_else(|| font8x8::BASIC_FONTS.get('?')).unwrap_or_default()) {
                for x in (0..LETTER).filter(|x| bits >> x & 1 == 1) {
                    self.fill([left + column * LETTER + x, y], [1, 1], color);
                }
            }
        }
    }

    /// Sends the panel to the device, to be shown with its top left at that pixel and `scale` times as large.
    pub fn quad(&self, screen: &Screen, [left, top]: [f32; 2], scale: f32) -> Quad {
        let texture = screen.texture(self.size);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.size[0] * 4), ..Default::default() };
        screen.queue.write_texture(texture.as_image_copy(), self.pixels.as_flattened(), layout, texture.size());
        Quad::new(&texture, [left, top, self.size[0] as f32 * scale, self.size[1] as f32 * scale])
    }
}

/// Breaks at spaces, and within a word that is too long.
fn wrap(text: &str, columns: usize) -> Vec<String> {
    let letters: Vec<char> = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    let (mut rest, mut rows) = (&letters[..], Vec::new());
    while rest.len() > columns {
        let space = rest[..=columns].iter().rposition(|&letter| letter == ' ');
        rows.push(rest[..space.unwrap_or(columns)].iter().collect());
        rest = &rest[space.map_or(columns, |space| space + 1)..];
    }
    rows.push(rest.iter().collect());
    rows
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_lines_wrap_and_lose_no_letter() {
        assert_eq!(super::wrap("no such\nfile: élan/vital.glb", 8), ["no such", "file:", "élan/vit", "al.glb"]);
    }
}
