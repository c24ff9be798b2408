//! An address map with new pictures, videos or colours on its live surfaces, frame by frame.

use super::error::Result;
use super::options::{Colors, Options};
use super::timeline::{Goal, Motion, Timeline};
use super::videos::{self, Videos};
use crate::remap::{AddressMap, PendingPicture, Remapper};
use crate::{Fit, Picture, Precision, Renderer};

/// An address map on the device, with the options of `subline remap` applied.
pub struct Replay {
    remapper: Remapper,
    /// By the names of their materials.
    videos: Videos<String>,
    fit: Fit,
    timeline: Timeline,
    drawing: Option<PendingPicture>,
}

impl Replay {
    /// Takes the map to the device, with everything on it that does not move.
    ///
    /// # Errors
    /// If the options do not go together or name no live material, a source cannot be read, or the device fails.
    pub fn new(
        mut map: AddressMap,
        options: &Options,
        goal: Goal,
        precision: Precision,
        renderer: &Renderer,
    ) -> Result<Self> {
        options.check()?;
        let (model, paint) = (&options.values.model, &options.values.paint);
        let (sources, fps) = videos::open(options)?;
        paint.outlines.iter().try_for_each(|(material, color, width)| map.outline(material, *color, *width))?;
        let mut remapper = Remapper::new(renderer, &map, precision)?;
        paint.colors.iter().try_for_each(|(material, color)| remapper.set_color(material, *color))?;
        for (material, colors) in &paint.tables {
            remapper.set_table(material, &table(colors, options)?)?;
        }
        let mut videos = Videos(Vec::new());
        for ((material, _), source) in model.textures.iter().zip(sources) {
            remapper.set_picture(material, source.picture(), model.fit)?;
            videos.0.extend((!source.is_still()).then(|| (source, material.clone())));
        }
        let timeline = Timeline::new(options, Motion::of(options, goal), fps, None, &videos)?;
        Ok(Self { remapper, videos, fit: model.fit, timeline, drawing: None })
    }

    /// Which frames there are.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The next frame, or `None` after the last. The device works on the one after it meanwhile.
    ///
    /// # Errors
    /// If a source is damaged, or the device fails.
    pub fn next_frame(&mut self) -> Result<Option<Picture>> {
        let this = self.drawing.take().map_or_else(|| self.start(), |this| Ok(Some(this)))?;
        let Some(this) = this else { return Ok(None) };
        self.drawing = self.start()?;
        Ok(Some(self.remapper.finish(this)?))
    }

    fn start(&mut self) -> Result<Option<PendingPicture>> {
        let Some(frame) = self.timeline.advance(&mut self.videos)? else { return Ok(None) };
        let show = |material: &String, picture: &Picture| Ok(self.remapper.set_picture(material, picture, self.fit)?);
        self.videos.show(self.timeline.seconds(frame), show)?;
        Ok(Some(self.remapper.start()?))
    }
}

fn table(colors: &Colors, options: &Options) -> Result<Vec<[f32; 3]>> {
    let picture = match colors {
        Colors::Listed(colors) => return Ok(colors.clone()),
        Colors::OfPicture(path) => options.picture(path)?,
    };
    let [width, height] = picture.size();
    Ok((0..width).map(|x| picture.linear_at(x, height / 2)).map(|[r, g, b, _]| [r, g, b]).collect())
}
