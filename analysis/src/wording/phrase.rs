//! Sentences as data, for media that mark code up in different ways.

/// Text in which the user's own stands apart, so that each medium can keep it as text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase {
    /// Each piece, and whether it is code.
    pieces: Vec<(String, bool)>,
    length: usize,
}

impl Phrase {
    pub(crate) fn of(text: impl Into<String>) -> Self {
        Self::default().text(text)
    }

    /// Appends our own words.
    pub(crate) fn text(self, text: impl Into<String>) -> Self {
        self.piece(text.into(), false)
    }

    /// Appends the user's text, in mission syntax.
    pub(crate) fn code(self, code: impl Into<String>) -> Self {
        self.piece(code.into(), true)
    }

    pub(crate) fn then(self, next: Self) -> Self {
        next.pieces.into_iter().fold(self, |all, (piece, is_code)| all.piece(piece, is_code))
    }

    /// In bytes.
    pub(crate) fn length(&self) -> usize {
        self.length
    }

    fn piece(mut self, piece: String, is_code: bool) -> Self {
        self.length += piece.len();
        self.pieces.push((piece, is_code));
        self
    }

    pub(crate) fn written_with(&self, code: impl Fn(&str) -> String) -> String {
        let write = |(piece, is_code): &(String, bool)| match is_code {
            true => code(piece),
            false => piece.clone(),
        };
        self.pieces.iter().map(write).collect()
    }

    /// For a medium without markup: code stands between backticks.
    pub fn plain(&self) -> String {
        self.written_with(|code| format!("`{code}`"))
    }

    /// Code stands in spans whose fence is longer than any run of backticks inside.
    pub fn markdown(&self) -> String {
        self.written_with(|code| {
            let fence = "`".repeat(code.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
            let pad = if fence.len() > 1 { " " } else { "" };
            format!("{fence}{pad}{code}{pad}{fence}")
        })
    }
}
