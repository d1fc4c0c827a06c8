//! The file that `--proof` writes holds a proof for each unsatisfiable query, under a line `; query N`.

pub(crate) struct Section<'a> {
    pub(crate) query: Option<usize>,
    before: &'a [u8],
    pub(crate) text: &'a [u8],
}

impl Section<'_> {
    /// What to add to a line of the section for that of the file.
    pub(crate) fn lines_before(&self) -> u32 {
        memchr::memchr_iter(b'\n', self.before).count().try_into().unwrap_or(u32::MAX)
    }
}

fn heading(line: &[u8]) -> Option<usize> {
    str::from_utf8(line.strip_prefix(b"; query ")?).ok()?.trim_end().parse().ok()
}

/// A text that does not open with a heading is one proof.
pub(crate) fn sections(text: &[u8]) -> Vec<Section<'_>> {
    let heading_at =
        |start: usize| Some((start, heading(text[start..].split(|&byte| byte == b'\n').next()?)?));
    let Some(first) = heading_at(0) else { return vec![Section { query: None, before: &[], text }] };
    let others = memchr::memmem::find_iter(text, b"\n; query ").filter_map(|end| heading_at(end + 1));
    let headings: Vec<_> = [first].into_iter().chain(others).collect();
    let ends = headings[1..].iter().map(|next| next.0).chain([text.len()]);
    let section = |(&(start, query), end)| Section {
        query: Some(query),
        before: &text[..start],
        text: &text[start..end],
    };
    headings.iter().zip(ends).map(section).collect()
}
