//! The pipeline's pictures, through the public API, against the CPU reference and against closed forms.
//!
//! A comparison that fails leaves expected, actual and difference in `target/tmp/pictures`.

mod animation;
mod coverage;
mod cut_outs;
mod detail;
mod edges;
mod finishes;
mod glass;
mod judge;
mod lights;
mod materials;
mod micro_areas;
mod occlusion;
mod output;
mod patches;
mod polar;
mod resolve;
mod settings;
mod shadows;
mod soft_shadows;
mod soups;
mod stage;
mod strokes;
mod studio;
mod textures;
mod transparency;
mod wireframes;
