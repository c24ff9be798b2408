//! What can be wrong with a scene.

/// A scene, picture or view that cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// An index points past the end of its list.
    #[error("{owner} refers to {list} {index}, but there are only {count}")]
    Index {
        /// What holds the index.
        owner: String,
        /// What it should point at.
        list: &'static str,
        /// The index.
        index: usize,
        /// The length of the list.
        count: usize,
    },
    /// A value or a list is not as it must be.
    #[error("{owner}: {problem}")]
    Invalid {
        /// What is wrong.
        owner: String,
        /// In what way.
        problem: String,
    },
    /// The pixels given for a picture do not fit its size.
    #[error("a picture of {}x{} cannot be made of {pixels} pixels", size[0], size[1])]
    PictureSize {
        /// Width and height.
        size: [u32; 2],
        /// How many pixels there were.
        pixels: usize,
    },
}
