//! Between the editor's positions and the compiler's offsets.
//!
//! They differ in three ways. The compiler reads a text with `\n` line ends and no byte-order mark. It reads a letter
//! and its accents as one character. And it counts bytes, where an editor counts the units that it has asked for.

use lsp_types::{Position, PositionEncodingKind, Range};
use unicode_normalization::char::canonical_combining_class;

use crate::program::composed;

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub(super) enum ColumnUnit {
    Utf8,
    #[default]
    Utf16,
    Character,
}

impl ColumnUnit {
    pub fn of(kind: &PositionEncodingKind) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Character].into_iter().find(|unit| unit.kind() == *kind)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Character => PositionEncodingKind::UTF32,
        }
    }

    fn count(self, text: &str) -> u32 {
        let count = match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Character => text.chars().count(),
        };
        count as u32
    }
}

pub(super) struct Text {
    /// As the compiler reads it.
    pub compiled: String,
    /// In order. Each line ends with an ASCII piece, which may be empty.
    pieces: Vec<Piece>,
}

/// A run of ASCII within a line, or else one character with its accents.
struct Piece {
    offset: usize,
    start: Position,
    /// For how many bytes the offset and the column advance together.
    ascii_length: usize,
}

impl Text {
    pub fn new(written: &str, unit: ColumnUnit) -> Self {
        let mut text = Self { compiled: String::with_capacity(written.len()), pieces: Vec::new() };
        let written = written.trim_end_matches('\u{1a}').replace("\r\n", "\n");
        for (number, line) in (0..).zip(written.split(['\n', '\r'])) {
            if number > 0 {
                text.compiled.push('\n');
            }
            text.add_line(number, line, unit);
        }
        text
    }

    fn add_line(&mut self, number: u32, line: &str, unit: ColumnUnit) {
        let mut rest = line.strip_prefix('\u{feff}').unwrap_or(line);
        let mut start = Position::new(number, unit.count(&line[..line.len() - rest.len()]));
        loop {
            // The last letter of a run may take the accent that follows it.
            let ascii_length = rest.find(|char: char| !char.is_ascii()).map_or(rest.len(), |at| at.saturating_sub(1));
            self.pieces.push(Piece { offset: self.compiled.len(), start, ascii_length });
            self.compiled += &rest[..ascii_length];
            start.character += ascii_length as u32;
            rest = &rest[ascii_length..];
            if rest.is_empty() {
                return;
            }
            let (cluster, after) = rest.split_at(cluster_length(rest));
            self.pieces.push(Piece { offset: self.compiled.len(), start, ascii_length: 0 });
            self.compiled += &composed(cluster);
            start.character += unit.count(cluster);
            rest = after;
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.offset <= offset) - 1];
        let further = (offset - piece.offset).min(piece.ascii_length);
        Position::new(piece.start.line, piece.start.character + further as u32)
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position beyond its line is the end of that, and one inside a character is the start of that.
    pub fn offset(&self, position: Position) -> usize {
        let reached = self.pieces.partition_point(|piece| piece.start <= position);
        match self.pieces[..reached].last() {
            Some(piece) if piece.start.line == position.line => {
                piece.offset + piece.ascii_length.min((position.character - piece.start.character) as usize)
            }
            _ => self.pieces.get(reached).map_or(self.compiled.len(), |next| next.offset),
        }
    }
}

/// The length of the first character of `text`, with all that composing may join to it or move within it.
fn cluster_length(text: &str) -> usize {
    let is_apart = |before: &str, next: char| {
        let alone = composed(next.encode_utf8(&mut [0; 4]));
        let is_accent = alone.chars().next().is_some_and(|first| canonical_combining_class(first) != 0);
        next.is_ascii() || (!is_accent && composed(&format!("{before}{next}")) == composed(before) + &alone)
    };
    text.char_indices().skip(1).find(|&(at, next)| is_apart(&text[..at], next)).map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::program::decode_source;

    #[test]
    fn columns_count_the_units_of_the_editors_own_text() {
        let written = "a\r\n𝒳 e\u{301} \u{1112}\u{1161}\u{11ab} x";
        for (unit, column) in [(ColumnUnit::Utf8, 19), (ColumnUnit::Utf16, 10), (ColumnUnit::Character, 9)] {
            let text = Text::new(written, unit);
            assert_eq!(text.compiled, "a\n𝒳 é 한 x");
            let offset = text.compiled.len() - 1;
            assert_eq!(text.position(offset), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), offset);
        }
    }

    #[test]
    fn a_position_outside_the_text_is_the_nearest_inside_it() {
        let text = Text::new("\u{feff}ab\n𝒳", ColumnUnit::Utf16);
        let offsets = [(0, 0), (0, 9), (1, 1), (1, 9), (7, 0)].map(|(line, at)| text.offset(Position::new(line, at)));
        assert_eq!(offsets, [0, 2, 3, 7, 7]);
    }

    #[test]
    fn a_random_text_is_compiled_as_its_file_would_be_and_each_marker_is_found_again() {
        let parts = [
            "a",
            "e",
            " ",
            "\n",
            "\r\n",
            "\r",
            "\u{301}",
            "\u{323}",
            "\u{344}",
            "\u{f73}",
            "é",
            "\u{212b}",
            "\u{1112}",
            "\u{1161}",
            "\u{11ab}",
            "\u{9c7}",
            "\u{9be}",
            "𝒳",
            "ש",
            "\n\u{feff}",
            "; ",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let written: String = (0..random.usize(..12)).map(|_| parts[random.usize(..parts.len())]).collect();
            let text = Text::new(&written, ColumnUnit::Utf16);
            assert_eq!(text.compiled, decode_source(Path::new(""), written.as_bytes()).unwrap().text, "{written:?}");
            for ((offset, _), (at, _)) in text.compiled.match_indices(';').zip(written.match_indices(';')) {
                let before = written[..at].replace("\r\n", "\n");
                let lines: Vec<&str> = before.split(['\n', '\r']).collect();
                let column = lines[lines.len() - 1].encode_utf16().count();
                let position = Position::new(lines.len() as u32 - 1, column as u32);
                assert_eq!((text.position(offset), text.offset(position)), (position, offset), "{written:?}");
            }
        }
    }
}
