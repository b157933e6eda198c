//! Takes Markdown, HTML and LaTeX markup out of one line or cell.

use std::borrow::Cow;

use super::{html, latex};

/// Says whether some text is a symbol in its own right, and so no markup.
pub(crate) type Literal<'a> = &'a dyn Fn(&str) -> bool;

const COMMANDS: [(&[&str], &str); 26] = [
    (&["rightarrow", "to", "longrightarrow", "mapsto", "textrightarrow"], " → "),
    (&["Rightarrow", "Longrightarrow", "implies"], " ⇒ "),
    (&["epsilon", "varepsilon", "textepsilon"], "ε"),
    (&["lambda"], "λ"),
    (&["cdot", "bullet", "centerdot", "textbullet", "cdotp", "ldotp"], "•"),
    (&["prime", "textquotesingle"], "'"),
    (&["mid", "vert", "textbar"], "|"),
    (&["star", "ast", "textasteriskcentered"], "*"),
    (&["times"], "×"),
    (&["cup"], "∪"),
    (&["emptyset", "varnothing"], "∅"),
    (&["setminus", "backslash", "textbackslash"], "\\"),
    (&["lbrace", "textbraceleft"], "{"),
    (&["rbrace", "textbraceright"], "}"),
    (&["lbrack"], "["),
    (&["rbrack"], "]"),
    (&["langle", "textless", "lt"], "<"),
    (&["rangle", "textgreater", "gt"], ">"),
    (&["textdollar"], "$"),
    (&["dashv"], "⊣"),
    (&["tau"], "τ"),
    (&["delta"], "δ"),
    (&["checkmark"], "✓"),
    (&["quad", "qquad", "space", "enspace", "hfill"], " "),
    (&["newline", "par", "linebreak"], "\n"),
    (&["textasciicircum"], "^"),
];
/// Commands that only style or place what follows.
const STYLES: [&str; 38] = [
    "mbox",
    "hbox",
    "emph",
    "underline",
    "boxed",
    "fbox",
    "operatorname",
    "ensuremath",
    "makecell",
    "shortstack",
    "thead",
    "boldsymbol",
    "bm",
    "big",
    "Big",
    "bigl",
    "bigr",
    "bigg",
    "left",
    "right",
    "hline",
    "item",
    "noindent",
    "centering",
    "displaystyle",
    "bf",
    "it",
    "tt",
    "rm",
    "small",
    "footnotesize",
    "maketitle",
    "newpage",
    "medskip",
    "bigskip",
    "smallskip",
    "nonumber",
    "lstinline",
];
/// Commands with this many arguments that are not text.
const SETTINGS: [(&str, usize); 15] = [
    ("begin", 1),
    ("end", 1),
    ("color", 1),
    ("textcolor", 1),
    ("cellcolor", 1),
    ("rowcolor", 1),
    ("hspace", 1),
    ("vspace", 1),
    ("label", 1),
    ("caption", 1),
    ("underset", 1),
    ("overset", 1),
    ("stackrel", 1),
    ("multirow", 2),
    ("renewcommand", 2),
];

/// The text as its author meant it to look. A line break in a cell becomes `\n`.
pub(crate) fn clean<'t>(text: &'t str, literal: Literal) -> Cow<'t, str> {
    // A sign alone in a cell may be wrapped to keep it from spacing like punctuation.
    if let [b'$', sign, b'$'] | [b'{', sign, b'}'] = text.as_bytes()
        && b",;/:".contains(sign)
        && literal(&text[1..2])
    {
        return text[1..2].into();
    }
    let dollars = text.bytes().filter(|byte| *byte == b'$').count();
    let suspect = |c: char| {
        matches!(c, '\\' | '<' | '&' | '`' | '*' | '_' | '^' | '~')
            || (!c.is_ascii() && plain_form(c).is_some())
    };
    if dollars < 2 && !text.contains(suspect) {
        return text.trim().into();
    }
    let text = strip_emphasis(&strip_math(&strip_tags(text, literal)), literal);
    let mut out = String::with_capacity(text.len());
    expand(&text, literal, &mut out);
    out.trim().to_owned().into()
}

/// A line without its list bullet, quotation mark or heading marks.
pub(crate) fn strip_bullet(mut line: &str) -> &str {
    while let Some(rest) = ["- ", "* ", "+ ", "• ", "> ", "– ", "-\t", "•\t", "# ", "## ", "### ", "#### "]
        .iter()
        .find_map(|bullet| line.trim_start().strip_prefix(bullet))
    {
        line = rest;
    }
    line.trim_start()
}

