//! What the mouse, the keys and the window's other events do.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use subline::glam::{DVec2, dvec2};
use subline::{Picture, Region};
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, NamedKey};

use super::orbit::Orbit;
use super::viewer::Viewer;
use super::{film, switches};
use crate::console;

/// The magnification of one notch of the wheel, and the pixels of a touchpad that count as one.
const NOTCH: f64 = 1.2;
const NOTCH_PIXELS: f64 = 40.0;
/// An arrow key turns by 7.5 degrees.
const NUDGE: f64 = 1.0 / 24.0;

/// A key as it goes down. On focus, winit also reports those that were down already.
fn pressed(event: &WindowEvent) -> Option<&KeyEvent> {
    let WindowEvent::KeyboardInput { event, is_synthetic: false, .. } = event else { return None };
    event.state.is_pressed().then_some(event)
}

pub fn closes(event: &WindowEvent) -> bool {
    let key = pressed(event).map(|key| key.logical_key.as_ref());
    matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed)
        || matches!(key, Some(Key::Named(NamedKey::Escape) | Key::Character("q" | "Q")))
}

impl Viewer {
    /// An error from here ends the viewer.
    pub fn handle(&mut self, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.frame(),
            WindowEvent::Resized(size) if self.screen.window_size != <[u32; 2]>::from(size) => {
                self.screen.window_size = size.into();
                self.moved();
            }
            WindowEvent::Occluded(is_covered) => {
                self.screen.is_covered = is_covered;
                self.screen.window.request_redraw();
            }
            WindowEvent::ScaleFactorChanged { .. } => self.screen.window.request_redraw(),
            WindowEvent::ModifiersChanged(modifiers) => self.pointer.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => self.pointer.held = None,
            WindowEvent::DroppedFile(path) => self.open(&path),
            event => {
                let Some(size) = self.screen.size() else { return Ok(()) };
                let outcome = match pressed(&event) {
                    Some(key) => self.press(key, size),
                    None => self.point(&event, size),
                };
                outcome.unwrap_or_else(|error| self.complain(&error));
            }
        }
        Ok(())
    }

    fn steer(&mut self, size: [u32; 2], steer: impl FnOnce(&mut Orbit)) -> Result<()> {
        self.moved();
        self.model.steer(&mut self.renderer, size, steer)
    }

    fn point(&mut self, event: &WindowEvent, size: [u32; 2]) -> Result<()> {
        let place = self.pointer.place(size);
        match *event {
            WindowEvent::MouseInput { state, button, .. } => {
                self.pointer.held = state.is_pressed().then_some(button);
                if self.overlay.notice.take().is_some() {
                    self.screen.window.request_redraw();
                }
            }
            WindowEvent::CursorMoved { position, .. } => {
                let before = self.pointer.position.replace(dvec2(position.x, position.y));
                let by = self.pointer.place(size) - place;
                match self.pointer.held.filter(|_| before.is_some() && by != DVec2::ZERO) {
                    Some(MouseButton::Left) if !self.pointer.modifiers.shift_key() => {
                        self.steer(size, |orbit| orbit.turn(by))?
                    }
                    Some(_) => self.steer(size, |orbit| orbit.pan(by))?,
                    None if self.is_magnifying => self.screen.window.request_redraw(),
                    None => {}
                }
            }
            WindowEvent::CursorLeft { .. } if self.pointer.held.is_none() => {
                self.pointer.position = None;
                if self.is_magnifying {
                    self.screen.window.request_redraw();
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / NOTCH_PIXELS,
                };
                self.steer(size, |orbit| orbit.zoom(NOTCH.powf(notches), place))?;
            }
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                self.steer(size, |orbit| orbit.zoom(delta.exp(), place))?
            }
            _ => {}
        }
        Ok(())
    }

    fn press(&mut self, event: &KeyEvent, size: [u32; 2]) -> Result<()> {
        let modifiers = self.pointer.modifiers;
        // Those belong to the desktop.
        if modifiers.control_key() || modifiers.alt_key() || modifiers.super_key() {
            return Ok(());
        }
        let letter = event.logical_key.to_text().unwrap_or_default().to_lowercase();
        match (event.logical_key.as_ref(), letter.as_str()) {
            (Key::Named(NamedKey::ArrowLeft), _) => self.steer(size, |orbit| orbit.turn(DVec2::NEG_X * NUDGE)),
            (Key::Named(NamedKey::ArrowRight), _) => self.steer(size, |orbit| orbit.turn(DVec2::X * NUDGE)),
            (Key::Named(NamedKey::ArrowUp), _) => self.steer(size, |orbit| orbit.turn(DVec2::Y * NUDGE)),
            (Key::Named(NamedKey::ArrowDown), _) => self.steer(size, |orbit| orbit.turn(DVec2::NEG_Y * NUDGE)),
            (_, "+" | "=") => self.steer(size, |orbit| orbit.zoom(NOTCH, DVec2::ZERO)),
            (_, "-") => self.steer(size, |orbit| orbit.zoom(NOTCH.recip(), DVec2::ZERO)),
            _ if event.repeat || letter.is_empty() => Ok(()),
            _ => self.command(&letter, modifiers.shift_key(), size),
        }
    }

    /// The keys that do not repeat.
    fn command(&mut self, letter: &str, backwards: bool, size: [u32; 2]) -> Result<()> {
        self.overlay.notice = None;
        self.screen.window.request_redraw();
        let last = self.panes.len() - 1;
        match letter {
            "f" => {
                self.model.set_camera(self.model.orbit(size)?.fitting());
                self.moved();
            }
            "0" => {
                self.model.set_camera(self.model.source.options.viewpoint().clone());
                self.moved();
            }
            "c" => {
                self.overlay.notice = Some(self.model.next_camera(backwards)?);
                self.moved();
            }
            "t" => self.center_on_cursor(size)?,
            " " if self.model.time().is_none() => self.overlay.notice = Some("nothing moves in this model".into()),
            " " => (self.model.is_playing, self.clock) = (!self.model.is_playing, Instant::now()),
            "v" if last == 0 => self.panes.push(self.panes[0].clone()),
            "v" => {
                self.panes.remove(0);
                self.changed();
            }
            "m" => {
                self.is_magnifying ^= true;
                self.model.is_playing &= !self.is_magnifying;
            }
            "h" | "?" => self.overlay.shows_help ^= true,
            "\t" => self.overlay.is_hidden ^= true,
            "r" => self.reload(),
            "p" => {
                let notice = format!("saved {}", self.save_screenshot(size)?.display());
                console::say(&notice);
                self.overlay.notice = Some(notice);
            }
            "\r" => {
                console::print(&(console::plain(self.model.render_command(size, &self.panes[last])?) + "\n"))?;
                self.overlay.notice = Some("the render command is on standard output".into());
            }
            _ if switches::step(&mut self.panes[last], letter, backwards) => self.changed(),
            _ => {}
        }
        Ok(())
    }

    fn center_on_cursor(&mut self, size: [u32; 2]) -> Result<()> {
        let origin = self.pointer.pixel(size).context("the cursor is not in the window")?;
        let mut view = self.views(size)?.swap_remove(0);
        view.region = Some(Region { origin, size: [1, 1] });
        let (depth, place) =
            (self.renderer.render_data(&self.model.uploaded, &view)?.depth[0], self.pointer.place(size));
        ensure!(depth.is_finite() && depth > 0.0, "nothing is under the cursor");
        self.steer(size, |orbit| orbit.center_on(place, depth.into()))
    }

    /// Saves the refined picture, with no overlay, under a name that is not yet taken in the working folder.
    fn save_screenshot(&mut self, size: [u32; 2]) -> Result<PathBuf> {
        let mut pixels = vec![[0; 4]; size[0] as usize * size[1] as usize];
        for pane in film::panes(&self.views(size)?) {
            let (picture, region) = (self.renderer.render_image(&self.model.uploaded, &pane)?, pane.drawn());
            for (row, part) in
                pixels.chunks_mut(size[0] as usize).zip(picture.to_srgb8().chunks(region.size[0] as usize))
            {
                row[region.origin[0] as usize..][..part.len()].copy_from_slice(part);
            }
        }
        let mut names = (1..=u32::MAX).map(|number| PathBuf::from(format!("subline-{number:03}.png")));
        let path = names.find(|path| path.symlink_metadata().is_err()).context("every name is taken")?;
        Picture::from_srgb8(size, pixels)?.save(&path)?;
        Ok(path)
    }
}
