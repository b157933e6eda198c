title: "Week 7: handles, items and LR(0)"
course: Compilers
seed: 2033
roster: roster.csv
problems:
  - bank: expression
    tasks:
      - {task: shift-reduce-trace, input: "id * id"}
      - {task: handle, input: "E + T * id"}
      - viable-prefixes
      - {task: valid-items, input: "E + T *"}
      - {task: lr0-closure, input: "E -> E + . T"}
      - {task: lr0-goto, input: "E -> E + . T", symbol: "("}
  - bank: postfix
    tasks: [kernel-items, lr0-table, {task: lr0-trace, input: "a a * a +"}]
