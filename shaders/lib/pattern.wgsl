// The pattern of samples: SUBLINES of PER_SUBLINE samples, each subline shifted by STRIDE sixteenths of a step.

const SAMPLES = SUBLINES * PER_SUBLINE;

fn subline_y(subline: u32) -> f32 {
    return (f32(subline) + 0.5) / f32(SUBLINES);
}

// In steps between samples.
fn subline_shift(subline: u32) -> f32 {
    return select((f32(subline * STRIDE % 16) + 0.5) / 16, 0.5, STRIDE == 0);
}

fn sample_position(sample: u32) -> vec2f {
    let subline = sample / PER_SUBLINE;
    return vec2f((f32(sample % PER_SUBLINE) + subline_shift(subline)) / f32(PER_SUBLINE), subline_y(subline));
}