fn plain_form(c: char) -> Option<char> {
    Some(match c {
        '’' | '‘' | '′' | '´' | 'ʹ' | 'ʼ' => '\'',
        '“' | '”' => '"',
        '∗' | '⋆' => '*',
        '−' | '–' | '‑' => '-',
        '∣' => '|',
        '、' => ',',
        '⟨' => '<',
        '⟩' => '>',
        '⟹' => '⇒',
        '\u{f0e0}' | '\u{f0ae}' | '➔' | '⇾' | '🡪' => '→',
        '\u{f065}' => 'ε',
        '\u{a0}' | '\u{2000}'..='\u{200b}' | '\u{202f}' | '\u{3000}' => ' ',
        '₀'..='₉' => char::from_u32(c as u32 - '₀' as u32 + '0' as u32)?,
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32)?,
        '𝐀'..='𝚣' => unicode_normalization::UnicodeNormalization::nfkc(c).next()?,
        _ => return None,
    })
}

fn strip_tags(text: &str, literal: Literal) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find('<') {
        out.push_str(&rest[..at]);
        let end = rest[at..].bytes().take(200).position(|byte| byte == b'>');
        let tag = end.map_or("", |end| &rest[at + 1..at + end]);
        let name = tag.trim_start_matches('/').split([' ', '/']).next().unwrap_or("").to_lowercase();
        // `<b>` is a BNF name, or three terminals, unless something closes it.
        let styles = (html::INLINE.contains(&name.as_str()) || name == "p")
            && (tag.starts_with('/') || text.contains("</"));
        if (name == "br" && !literal("br")) || styles {
            out.push_str(if name == "br" { "\n" } else { "" });
            rest = &rest[at + tag.len() + 2..];
        } else {
            out.push('<');
            rest = &rest[at + 1..];
        }
    }
    out + rest
}

/// Drops the dollars that delimit mathematics, and keeps those that are the end marker.
fn strip_math(text: &str) -> String {
    let text = text.trim();
    let display =
        text.strip_prefix("$$").and_then(|inner| inner.strip_suffix("$$")).filter(|inner| !inner.is_empty());
    let mut rest = display.unwrap_or(text);
    let mut out = String::with_capacity(text.len());
    let unescaped = |text: &str, at: usize| !text[..at].ends_with('\\') || text[..at].ends_with("\\\\");
    while let Some(open) = rest.match_indices('$').map(|(at, _)| at).find(|&at| unescaped(rest, at)) {
        let inner = &rest[open + 1..];
        let closes = |&at: &usize| {
            let content = &inner[..at];
            let is_tex = content.contains('\\') || content.contains("_{");
            let tight = !content.starts_with(' ')
                && !content.ends_with(' ')
                && !content.contains("  ")
                && !content.contains('\t');
            at > 0
                && unescaped(inner, at)
                && (is_tex || tight)
                && !content.trim_end().ends_with([',', '{', '[', '/'])
        };
        // A set that opens right after a dollar may hold the marker; otherwise the next dollar decides.
        let candidates = inner
            .match_indices('$')
            .map(|(at, _)| at)
            .filter(|&at| unescaped(inner, at))
            .take(if inner.starts_with(['{', '$']) || inner.contains("\\{") { 3 } else { 1 });
        let opens = !inner.trim_start().starts_with([',', '}', ']', '/', ';', '\n'])
            && !inner.trim_start().starts_with("\\}");
        let close = candidates.into_iter().find(closes).filter(|_| opens);
        out.push_str(&rest[..open]);
        out.push_str(close.map_or("$", |close| &inner[..close]));
        rest = &inner[close.map_or(0, |close| close + 1)..];
    }
    out + rest
}

/// Drops paired `*`, `_` and backticks. A backtick after a name that opens nothing is a prime.
fn strip_emphasis(text: &str, literal: Literal) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['*', '_', '`']) {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let doubled = rest.starts_with("**") || rest.starts_with("__");
        let (mark, inner) = rest.split_at(1 + usize::from(doubled));
        let after_name =
            out.ends_with(|c: char| c.is_alphanumeric() || c == '\'' || (c == ')' && mark != "`"));
        let pair = inner[..inner.floor_char_boundary(400)].split_once(mark).filter(|(content, _)| {
            let after = &inner[content.len() + mark.len()..];
            let flanked = !content.starts_with(' ')
                && !content.ends_with([' ', '\\'])
                && !after.starts_with(char::is_alphanumeric);
            // Where `*` is a terminal, `*a*` may be three symbols, but `*id*` standing alone is one.
            let lone_word = literal(content)
                && content.len() > 1
                && (after.is_empty() || after.starts_with([' ', ',', '}', ')', '$']));
            let is_markup = mark == "`"
                || (flanked
                    && (doubled || lone_word || !literal(mark))
                    && (mark != "_" || !content.contains(' ')));
            !content.is_empty() && !after_name && !out.ends_with('\\') && is_markup
        });
        match pair {
            Some((content, _)) => {
                out.push_str(&if mark == "`" {
                    content.to_owned()
                } else {
                    strip_emphasis(content, literal)
                });
                rest = &inner[content.len() + mark.len()..];
            }
            None => {
                out.push_str(if mark == "`" && after_name && !literal("`") { "'" } else { &mark[..1] });
                rest = &rest[1..];
            }
        }
    }
    out + rest
}

