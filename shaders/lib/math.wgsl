// Small sums.

const PI = 3.14159265;

// Never divides by zero, so that one degenerate triangle cannot spread NaN.
fn unit(v: vec3f) -> vec3f {
    return v * inverseSqrt(dot(v, v) + 1e-36);
}

fn smallest(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

fn largest(v: vec3f) -> f32 {
    return max(max(v.x, v.y), v.z);
}

fn sum(v: vec3f) -> f32 {
    return v.x + v.y + v.z;
}

fn fifth_power(x: f32) -> f32 {
    return (x * x) * (x * x) * x;
}

// Below 2⁹⁸. Under fast maths a comparison need not see NaN, so the bits are tested.
fn is_finite(v: vec3f) -> bool {
    return all((bitcast<vec3u>(v) & vec3u(0x7fffffff)) < vec3u((127u + 98) << 23));
}
