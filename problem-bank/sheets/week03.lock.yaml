# Written by parsedrill. It records what each student was asked: keep it, and do not edit it.
format: 1
problems:
- recipe:
    generate:
      target:
      - ll1-not-slr
      names: letters
    seed: 2026
    tasks:
    - task: first
      given: {}
    - task: follow
      given: {}
    - task: ll1-table
      given: {}
    - task: ll1-trace
      given: {}
  bands:
  - 12..13
  - 13..14
  - 15..17
  - 11..12
- recipe:
    generate:
      target:
      - slr-not-ll1
      states: 0..12
      names: letters
    seed: 2026
    tasks:
    - task: lr0-items
      given: {}
    - task: slr1-table
      given: {}
    - task: slr1-trace
      given: {}
  bands:
  - 19..21
  - 17..19
  - 8..9
- recipe:
    generate:
      target:
      - lalr-reduce-reduce
      names: letters
    seed: 2026
    tasks:
    - task: classify
      given: {}
  bands:
  - 5..5
dealt: 12
students:
  "s01": [{"grammar":"S -> A a | B b\nA -> c C A | ε\nB -> d | b\nC -> A d D | a\nD -> b S | ε\n","given":[{},{},{},{"input":"c a c a a"}]},{"grammar":"S -> A a | b | a | ε\nA -> c | a A\n","given":[{},{},{"input":"a a c a"}]},{"grammar":"S -> A a | b\nA -> c B d | C a\nB -> A | ε\nC -> c D | D e | b\nD -> c B d\n","given":[{}]}]
  "s02": [{"grammar":"S -> A a | b\nA -> c B | ε\nB -> A C | d\nC -> a | e S A | b a d\n","given":[{},{},{},{"input":"c c d a a"}]},{"grammar":"S -> A a | b a\nA -> c | b B | A a\nB -> c | b\n","given":[{},{},{"input":"b b a a"}]},{"grammar":"S -> a A | A b B | c | ε\nA -> a B | c | ε\nB -> c | a A\n","given":[{}]}]
  "s03": [{"grammar":"S -> A a | b B C | c S\nA -> d a S | ε\nB -> C b | a\nC -> A | c\n","given":[{},{},{},{"input":"c b c b"}]},{"grammar":"S -> A a | A S b\nA -> a c | a\n","given":[{},{},{"input":"a a a b"}]},{"grammar":"S -> a A | a B\nA -> b A b | c d\nB -> b C | C a | d\nC -> a b b | c d | a\n","given":[{}]}]
  "s04": [{"grammar":"S -> a A | ε\nA -> b B | C S\nB -> S c | b d | e A\nC -> c | S f\n","given":[{},{},{},{"input":"a b e c"}]},{"grammar":"S -> A a a | S b\nA -> B b | c\nB -> c | d | ε\n","given":[{},{},{"input":"b a a b"}]},{"grammar":"S -> A a B | A C | b\nA -> b A | c\nB -> C d | B a d\nC -> d | B a d\n","given":[{}]}]
  "s05": [{"grammar":"S -> A a A | b\nA -> c B C | d | ε\nB -> C e | a\nC -> f S | ε\n","given":[{},{},{},{"input":"d a c e"}]},{"grammar":"S -> A a | b\nA -> S b b | a c | S b | d\n","given":[{},{},{"input":"b b b a"}]},{"grammar":"S -> a | b A a | ε\nA -> B C c | c | c A\nB -> C d e | B b\nC -> B b | c d\n","given":[{}]}]
  "s06": [{"grammar":"S -> a A | B b c\nA -> c | ε\nB -> d C B | ε\nC -> b | A D\nD -> a A | d B a\n","given":[{},{},{},{"input":"d a b c"}]},{"grammar":"S -> A | a | b\nA -> a b c | b A\n","given":[{},{},{"input":"b a b c"}]},{"grammar":"S -> A a | B C | b\nA -> c d\nB -> c d\nC -> A | D a | c b\nD -> c b | B a\n","given":[{}]}]
  "s07": [{"grammar":"S -> A B B | a\nA -> b C A | ε\nB -> c | d B\nC -> a | B | A e\n","given":[{},{},{},{"input":"d d c c"}]},{"grammar":"S -> a b | A b | ε\nA -> c b | A b | A c b\n","given":[{},{},{"input":"c b c b b"}]},{"grammar":"S -> A a | b B\nA -> S B | b C | ε\nB -> c | C d | b d\nC -> c | e c\n","given":[{}]}]
  "s08": [{"grammar":"S -> A B\nA -> ε\nB -> C a A | b\nC -> a c D | A d\nD -> a S E | c c\nE -> c | A\n","given":[{},{},{},{"input":"a c c c a"}]},{"grammar":"S -> A a b | a b | a | S c\nA -> d | S c\n","given":[{},{},{"input":"a b c a b"}]},{"grammar":"S -> A | B C a\nA -> b | c B\nB -> b | C\nC -> c A | d\n","given":[{}]}]
  "s09": [{"grammar":"S -> A a b | c a | b\nA -> d B A | ε\nB -> a A e | C D\nC -> D f | b\nD -> ε\n","given":[{},{},{},{"input":"d f a b"}]},{"grammar":"S -> A A a | b\nA -> b a | A a\n","given":[{},{},{"input":"b a b a a"}]},{"grammar":"S -> A a b | S B\nA -> C c | B a\nB -> D d | e D\nC -> e A | a\nD -> C c\n","given":[{}]}]
  "s10": [{"grammar":"S -> a | A b S\nA -> c B | ε\nB -> a C | b | A d\nC -> e A a | S A\n","given":[{},{},{},{"input":"b c b b a"}]},{"grammar":"S -> A a | b\nA -> S | b c | b B\nB -> c b | d\n","given":[{},{},{"input":"b c a a"}]},{"grammar":"S -> A a | b A | a\nA -> b B | b | c\nB -> b A | b\n","given":[{}]}]
  "s11": [{"grammar":"S -> a A B | C b\nA -> B a | c\nB -> C | d\nC -> e S | ε\n","given":[{},{},{},{"input":"e a c b"}]},{"grammar":"S -> A a | A | b S\nA -> c | c d\n","given":[{},{},{"input":"b b c a"}]},{"grammar":"S -> a A | a B\nA -> b | S c A\nB -> C a | d e | e C\nC -> b | A e\n","given":[{}]}]
  "s12": [{"grammar":"S -> a A | ε\nA -> b c | c | B S\nB -> S d | e C\nC -> e | S c\n","given":[{},{},{},{"input":"a d a c"}]},{"grammar":"S -> A a | S b\nA -> B c | b | S b\nB -> b | d\n","given":[{},{},{"input":"b c a b"}]},{"grammar":"S -> A a A | a B\nA -> A b c | C b\nB -> A b c | c\nC -> B c | c\n","given":[{}]}]
