//! The words that answers use, in the languages in which they were met.

/// Stems in lower case. A word matches a stem that it starts with.
pub(in crate::tasks) type Stems = &'static [&'static str];

pub(in crate::tasks) const FIRST: Stems = &["first", "prim", "premier", "prem", "erst"];
pub(in crate::tasks) const FOLLOW: Stems = &["follow", "suiv", "sig", "segu", "folge"];
pub(in crate::tasks) const NULLABLE: Stems = &["null", "annul", "anul", "可空"];
pub(in crate::tasks) const STATE: Stems =
    &["state", "stato", "stati", "état", "etat", "estado", "zust", "set", "状态"];
pub(in crate::tasks) const STACK: Stems =
    &["stack", "pila", "pile", "stapel", "keller", "栈", "分析栈", "符号", "symbol", "simbol", "símbol"];
pub(in crate::tasks) const INPUT: Stems = &[
    "input",
    "remaining",
    "buffer",
    "ingresso",
    "entrée",
    "entree",
    "entrada",
    "cadena",
    "eingabe",
    "输入",
    "剩余",
];
pub(in crate::tasks) const ACTION: Stems =
    &["action", "move", "output", "azion", "acci", "aktion", "rule", "produ", "动作"];
/// Columns that repeat what the others say.
pub(in crate::tasks) const BOOKKEEPING: Stems = &[
    "step",
    "#",
    "n°",
    "no.",
    "line",
    "passo",
    "étape",
    "paso",
    "schritt",
    "步骤",
    "matched",
    "已匹配",
    "comment",
    "remark",
    "note",
    "goto",
];
pub(in crate::tasks) const SHIFT: Stems =
    &["shift", "sposta", "décal", "decal", "desplaz", "schieb", "移入", "移进"];
pub(in crate::tasks) const REDUCE: Stems = &["reduc", "riduc", "riduz", "rédu", "redu", "归约", "规约"];
pub(in crate::tasks) const GOTO: Stems = &["goto", "go", "vai", "aller", "ir_a"];
pub(in crate::tasks) const MATCH: Stems = &[
    "match", "remove", "consum", "read", "scan", "advance", "terminal", "emparej", "concord", "coincid",
    "avan", "lire", "匹配",
];
pub(in crate::tasks) const ACCEPT: Stems =
    &["acc", "acep", "akzept", "success", "succès", "done", "ok", "halt", "接受", "成功"];
pub(in crate::tasks) const ERROR: Stems =
    &["err", "reject", "fail", "fehler", "rifiut", "rejet", "rechaz", "échec", "错误", "出错", "报错"];
pub(in crate::tasks) const BACKTRACK: Stems = &["back", "retour", "indietro", "回溯"];
pub(in crate::tasks) const SKIP: Stems = &["skip", "discard", "salta", "saut"];
pub(in crate::tasks) const POP: Stems = &["pop", "dépil"];
pub(in crate::tasks) const PUSH: Stems = &["push", "insert", "empil"];

/// What follows the first word of `text`, if that word starts with one of `stems`.
pub(in crate::tasks) fn after(text: &str, stems: Stems) -> Option<usize> {
    let starts = |stem: &&str| {
        let mut letters = text.chars();
        stem.chars().all(|wanted| {
            letters.next().is_some_and(|c| c == wanted || c.to_lowercase().next() == Some(wanted))
        })
    };
    let initial = text.as_bytes().first()?.to_ascii_lowercase();
    let stem = stems.iter().copied().filter(|stem| stem.as_bytes()[0] == initial).find(starts)?;
    // Chinese has no spaces, so there the stem is the whole word.
    let is_chinese = stem.starts_with(|c: char| c > '\u{2e80}');
    let word_end = text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len());
    Some(text.ceil_char_boundary(if is_chinese { stem.len() } else { word_end.max(stem.len()) }))
}

pub(in crate::tasks) fn starts(text: &str, stems: Stems) -> bool {
    after(text, stems).is_some()
}

pub(in crate::tasks) fn strip(text: &str, stems: Stems) -> Option<&str> {
    after(text, stems).map(|end| text[end..].trim_start())
}

/// Whether any word of `text` starts with one of `stems`.
pub(in crate::tasks) fn mentions(text: &str, stems: Stems) -> bool {
    text.split([' ', '/', '(', '_', '-', ',', ':']).any(|word| starts(word, stems))
}

/// A yes or a no at the start of `text`, and what follows it.
pub(in crate::tasks) fn yes_or_no(text: &str) -> Option<(bool, &str)> {
    let end =
        text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()).max(text.chars().next()?.len_utf8());
    let verdict = match text[..end].to_lowercase().as_str() {
        "yes" | "y" | "true" | "sì" | "si" | "sí" | "oui" | "ja" | "vero" | "vrai" | "wahr" | "是" | "✓"
        | "✔" | "✅" => true,
        "no" | "n" | "false" | "non" | "nein" | "falso" | "faux" | "falsch" | "否" | "✗" | "✘" | "❌" => {
            false
        }
        _ => return None,
    };
    // In `no conflicts` the word is no verdict.
    const LINKS: Stems = &[
        "because", "since", "as", "due", "it", "there", "not", "per", "poich", "car", "parce", "porque",
        "weil", "ll", "lr", "slr", "lalr",
    ];
    let next = text[end..].strip_prefix(' ').filter(|next| next.starts_with(char::is_alphabetic));
    (verdict || next.is_none_or(|next| starts(next, LINKS))).then(|| (verdict, &text[end..]))
}

/// Whether `text` says that there is nothing to list.
pub(in crate::tasks) fn is_none(text: &str) -> bool {
    let text = text.trim().trim_end_matches('.').to_lowercase();
    ["none", "no conflicts", "no conflict", "nessuno", "aucun", "∅", "ø", "{}", "{ }", "[]"]
        .contains(&text.as_str())
}

/// Whether a cell of a parsing table is meant to be empty.
pub(in crate::tasks) fn is_empty_cell(text: &str) -> bool {
    text.chars().all(|c| "-—_ ".contains(c))
        || ["∅", ".", "n/a"].contains(&text)
        || ["error", "err", "erreur", "errore", "fehler"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// A state's name without its dressing: `I_4`, `s4`, `State 4` and `4` are all `4`, and `4,7` is `47`.
pub(in crate::tasks) fn state_label(text: &str) -> Option<String> {
    if !text.is_empty() && text.len() < 9 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(text.to_owned());
    }
    let text = strip(text, STATE).unwrap_or(text).trim_matches([' ', ':', '.', '(', ')', '[', ']', '#']);
    let digits = text.trim_start_matches(char::is_alphabetic);
    let prefix = &text[..text.len() - digits.len()];
    let digits = digits.trim_start_matches(['_', ' ']);
    if digits.is_empty() {
        return (prefix.len() == 1).then(|| prefix.to_owned());
    }
    let fits = prefix.len() <= 2
        && digits.len() < 30
        && digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.ends_with(|c: char| c.is_ascii_digit() || c == '\'');
    (fits && digits.chars().all(|c| c.is_ascii_digit() || ",-_/'".contains(c)))
        .then(|| digits.replace([',', '-', '_', '/'], ""))
}

/// The numbers in `I3, I6` or `{3 and 6}`, if that is all that it holds.
pub(in crate::tasks) fn numbers(text: &str) -> Option<Vec<usize>> {
    let parts = text
        .split(|c: char| c.is_whitespace() || ",;+&/{}[]()∪".contains(c))
        .filter(|part| !["", "and", "e", "et", "with", "-"].contains(part));
    parts.map(|part| state_label(part)?.parse().ok()).collect()
}
