// Walks that may be longer than one invocation is allowed.
//
// Mesa 22 ends all loops without a word after 65,535 turns, which eight lanes share. So a walk counts its own turns,
// pauses in time, and goes on in the next round.
// Most frames have one round, and without RESUMES nothing is kept: a walk that runs out only asks for more.
// `walks` has two words for each layered pixel, its first fragment and where its walk is paused; paused walks follow.

import package::host::{LAYERED_SEGMENTS, NONE, PAUSED, SEGMENT};
import package::lib::allocate::{allocate, capacity_of, demand};
import package::lib::bits::{WORDS, Mask};
import package::tables::{load_walks, store_walks};
import package::variant::{RESUMES, job};

struct Job {
    round: u32,
    rounds: u32,
    // That a round may take.
    turns: u32,
    // Where more rounds are asked for.
    counter: u32,
}

var<private> cursor: u32;

fn has_time() -> bool {
    return turns < job.turns;
}

fn is_finished(pixel: u32) -> bool {
    return RESUMES && job.round > 0 && load_walks(pixel * 2 + 1) == NONE;
}

// Whether there is a paused walk for `get_word` to read.
fn resume(pixel: u32) -> bool {
    cursor = load_walks(pixel * 2 + 1);
    return job.round > 0;
}

// `progress` is the part of the walk that is done.
fn ask_for_time(progress: f32) {
    if job.round + 1 == job.rounds {
        demand(job.counter, u32(clamp(1.2 / (progress + 1e-9), 2, 64)) * job.rounds, job.rounds);
    }
}

// Whether there is room for `put` to write the walk.
fn pause(pixel: u32, words: u32) -> bool {
    cursor = load_walks(pixel * 2 + 1);
    if job.round == 0 {
        let at = allocate(PAUSED, words);
        cursor = select(at + capacity_of(LAYERED_SEGMENTS) * SEGMENT * 2, NONE, at == NONE);
        store_walks(pixel * 2 + 1, cursor);
    }
    return cursor != NONE;
}

fn finish(pixel: u32) {
    if RESUMES {
        store_walks(pixel * 2 + 1, NONE);
    }
}

fn put(word: u32) {
    store_walks(cursor, word);
    cursor++;
}

fn get_word() -> u32 {
    cursor++;
    return load_walks(cursor - 1);
}

fn put_mask(words: Mask) {
    var mask = words;
    for (var i = 0u; i < WORDS; i++) {
        put(mask[i]);
    }
}

fn get_mask() -> Mask {
    var mask: Mask;
    for (var i = 0u; i < WORDS; i++) {
        mask[i] = get_word();
    }
    return mask;
}
