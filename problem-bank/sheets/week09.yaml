title: "Week 9: LALR(1)"
course: Compilers
seed: 2035
roster: roster.csv
problems:
  - bank: two-lists
    tasks: [lalr1-merges, lalr1-items]
  - bank: assignment
    tasks: [lalr1-propagation, lalr1-passes]
  - generate: {target: "lalr1 & !slr1", states: 12}
    tasks: [{task: conflicts, method: slr1}, {task: conflict-input, method: slr1}, lalr1-table, lalr1-trace]
