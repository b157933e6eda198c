use serde_json::Value;

use crate::marking::{model, shuffled, tokens};
use crate::model::set;
use crate::model::student::{markdown, sets_text};
use crate::support::{Desk, EXPRESSION, PREDICTIVE, list, mark};

/// Grades answers to the tasks of one problem, and gives each question's result.
fn grade(bank: &str, options: &str, tasks: &str, answers: &[String]) -> (Desk, Vec<Value>) {
    let desk = Desk::course(&format!(
        "roster: roster.csv\n{options}\nproblems:\n  - bank: {bank}\n    tasks: [{tasks}]\n"
    ));
    desk.write(
        "in/s01.md",
        answers.iter().zip('a'..).map(|(answer, part)| format!("## 1{part}\n{answer}\n")).collect::<String>(),
    );
    let questions = list(&desk.grade("in")["students"][0]["questions"]).to_vec();
    (desk, questions)
}

fn is_all_carried(question: &Value) -> bool {
    question["score"] == 1.0
        && !list(&question["mistakes"]).is_empty()
        && list(&question["mistakes"]).iter().all(|mistake| mistake["carried"] == true)
}

const TOP_DOWN: &str = "first, follow, ll1-table, {task: ll1-trace, input: \"id + id\"}";

/// FIRST(E') lacks `+`, and all else follows from that.
fn top_down_answers() -> Vec<String> {
    let model = model(PREDICTIVE);
    let mut first = model.first("");
    first.get_mut("E'").unwrap().remove("+");
    let follow = model.follow(&first, "");
    let table = model.ll_table(&first, &follow, "");
    vec![
        sets_text("FIRST", &first),
        sets_text("FOLLOW", &follow),
        markdown(&model.ll_grid(table.clone())),
        markdown(&model.ll_trace(&table, &tokens("id + id"), "")),
    ]
}

#[test]
fn a_slip_in_first_is_charged_once() {
    let (desk, questions) = grade("expression-ll1", "", TOP_DOWN, &top_down_answers());
    assert_eq!(questions[0]["status"], "partial");
    assert!(questions[1..].iter().all(is_all_carried), "{questions:#?}");
    assert!(desk.read("out/reports/s01.html").contains("costs nothing"));
}

#[test]
fn a_sheet_can_turn_it_off() {
    let (_, questions) = grade("expression-ll1", "follow_through: false", TOP_DOWN, &top_down_answers());
    assert!(questions.iter().all(|question| question["status"] == "partial"), "{questions:#?}");
}

#[test]
fn agreeing_with_the_key_is_never_punished() {
    let model = model(PREDICTIVE);
    let answers = [
        top_down_answers().remove(0),
        model.answer("follow", &[], "", None),
        model.answer("ll1-table", &[], "", None),
    ];
    let (_, questions) = grade("expression-ll1", "", "first, follow, ll1-table", &answers);
    assert!(
        questions[1..]
            .iter()
            .all(|question| question["score"] == 1.0 && list(&question["mistakes"]).is_empty())
    );
}

#[test]
fn a_poor_earlier_answer_buys_nothing() {
    let model = model(PREDICTIVE);
    let follow = model.nonterminals().into_iter().map(|owner| (owner, set(&[]))).collect();
    let table = markdown(&model.ll_grid(model.ll_table(&model.first(""), &follow, "")));
    let (_, questions) =
        grade("expression-ll1", "", "follow, ll1-table", &[sets_text("FOLLOW", &follow), table.clone()]);
    assert_eq!(questions[1]["score"], mark(PREDICTIVE, "ll1-table", None, table).score);
    assert_eq!(questions[1]["status"], "partial");
}

#[test]
fn item_sets_carry_into_the_table_and_the_trace() {
    let (model, names) = (model(EXPRESSION), shuffled(12, 8));
    let mut states = model.states("lr0", "");
    states[6].items.retain(|(rule, ..)| *rule != 5);
    states[6].gotos.retain(|(symbol, _)| symbol != "(");
    let table = model.lr_table(&states, "slr1", &model.right_follow());
    let answers = [
        model.items_text(&states, &names),
        markdown(&model.lr_grid(&table, &names)),
        markdown(&model.lr_trace(&table, &tokens("id + ( id )"), &names)),
    ];
    let (desk, questions) = grade(
        "expression",
        "",
        "lr0-items, slr1-table, {task: slr1-trace, input: \"id + ( id )\"}",
        &answers,
    );
    assert_eq!(list(&questions[0]["mistakes"]).len(), 1);
    assert!(questions[1..].iter().all(is_all_carried), "{questions:#?}");
    assert!(desk.read("out/reports/s01.html").contains("rejects <code>id + ( id )</code>"));
}

#[test]
fn a_verdict_follows_the_students_own_table() {
    let model = model("S -> L = R | R\nL -> * R | id\nR -> L");
    let table = markdown(&model.lr_grid(&model.right_table("lalr1"), &shuffled(10, 1)));
    let (_, questions) = grade(
        "assignment",
        "",
        "slr1-table, classify",
        &[table, "LL(1): no\nLR(0): no\nSLR(1): yes\nLALR(1): yes\nLR(1): yes".to_owned()],
    );
    assert!(is_all_carried(&questions[1]), "{questions:#?}");
}

#[test]
fn states_after_a_wrong_closure_are_carried() {
    let mut forgetful = model("S -> a A | b S | c\nA -> d e f | g");
    let grammar = forgetful.to_string();
    forgetful.rules.remove(4);
    let mistakes = mark(&grammar, "lr0-items", None, forgetful.answer("lr0-items", &[], "", None)).mistakes;
    assert_eq!(mistakes.iter().map(|mistake| mistake.carried).collect::<Vec<_>>(), [false, true, true, true]);
}

#[test]
fn rows_after_a_wrong_step_are_carried() {
    let answer = "stack | input | action\n$ S | a a b $ | S -> a A b\n$ b b A a | a a b $ | match a\n$ b b A | a b $ | A -> a A\n$ b b A a | a b $ | match a\n$ b b A | b $ | A -> ε\n$ b b | b $ | match b\n$ b | $ | error";
    let mark = mark("S -> a A b | c\nA -> a A | ε", "ll1-trace", Some("a a b"), answer);
    assert_eq!(
        mark.mistakes
            .iter()
            .filter(|mistake| !mistake.carried)
            .map(|mistake| mistake.at.as_str())
            .collect::<Vec<_>>(),
        ["step 2"]
    );
    crate::support::assert_score(&mark, 6, 7);
}

#[test]
fn a_repaired_table_is_marked_against_the_students_own_grammar() {
    let repaired = std::fs::read_to_string(crate::support::repository("problem-bank/grammars/lispkit.txt"))
        .unwrap()
        .replace("Exp Seq_Exp | ε", "Exp More | ε\nMore -> ; Exp More | ε");
    let own = model(&repaired);
    let table = markdown(&own.ll_grid(own.ll_table(&own.first(""), &own.right_follow(), "")));
    let (_, questions) = grade("lispkit", "", "repair-ll1, repaired-ll1-table", &[own.to_string(), table]);
    assert!(questions.iter().all(|question| question["status"] == "correct"), "{questions:#?}");
}
