//! WGSL as tokens, and what of its conditions is known before it runs.

/// A name, a number or an operator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    /// The same, with the white space before it.
    pub spaced: &'a str,
}

/// Leaves out comments, of which only those to the end of a line are known.
pub(super) fn tokens(source: &str) -> Vec<Token<'_>> {
    const PAIRS: [&str; 9] = ["&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "->"];
    let (mut all, mut rest) = (Vec::with_capacity(source.len() / 4), source);
    loop {
        let next = rest.trim_start();
        let Some(first) = next.chars().next() else { return all };
        if next.starts_with("//") {
            rest = &next[next.find('\n').unwrap_or(next.len())..];
            continue;
        }
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let len = match next.find(|c| !is_in_word(c)).unwrap_or(next.len()) {
            0 if PAIRS.iter().any(|pair| next.starts_with(pair)) => 2,
            0 => first.len_utf8(),
            len => len,
        };
        let (spaced, after) = rest.split_at(rest.len() - next.len() + len);
        all.push(Token { text: &next[..len], spaced });
        rest = after;
    }
}

/// The tokens that stand in no bracket, with their places. Of a pair of brackets, both are given.
pub(super) fn outermost<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = (usize, &'a str)> {
    let mut depth = 0;
    tokens.iter().map(|token| token.text).enumerate().filter(move |&(_, text)| {
        depth -= i32::from(matches!(text, ")" | "]" | "}"));
        let is_outside = depth == 0;
        depth += i32::from(matches!(text, "(" | "[" | "{"));
        is_outside
    })
}

/// The place of the first of those that is one of `wanted`.
pub(super) fn find(tokens: &[Token<'_>], wanted: &[&str]) -> Option<usize> {
    outermost(tokens).find(|(_, text)| wanted.contains(text)).map(|(at, _)| at)
}

/// The value of an expression of whole numbers and truths, if it is sure. True is 1.
pub(super) fn value_of(tokens: &[Token<'_>], constant: &dyn Fn(&str) -> Option<u32>) -> Option<u32> {
    const LOOSEST_FIRST: [&[&str]; 5] =
        [&["||"], &["&&"], &["==", "!=", "<", ">", "<=", ">="], &["+", "-"], &["*", "/", "%"]];
    let value = |tokens| value_of(tokens, constant);
    let last_of = |operators: &&[&str]| outermost(tokens).filter(|(_, text)| operators.contains(text)).last();
    if let Some((at, operator)) = LOOSEST_FIRST.iter().find_map(last_of) {
        // What stands on the right is not run if the left decides. The left always is, and may have effects.
        let (left, right) = (value(&tokens[..at])?, || value(&tokens[at + 1..]));
        return match (operator, left) {
            ("||", 1) | ("&&", 0) => Some(left),
            ("||" | "&&", _) => right(),
            ("+", _) => left.checked_add(right()?),
            ("-", _) => left.checked_sub(right()?),
            ("*", _) => left.checked_mul(right()?),
            ("/", _) => left.checked_div(right()?),
            ("%", _) => left.checked_rem(right()?),
            ("==", _) => Some((left == right()?).into()),
            ("!=", _) => Some((left != right()?).into()),
            ("<", _) => Some((left < right()?).into()),
            (">", _) => Some((left > right()?).into()),
            ("<=", _) => Some((left <= right()?).into()),
            _ => Some((left >= right()?).into()),
        };
    }
    match tokens {
        [Token { text: "true", .. }] => Some(1),
        [Token { text: "false", .. }] => Some(0),
        [Token { text, .. }] => text.trim_end_matches('u').parse().ok().or_else(|| constant(text)),
        [Token { text: "!", .. }, rest @ ..] => Some(value(rest)? ^ 1),
        [Token { text: "(", .. }, inner @ .., _] if outermost(tokens).count() == 2 => value(inner),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_has_a_value_only_if_nothing_unknown_can_change_it() {
        let constant = |name: &str| [("OFF", 0), ("ON", 1), ("N", 12)].iter().find(|c| c.0 == name).map(|c| c.1);
        for (expression, expected) in [
            ("!OFF && (N - 2 - 3) * 2 == 14u", Some(1)),
            ("OFF && f(x, ON) || N / 5 % 2 > 0", Some(0)),
            ("ON || x", Some(1)),
            ("ON && x", None),
            ("f(&x) && OFF", None),
            ("(ON) & (x)", None),
            ("N << 1 > 2", None),
            ("N > 1.5", None),
            ("N * -1", None),
            ("bitcast<u32>(N) > 0", None),
        ] {
            assert_eq!(value_of(&tokens(expression), &constant), expected, "{expression}");
        }
    }
}
