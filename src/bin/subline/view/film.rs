//! The picture on the device, coarse or refined, kept so that an overlay can change without drawing the scene again.

use std::time::{Duration, Instant};

use anyhow::Result;
use subline::{Filtering, GpuScene, Region, Renderer, Samples, Shadows, View};

use super::pace::Pace;
use super::screen::{Quad, Screen};

#[derive(Default)]
pub struct Film {
    /// Shown where the fine picture is not yet done.
    coarse: Option<wgpu::Texture>,
    fine: Option<wgpu::Texture>,
    /// The rows of the fine picture that are up to date.
    rows_done: u32,
    pub pace: Pace,
    /// Whether the coarse picture is without the shadows that its settings ask for.
    pub lacks_shadows: bool,
    /// What the picture has taken so far.
    pub time: Duration,
}

/// The views side by side, each with its own share of the columns as its region.
pub fn panes(views: &[View]) -> impl Iterator<Item = View> {
    let count = views.len() as u32;
    (0..).zip(views).filter_map(move |(index, view)| {
        let [left, right] = [index, index + 1].map(|border| view.size[0] * border / count);
        let region = Some(Region { origin: [left, 0], size: [right - left, view.size[1]] });
        let mut view = view.clone();
        view.region = region;
        (right > left).then_some(view)
    })
}

/// For a moving picture, whose sides are the window's over `divisor`.
pub fn coarsen(view: &mut View, divisor: f64) {
    // A model that plays would need it found anew for every picture.
    view.settings.occlusion = false;
    if divisor > 1.0 {
        // Stretching blurs more than the sharp filter can win.
        view.settings.filter = Filtering::Trilinear;
    }
    view.size = view.size.map(|side| (f64::from(side) / divisor).ceil() as u32);
    view.settings.line_width /= divisor as f32;
    view.settings.point_size /= divisor as f32;
}

impl Film {
    pub fn invalidate(&mut self) {
        self.rows_done = 0;
    }

    /// The refined picture, if all of it is up to date.
    pub fn finished(&self) -> Option<&wgpu::Texture> {
        self.fine.as_ref().filter(|fine| fine.height() == self.rows_done)
    }

    pub fn is_coarse(&self) -> bool {
        self.coarse.is_some()
    }

    /// Width and height of the picture that is shown.
    pub fn size(&self) -> [u32; 2] {
        self.coarse.as_ref().or(self.fine.as_ref()).map_or([0; 2], |texture| [texture.width(), texture.height()])
    }

    /// Draws the views at a size that keeps up with movement.
    pub fn sketch(&mut self, screen: &Screen, renderer: &mut Renderer, scene: &GpuScene, views: &[View]) -> Result<()> {
        let (start, divisor) = (Instant::now(), self.pace.divisor());
        let (mut views, mut lacks_shadows) = (views.to_vec(), false);
        for view in &mut views {
            if self.pace.omits_shadows() {
                lacks_shadows |= std::mem::replace(&mut view.settings.shadows, Shadows::Off) != Shadows::Off;
            }
            if self.pace.omits_samples() {
                view.settings.samples = Samples::X1;
            }
            coarsen(view, divisor);
        }
        let texture = sized(&mut self.coarse, screen, views[0].size);
        panes(&views).try_for_each(|pane| expose(renderer, scene, &pane, texture))?;
        (self.rows_done, self.time, self.lacks_shadows) = (0, start.elapsed(), lacks_shadows);
        Ok(())
    }

    /// Draws the next part of the picture at full size.
    pub fn refine(&mut self, screen: &Screen, renderer: &mut Renderer, scene: &GpuScene, views: &[View]) -> Result<()> {
        let (start, size) = (Instant::now(), views[0].size);
        if self.fine.as_ref().is_none_or(|fine| [fine.width(), fine.height()] != size) {
            self.rows_done = 0;
        }
        let texture = sized(&mut self.fine, screen, size);
        let rows = size[1].div_ceil(self.pace.parts()).min(size[1] - self.rows_done);
        for mut pane in panes(views) {
            let Region { origin: [left, _], size: [width, _] } = pane.drawn();
            pane.region = Some(Region { origin: [left, self.rows_done], size: [width, rows] });
            expose(renderer, scene, &pane, texture)?;
        }
        self.time = start.elapsed() + if self.rows_done > 0 { self.time } else { Duration::ZERO };
        self.rows_done += rows;
        if self.finished().is_some() {
            self.coarse = None;
            self.pace.fine_took(self.time);
        }
        Ok(())
    }

    pub fn quads(&self, window: [u32; 2]) -> Vec<Quad> {
        let [width, height] = window.map(|side| side as f32);
        let whole = |texture| Quad::new(texture, [0.0, 0.0, width, height]);
        let Some(coarse) = &self.coarse else { return self.fine.iter().map(whole).collect() };
        let done = [0.0, 0.0, width, self.rows_done as f32];
        let fine =
            self.fine.iter().filter(|_| self.rows_done > 0).map(|fine| Quad { source: done, ..Quad::new(fine, done) });
        [Quad { smooth: true, ..whole(coarse) }].into_iter().chain(fine).collect()
    }
}

fn sized<'a>(kept: &'a mut Option<wgpu::Texture>, screen: &Screen, size: [u32; 2]) -> &'a wgpu::Texture {
    kept.take_if(|texture| [texture.width(), texture.height()] != size);
    kept.get_or_insert_with(|| screen.texture(size))
}

/// Draws the view's region into its place in `whole`.
fn expose(renderer: &mut Renderer, scene: &GpuScene, view: &View, whole: &wgpu::Texture) -> Result<()> {
    let (part, [x, y]) = (renderer.render_texture(scene, view)?, view.drawn().origin);
    let place = wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..whole.as_image_copy() };
    let mut encoder = renderer.device().create_command_encoder(&Default::default());
    encoder.copy_texture_to_texture(part.as_image_copy(), place, part.size());
    renderer.queue().submit([encoder.finish()]);
    Ok(())
}