/// Expands commands, escapes and entities, and drops the braces that only group.
fn expand(text: &str, literal: Literal, out: &mut String) {
    let braces_group = text.contains("\\{") || text.contains("\\lbrace");
    // For each open brace, whether it only groups.
    let mut open: Vec<bool> = Vec::new();
    let (mut rest, mut takes_argument) = (text, false);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let after_command = std::mem::take(&mut takes_argument);
        match c {
            '\\' => (rest, takes_argument) = command(rest, literal, out),
            '{' => {
                let empty_pair = rest.starts_with('}') && after_command;
                open.push(braces_group || after_command || empty_pair);
                out.extend((open.last() == Some(&false)).then_some('{'));
            }
            '}' if open.pop().unwrap_or(braces_group) => {}
            '^' if ["\\prime", "{\\prime", "'", "{'"].iter().any(|prime| rest.starts_with(prime)) => {
                takes_argument = true
            }
            '_' if rest.starts_with('{') => {
                out.push('_');
                takes_argument = true;
            }
            '~' if !literal("~") && !rest.starts_with('~') && !out.ends_with('~') => out.push(' '),
            '&' => {
                let name = &rest
                    [..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '#').unwrap_or(rest.len())];
                let decoded = (name.len() > 1 && rest[name.len()..].starts_with(';'))
                    .then(|| html::decode_entity(&format!("&{name};")));
                match decoded.filter(|decoded| decoded.chars().count() <= 2) {
                    Some(decoded) => {
                        out.extend(decoded.chars().map(|c| plain_form(c).unwrap_or(c)));
                        rest = &rest[name.len() + 1..];
                    }
                    // In `align`, an ampersand only marks where to line up.
                    None if text.contains('\\') && !literal("&") && !literal("&&") => out.push(' '),
                    None => out.push('&'),
                }
            }
            _ if !c.is_ascii() && !literal(c.encode_utf8(&mut [0; 4])) => {
                out.push(plain_form(c).unwrap_or(c))
            }
            _ => out.push(c),
        }
    }
}

/// Handles what follows a backslash. Returns the rest, and whether a brace that comes next only groups.
fn command<'t>(text: &'t str, literal: Literal, out: &mut String) -> (&'t str, bool) {
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()));
    if name.is_empty() {
        let Some(c) = text
            .chars()
            .next()
            .filter(|&c| c.is_ascii() && !c.is_ascii_digit() && (!literal("\\") || "$*{}|_".contains(c)))
        else {
            out.push('\\');
            return (text, false);
        };
        match c {
            '\\' => out.push('\n'),
            ',' | ';' | ':' | '!' | ' ' => out.push(' '),
            '(' | ')' => {}
            '[' | ']' if !literal("[") => {}
            _ => out.push(c),
        }
        return (if c == '\\' { latex::skip_option(&text[1..]) } else { &text[1..] }, false);
    }
    if let Some((_, meaning)) = COMMANDS.iter().find(|(names, _)| names.contains(&name)) {
        if *meaning == "'" {
            out.truncate(out.trim_end().len());
        }
        out.push_str(meaning);
        return (rest, rest.starts_with("{}"));
    }
    if let Some((_, count)) = SETTINGS.iter().find(|(known, _)| *known == name) {
        let skip =
            |rest: &'t str| latex::group(rest.trim_start_matches('*')).map_or(rest, |(_, after)| after);
        let rest = latex::skip_option((0..*count).fold(rest, |rest, _| skip(rest)));
        let inner_table =
            name == "begin" && ["begin{tabular}", "begin{array}"].iter().any(|start| text.starts_with(start));
        return (if inner_table { skip(rest) } else { rest }, name != "begin" && name != "end");
    }
    if name.ends_with("section") || name == "paragraph" {
        out.push_str("## ");
        return (rest.trim_start_matches('*'), true);
    }
    if name == "xRightarrow" {
        out.push_str(" ⇒ ");
        return (latex::group(rest).map_or(rest, |(_, after)| after), false);
    }
    if STYLES.contains(&name) || name.starts_with("text") || name.starts_with("math") {
        return (if name == "item" { rest } else { latex::skip_option(rest) }, true);
    }
    out.push('\\');
    (text, false)
}
