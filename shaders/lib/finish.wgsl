// What glTF's extensions make of one point of a surface. A shader reads only the parts that its scene uses.

import package::lib::lobes::Fresnel;

struct Finish {
    dielectric: Fresnel,
    // The part that a film covers, its index of refraction and its thickness in nanometres.
    film: vec3f,
    // The part of the light that the varnish takes, and the square of its alpha.
    coat: f32,
    coat_alpha2: f32,
    // Its normal, and the variance of that within the footprint.
    coat_normal: vec3f,
    coat_bumps: f32,
    sheen: vec3f,
    sheen_roughness: f32,
    // Highlights are stretched at right angles to this.
    grooves: vec3f,
    anisotropy: f32,
    // The part of the diffuse light that comes from the other side, and its colour.
    passed: f32,
    passed_color: vec3f,
    // The way inside, in our units, and what is left of light after it.
    thickness: f32,
    unabsorbed: vec3f,
}
