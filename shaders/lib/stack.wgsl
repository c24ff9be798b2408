// A word for each of some scanlines of a strip. The last one put on is the first.
// It is shifted, since an index would take it out of the registers.

import package::host::STRIP_ROWS;

alias Stack = array<u32, STRIP_ROWS>;

fn pushed(stack: Stack, word: u32, is_due: bool) -> Stack {
    var words = stack;
    for (var i = 1u; i < STRIP_ROWS; i++) {
        words[STRIP_ROWS - i] = select(words[STRIP_ROWS - i], words[STRIP_ROWS - i - 1], is_due);
    }
    words[0] = select(words[0], word, is_due);
    return words;
}

fn popped(stack: Stack, is_due: bool) -> Stack {
    var words = stack;
    for (var i = 1u; i < STRIP_ROWS; i++) {
        words[i - 1] = select(words[i - 1], words[i], is_due);
    }
    return words;
}
