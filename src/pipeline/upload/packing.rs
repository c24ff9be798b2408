//! Rectangles on to the pages of an atlas.

/// WebGPU's default limits.
pub(super) const PAGE_SIDE: u32 = 8192;
const MOST_PAGES: u32 = 256;

#[derive(Debug)]
pub(super) struct Packing {
    /// Width and height of a page, and the number of pages.
    pub size: [u32; 3],
    /// Each rectangle's corner and page.
    pub places: Vec<[u32; 3]>,
}

impl Packing {
    pub fn cells(&self) -> u64 {
        self.size.iter().map(|&side| u64::from(side)).product()
    }
}

/// All pages have one size, and one that just misses two large maps wastes half. So several are tried.
pub(super) fn pack(rectangles: &[[u32; 2]]) -> Packing {
    let mut order: Vec<usize> = (0..rectangles.len()).collect();
    order.sort_by_key(|&i| std::cmp::Reverse([rectangles[i][1], rectangles[i][0]]));
    let [widest, tallest] = [0, 1].map(|axis| rectangles.iter().map(|size| size[axis]).max().unwrap_or(1));
    let widths = (2..=16).map(|halves| (halves * (widest / 2 + 2)).min(PAGE_SIDE)).chain([PAGE_SIDE]);
    let pages = widths.flat_map(|width| [[width, PAGE_SIDE], [width, tallest]]);
    let packings = pages.map(|page| on_shelves(rectangles, &order, page));
    let cost = |packing: &Packing| (packing.size[2] > MOST_PAGES, packing.cells());
    packings.min_by_key(cost).expect("several sizes are tried")
}

fn on_shelves(rectangles: &[[u32; 2]], order: &[usize], [width, height]: [u32; 2]) -> Packing {
    let mut places = vec![[0; 3]; rectangles.len()];
    let (mut x, mut y, mut page, mut shelf_end) = (0, 0, 0, 0);
    let mut used = [1, 1];
    for &index in order {
        let [w, h] = rectangles[index];
        if x + w > width {
            (x, y) = (0, shelf_end);
        }
        if y + h > height {
            (x, y, page, shelf_end) = (0, 0, page + 1, 0);
        }
        places[index] = [x, y, page];
        x += w;
        shelf_end = shelf_end.max(y + h);
        used = [used[0].max(x), used[1].max(shelf_end)];
    }
    Packing { size: [used[0], used[1], page + 1], places }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rectangles_stay_on_their_page_and_apart() {
        let sizes: Vec<[u32; 2]> = (1..200).map(|i| [i * 37 % 3000 + 1, i * 101 % 2500 + 1]).collect();
        let packing = pack(&sizes);
        for (i, (a, size_a)) in packing.places.iter().zip(&sizes).enumerate() {
            assert!((0..2).all(|axis| a[axis] + size_a[axis] <= packing.size[axis]) && a[2] < packing.size[2]);
            for (b, size_b) in packing.places.iter().zip(&sizes).take(i) {
                let apart = |axis: usize| a[axis] + size_a[axis] <= b[axis] || b[axis] + size_b[axis] <= a[axis];
                assert!(a[2] != b[2] || apart(0) || apart(1));
            }
        }
    }
}
