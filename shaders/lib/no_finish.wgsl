// Stands in for `read_finish.wgsl` where no material has an extension, so that its maps are not even compiled.

import package::host::Material;
import package::lib::finish::Finish;
import package::lib::paint::Paint;
import package::lib::point::Point;
import package::lib::triangle::{Triangle, Weights};

fn finish_at(m: Material, t: Triangle, p: Paint, w: Weights, point: Point, unbent: vec3f, side: f32) -> Finish {
    return Finish();
}
