title: Stored with lock format 1
seed: 1
roster: roster.csv
due: 2026-03-02 23:59
late: {per_day: 10}
conventions: {numbering: 2.1, stack_top: left}
problems:
  - generate: {target: [ll1, "ll1 & !slr1"], productions: 5..8, names: programming}
    tasks: [follow, {task: ll1-trace, near_miss: true, steps: 5..12}]
  - grammar: |
      %left '|'
      E -> E '|' E | id
    tasks: [{task: precedence-table, method: slr1}, lr1-goto, {task: first-k, k: 2, points: 1}]
