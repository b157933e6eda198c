title: "Week 10: precedence, yacc and recovery"
course: Compilers
seed: 2036
roster: roster.csv
problems:
  - bank: expression-ambiguous
    tasks: [{task: conflicts, method: slr1}, yacc-grammar]
  - bank: expression-recovery
    tasks: [{task: precedence-table, method: slr1}, {task: lr-recovery-trace, input: "id + )"}]
  - bank: dangling-else
    tasks: [{task: yacc-trace, input: "if cond then if cond then other else other"}]
  - bank: calculator
    tasks: [{task: yacc-trace, input: "- num * num nl"}, {task: lr-recovery-trace, input: "num num nl"}]
