//! Made-up downloads from each platform, and the files that go back.

use crate::support::{Desk, RIGHT, SHEET, SLIPPED, list, standings, zip};

const LATE: &str = "due: 2026-03-02 23:59\nlate: {per_day: 10, most: 25}\n";

#[test]
fn canvas() {
    let desk = Desk::course(&format!("{SHEET}{LATE}"));
    desk.write("roster.csv", "\u{feff}Student,ID,SIS User ID,SIS Login ID,Section,Week (77)\n,,,,,Manual Posting\n    Points Possible,,,,,4.00\n\"Müller, Zoë\",501,A1,zoe,Group 1,\n\"Li, Bo\",502,A2,bo,Group 1,\n\"O'Neil, Cy\",503,A3,cy,Group 2,\n");
    let typed = format!("<p>{}</p>", RIGHT.replace('\n', "<br>"));
    desk.write(
        "in.zip",
        zip(&[
            ("müllerzoë_501_9001_answers.md", SLIPPED.as_bytes()),
            ("müllerzoë_501_9007_answers-1.md", RIGHT.as_bytes()),
            ("libo_LATE_502_text.html", typed.as_bytes()),
            ("oneilcy_503_9003_photo.jpg", b"\xFF\xD8\xFF\xE0"),
        ]),
    );
    let results = desk.grade("in.zip");
    assert_eq!(standings(&results), ["501 4", "502 3.6", "503 review"]);
    assert_eq!([&results["students"][1]["raw"], &results["students"][1]["penalty"]], [4.0, 0.4]);
    assert!(
        desk.read("out/reports/501.html").contains("latest counts: <code>müllerzoë_501_9007_answers-1.md")
    );
    assert_eq!(
        desk.read("out/canvas-import.csv"),
        "Student,ID,Section,Week (77)\n\"Müller, Zoë\",501,Group 1,4\n\"Li, Bo\",502,Group 1,3.6\n\"O'Neil, Cy\",503,Group 2,\n"
    );
    let feedback = desk.unzip("out/canvas-feedback.zip");
    assert_eq!(
        feedback.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
        ["müllerzoë_501_9007_feedback.html", "libo_LATE_502_feedback.html"]
    );
    assert!(feedback[0].1.contains("Zoë") && !feedback[0].1.contains("Li, Bo"));
}

const WORKSHEET: &str = "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments\nParticipant 2,Zoë Müller,zoe@example.org,Submitted for grading - 1 day 3 hours late,,100.00,-,\nParticipant 1,Bo Li,bo@example.org,Submitted for grading,,100.00,-,\nParticipant 9,Cy O'Neil,cy@example.org,No submission,,100.00,-,\n";

fn moodle_download(desk: &Desk) {
    desk.write(
        "in/Zoë Müller_2_assignsubmission_file/work.zip",
        zip(&[("work/answers.md", RIGHT.as_bytes()), ("__MACOSX/._answers.md", b"\0")]),
    );
    desk.write("in/Bo Li_1_assignsubmission_file_answers.txt", SLIPPED);
}

#[test]
fn moodle_with_its_worksheet_as_the_roster() {
    let desk = Desk::course(&format!("{SHEET}{LATE}"));
    moodle_download(desk.write("roster.csv", WORKSHEET));
    assert_eq!(standings(&desk.grade("in")), ["2 3.2", "1 3", "9 missing"]);
    assert_eq!(
        desk.read("out/moodle-worksheet.csv"),
        WORKSHEET.replace("late,,", "late,80,").replace("grading,,", "grading,75,")
    );
    let names: Vec<String> =
        desk.unzip("out/moodle-feedback.zip").into_iter().map(|(name, _)| name).collect();
    assert_eq!(
        names,
        ["Zoë Müller_2_assignsubmission_file/feedback.html", "Bo Li_1_assignsubmission_file_feedback.html"]
    );
}

#[test]
fn a_participant_number_is_no_student_id() {
    let desk = Desk::course(SHEET);
    moodle_download(
        desk.write("roster.csv", "id,name,email\n1,Müller Zoe,zoe@example.org\n2,Bo Li,bo@example.org\n"),
    );
    assert_eq!(standings(&desk.grade("in")), ["1 4", "2 3"]);
    let localised = WORKSHEET
        .replace(
            "Identifier,Full name,Email address,Status,Grade,Maximum Grade",
            "Tunniste,Nimi,Osoite,Tila,Arvosana,Korkein",
        )
        .replace("Participant", "Osallistuja");
    desk.write("worksheet.csv", localised).run("grade week.yaml in --worksheet worksheet.csv --out out");
    assert!(desk.read("out/moodle-worksheet.csv").contains("bo@example.org,Submitted for grading,75,100.00"));
}

