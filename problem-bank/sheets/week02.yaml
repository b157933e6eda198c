title: "Week 2: FIRST, FOLLOW and the LL(1) table"
course: Compilers
seed: 2028
roster: roster.csv
problems:
  - bank: nullable-chain
    tasks: [nullable, first, {task: first-of-string, input: "B C B c"}, follow]
  - bank: statements
    tasks: [ll1-table, {task: ll1-trace, input: "id = num ; id = id ;"}]
  - generate: {target: ll1, names: programming}
    tasks: [first, follow, ll1-table]
