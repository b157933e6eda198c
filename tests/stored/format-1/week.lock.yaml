# Written by parsedrill. It records what each student was asked: keep it, and do not edit it.
format: 1
problems:
- recipe:
    generate:
      target:
      - ll1
      - ll1&!slr1
      productions: 5..8
      names: programming
    seed: 1
    tasks:
    - task: follow
      given: {}
    - task: ll1-trace
      given: {}
      near_miss: true
      steps: 5..12
  bands:
  - 11..12
  - 10..11
- recipe:
    grammar: |
      %left '|'
      E -> E '|' E | id
    seed: 1
    variants: 1
    tasks:
    - task: precedence-table
      given:
        method: slr1
    - task: lr1-goto
      given: {}
    - task: first-k
      given:
        k: 2
  shared:
  - grammar: |
      %left '|'
      E -> E '|' E | id
    given:
    - method: slr1
    - input: E' → E •, $ ; E → E • '|' E, '|'/$
      symbol: '''|'''
    - k: 2
dealt: 2
students:
  "s01": [{"grammar":"S -> A | id\nA -> B C | C ;\nB -> if A B if | num\nC -> let C | ε\n","given":[{},{"input":"if ; num let let"}]},0]
  "s02": [{"grammar":"S -> id | A B C\nA -> num | true\nB -> if S true | ε\nC -> let C | ε\n","given":[{},{"input":"num if true"}]},0]