#[test]
fn blackboard() {
    let desk = Desk::course(&format!("{SHEET}{LATE}"));
    let receipt = |typed: &str| {
        format!(
            "Name: Some One (user)\nAssignment: Week_3\n\nSubmission Field:\n{typed}\n\nComments:\nThere are no student comments.\n\nFiles:\n"
        )
    };
    let (empty, typed) =
        (receipt("There is no student submission text data for this assignment."), receipt(RIGHT));
    let download = zip(&[
        ("Week_3_zoe_m_attempt_2026-03-01-10-00-00_answers.md", SLIPPED.as_bytes()),
        ("Week_3_zoe_m_attempt_2026-03-02-23-59-30_final.md", RIGHT.as_bytes()),
        ("Week_3_zoe_m_attempt_2026-03-02-23-59-30.txt", empty.as_bytes()),
        ("Week_3_bo_attempt_2026-03-09-08-00-00.txt", typed.as_bytes()),
        ("Week_3_cy_attempt_2026-03-04-08-00-00.txt", typed.as_bytes()),
    ]);
    desk.write("in.zip", zip(&[("gradebook.zip", &download)])).write(
        "roster.csv",
        "Last Name,First Name,Username,Student ID\nMüller,Zoë,zoe_m,1\nLi,Bo,bo,2\nO'Neil,Cy,cy,3\n",
    );
    desk.write("week.overrides.yaml", "students:\n  cy: {extension: 1}\n");
    let results = desk.grade("in.zip");
    assert_eq!(standings(&results), ["zoe_m 4", "bo 3", "cy 3.6"]);
    assert!(list(&results["unmatched"]).iter().all(|file| file["review"] == false));
    assert!(desk.read("out/grades.csv").contains(
        "status,raw,penalty,days_late\nzoe_m,Zoë Müller,2,2,4,4,graded,4,0,0\nbo,Bo Li,2,2,3,4,graded,4,1,7\n"
    ));
}

#[test]
fn repositories_and_a_pattern_of_ones_own() {
    let desk = Desk::course(SHEET);
    desk.write("in/week-3-zoe/answers.md", RIGHT)
        .write("in/week-3-zoe/README.md", "## 1a\nGive FIRST(S) = {…}")
        .write("in/week-3-zoe/.git/HEAD", "ref");
    assert_eq!(standings(&desk.grade("in")), ["s01 4", "s02 missing", "s03 missing"]);
    desk.write("in/hw3s02v2.md", SLIPPED).write("week.yaml", format!("{SHEET}pattern: \"hw3{{id}}v*\"\n"));
    assert_eq!(standings(&desk.grade("in")), ["s01 4", "s02 3", "s03 missing"]);
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn gradescope() {
    let desk = Desk::course(
        "roster: roster.csv\nproblems:\n  - file: g.txt\n    tasks: [first]\n  - generate: {target: ll1}\n    tasks: [ll1-table]\n",
    );
    desk.write("g.txt", "S -> a S | b").run("gradescope week.yaml --out autograder.zip");
    desk.run("key week.yaml --format answers --out key");
    zip::ZipArchive::new(std::fs::File::open(desk.path("autograder.zip")).unwrap())
        .unwrap()
        .extract(desk.path("autograder/source"))
        .unwrap();
    std::fs::remove_file(desk.path("g.txt")).unwrap();
    desk.write("autograder/run_autograder", desk.read("autograder/source/run_autograder"));
    assert!(desk.call("sh", "autograder/source/setup.sh").status.success());
    let upload = |email: &str, answer: String| {
        desk.write(
            "autograder/submission_metadata.json",
            format!(r#"{{"users": [{{"email": "{email}", "id": 7, "name": "Anyone"}}]}}"#),
        )
        .write("autograder/submission/work.md", answer);
        let output = desk.call("sh", "autograder/run_autograder");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        desk.read_json("autograder/results/results.json")
    };
    let right = upload("Bo@example.org", desk.read("key/s02.md"));
    assert_eq!(
        (&right["score"], &right["tests"][1]["max_score"], &right["output_format"]),
        (&6.0.into(), &4.0.into(), &"text".into())
    );
    let unreadable = upload("bo@example.org", desk.read("key/s02.md").replace("{ a", "{ ?!"));
    assert!(
        unreadable.get("score").is_none()
            && unreadable["tests"][0].get("score").is_none()
            && unreadable["tests"][0]["visibility"] == "visible",
        "{unreadable}"
    );
    assert!(
        upload("nobody@example.org", desk.read("key/s02.md"))["output"]
            .as_str()
            .unwrap()
            .starts_with("Not graded")
    );
    // The program must take its C library from the zip, since the image's may be older.
    let linked = desk.call(
        desk.path("autograder/source/lib/ld-linux-x86-64.so.2"),
        "--library-path autograder/source/lib --list autograder/source/parsedrill",
    );
    let linked = String::from_utf8_lossy(&linked.stdout);
    assert!(
        linked.contains("libc.so.6")
            && linked
                .lines()
                .filter(|line| line.contains("=>"))
                .all(|line| line.contains("autograder/source/lib/")),
        "{linked}"
    );
}

#[test]
fn parts_are_no_attempts_and_an_empty_attempt_wipes_nothing() {
    let (desk, (first, second)) = (Desk::course(SHEET), RIGHT.split_at(RIGHT.find("## 1b").unwrap()));
    desk.write("in/mullerzoe_1_10_part-1.md", first).write("in/mullerzoe_1_11_part-2.md", second);
    desk.write("in/libo_2_12_a.md", RIGHT).write("in/libo_2_13_a-1.md", "");
    assert_eq!(standings(&desk.grade("in")), ["s01 4", "s02 review", "s03 missing"]);
}
