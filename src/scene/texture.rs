//! Pictures on surfaces.

/// How a texture goes on beyond its border.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// Starts again.
    #[default]
    Repeat,
    /// Starts again, backwards every other time.
    Mirror,
    /// Keeps the border's cells.
    Clamp,
}

/// How neighbouring cells or levels are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest one alone.
    Nearest,
    /// Blended.
    #[default]
    Linear,
}

/// A picture on a surface. Texture coordinates run from (0, 0) at the picture's top left to (1, 1).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// Index into [`Scene::pictures`](crate::Scene::pictures).
    pub picture: usize,
    /// Which of the mesh's two sets of texture coordinates to use: 0 or 1.
    pub uv_set: usize,
    /// Applied to the coordinates first.
    pub transform: glam::Affine2,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
    /// Between cells, where they are larger than pixels.
    pub magnify: Filter,
    /// Between cells, where they are smaller.
    pub minify: Filter,
    /// Between levels. With `None`, only the full picture is used.
    pub levels: Option<Filter>,
}

impl Texture {
    /// That picture, repeated and smoothed.
    pub fn new(picture: usize) -> Self {
        Self {
            picture,
            uv_set: 0,
            transform: glam::Affine2::IDENTITY,
            wrap: [Wrap::Repeat; 2],
            magnify: Filter::Linear,
            minify: Filter::Linear,
            levels: Some(Filter::Linear),
        }
    }

    /// The same texture with that wrap along both axes.
    #[must_use]
    pub fn wrapped(self, wrap: Wrap) -> Self {
        Self { wrap: [wrap; 2], ..self }
    }
}
