title: "Week 8: canonical LR(1)"
course: Compilers
seed: 2034
roster: roster.csv
problems:
  - bank: two-contexts
    tasks: [lr1-items, lr1-table, {task: lr1-trace, input: "c e b"}]
  - bank: expression-ambiguous
    tasks:
      - {task: lr1-closure, input: "E -> ( . E ), $"}
      - {task: lr1-goto, input: "E -> E . + E, $/+/*", symbol: "+"}
  - generate: {target: ["slr1 & !lr0", "lalr1 & !slr1", lalr-reduce-reduce]}
    tasks: [classify]
