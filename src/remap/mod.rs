//! Address maps: a scene drawn once, whose live surfaces take new pictures at lookup speed.
