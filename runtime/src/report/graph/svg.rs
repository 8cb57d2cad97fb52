//! A graph as SVG. The crate `layout` places its boxes and routes its arrows, and this writes them.

use gainsay_vm::support::deep;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::{edges, label_lines, look, plain, summary};
use crate::explain::{Graph, GraphTerm};

/// In pixels, for a monospaced font of 12.
const CHARACTER_WIDTH: f64 = 7.3;
const LINE_HEIGHT: f64 = 15.0;
const PADDING: f64 = 8.0;
/// The crate takes each character of an arrow's label to be a square of this size.
const LABEL_SIZE: usize = 7;
/// With more arrows than this, to reduce their crossings takes too long.
const MAX_EDGES_TO_UNTANGLE: usize = 400;

/// Takes the arrows and their labels from the crate. The boxes are drawn apart, from their positions.
#[derive(Default)]
struct Canvas {
    parts: Vec<Markup>,
    /// The least and the greatest corner of all that has been drawn.
    least: [f64; 2],
    greatest: [f64; 2],
}

fn pixels(length: f64) -> String {
    format!("{length:.1}")
}

impl Canvas {
    fn include(&mut self, point: Point) {
        self.least = [self.least[0].min(point.x), self.least[1].min(point.y)];
        self.greatest = [self.greatest[0].max(point.x), self.greatest[1].max(point.y)];
    }

    fn draw_term(&mut self, term: &GraphTerm, centre: Point, is_start: bool) {
        let (look, lines, size) = (look(term.kind), label_lines(&term.term), box_size(term));
        let corner = centre.sub(size.scale(0.5));
        self.include(corner);
        self.include(corner.add(size));
        let baseline = |line: usize| pixels(corner.y + PADDING + LINE_HEIGHT * (line as f64 + 0.75));
        self.parts.push(html! { g class=[look.word] {
            title { (plain(&term.term)) }
            rect x=(pixels(corner.x)) y=(pixels(corner.y)) width=(pixels(size.x)) height=(pixels(size.y)) rx="6"
                fill=(look.fill) stroke=(look.line) stroke-width=(if is_start { 2.5 } else { 1.0 }) {}
            @for (number, line) in lines.iter().enumerate() {
                text x=(pixels(corner.x + PADDING)) y=(baseline(number)) xml:space="preserve" { (line) }
            }
            @if let Some(word) = look.word {
                text x=(pixels(centre.x)) y=(baseline(lines.len())) text-anchor="middle" fill=(look.line) font-weight="bold" { (word) }
            }
        } });
    }
}

impl RenderBackend for Canvas {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        if text.is_empty() {
            return;
        }
        let half = Point::new(CHARACTER_WIDTH * text.chars().count() as f64 / 2.0, 0.0);
        self.include(centre.sub(half));
        self.include(centre.add(half));
        self.parts.push(html! {
            text x=(pixels(centre.x)) y=(pixels(centre.y)) text-anchor="middle" font-size="11" fill="#0550ae" stroke="white"
                stroke-width="3" paint-order="stroke" { (text) }
        });
    }

    /// The first pair of `path` is the start and its control point. Each other is a control point and then its point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut curve = String::new();
        for (number, &(first, second)) in path.iter().enumerate() {
            self.include(first);
            self.include(second);
            let [before, between] = [["M", " C"], [" ", " "], [" S", " "]][number.min(2)];
            curve += &format!("{before}{:.1},{:.1}{between}{:.1},{:.1}", first.x, first.y, second.x, second.y);
        }
        let marker = |has_head: bool| has_head.then_some("url(#head)");
        // Under the labels.
        let arrow = html! { path d=(curve) fill="none" stroke="#57606a" marker-start=[marker(heads.0)] marker-end=[marker(heads.1)] {} };
        self.parts.insert(0, arrow);
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

fn box_size(term: &GraphTerm) -> Point {
    let mut lines = label_lines(&term.term);
    lines.extend(look(term.kind).word.map(str::to_owned));
    let width = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    Point::new(CHARACTER_WIDTH * width as f64 + 2.0 * PADDING, LINE_HEIGHT * lines.len() as f64 + 2.0 * PADDING)
}

pub(crate) fn svg(graph: &Graph) -> String {
    let mut visual = VisualGraph::new(Orientation::TopToBottom);
    // The orientation of an element is that of its own fields, across that of the graph.
    let element =
        |term| Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::LeftToRight, box_size(term));
    let boxes: Vec<_> = graph.terms.iter().map(|term| visual.add_node(element(term))).collect();
    let edges = edges(graph);
    for (&(from, to), name) in &edges {
        let mut arrow = Arrow::simple(name);
        arrow.look.font_size = LABEL_SIZE;
        visual.add_edge(arrow, boxes[from], boxes[to]);
    }
    let mut canvas = Canvas::default();
    deep(|| visual.do_it(false, edges.len() > MAX_EDGES_TO_UNTANGLE, false, &mut canvas));
    for (number, (term, &handle)) in graph.terms.iter().zip(&boxes).enumerate() {
        canvas.draw_term(term, visual.pos(handle).center(), number == 0);
    }

    let summary = summary(graph);
    let [left, top] = [canvas.least[0] - PADDING, canvas.least[1] - PADDING - LINE_HEIGHT];
    let width = (canvas.greatest[0] - left).max(CHARACTER_WIDTH * summary.len() as f64 + PADDING) + PADDING;
    let [x, y, width, height] = [left, top, width, canvas.greatest[1] - top + PADDING].map(pixels);
    let picture = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ (x) " " (y) " " (width) " " (height) }
            font-family="monospace" font-size="12" {
            title { (summary) }
            marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="8" markerHeight="8" orient="auto-start-reverse" {
                path d="M0,0 L10,5 L0,10 z" fill="#57606a" {}
            }
            rect x=(x) y=(y) width=(width) height=(height) fill="white" {}
            text x=(pixels(left + PADDING)) y=(pixels(top + LINE_HEIGHT)) { (summary) }
            @for part in &canvas.parts { (part) }
        }
    };
    picture.into_string() + "\n"
}
