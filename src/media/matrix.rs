//! The matrices between RGB and Y'CbCr.

/// How a video's luma and chroma are made of red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matrix {
    /// ITU-R BT.601, usual in standard definition.
    Bt601,
    /// ITU-R BT.709, usual in high definition.
    Bt709,
}

impl Matrix {
    /// What players take for a video that does not say.
    pub(super) fn usual([width, height]: [u32; 2]) -> Self {
        if width >= 1280 || height > 576 { Self::Bt709 } else { Self::Bt601 }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Bt601 => "bt601",
            Self::Bt709 => "bt709",
        }
    }

    /// Y4M has no field for the matrix, so this extension is our own.
    pub(super) fn tag(self) -> String {
        format!("XCOLORMATRIX={}", self.name().to_uppercase())
    }

    /// The shares of red, green and blue in luma.
    pub(super) fn shares(self) -> [f32; 3] {
        match self {
            Self::Bt601 => [0.299, 0.587, 0.114],
            Self::Bt709 => [0.2126, 0.7152, 0.0722],
        }
    }
}
