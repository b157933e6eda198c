title: "Week 4: rewriting grammars"
course: Compilers
seed: 2030
roster: roster.csv
problems:
  - bank: useless
    tasks: [remove-useless]
  - bank: cycle
    tasks: [remove-cycles]
  - bank: indirect-recursion
    tasks: [remove-epsilon, remove-left-recursion]
  - bank: backtracking
    tasks: [{task: backtracking-trace, input: "c a d"}, left-factor]
  - generate: {target: "lr1 & left-recursive & common-prefix", preset: easy}
    tasks: [make-ll1]
