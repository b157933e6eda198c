title: "Week 1: derivations, trees and ambiguity"
course: Compilers
seed: 2027
roster: roster.csv
problems:
  - bank: expression
    tasks:
      - {task: leftmost-derivation, input: "id + id * id"}
      - {task: rightmost-derivation, input: "( id + id ) * id"}
      - parse-tree
  - bank: dangling-else
    tasks: [ambiguity, remove-ambiguity]
  - generate: {target: ambiguous, preset: easy}
    tasks: [ambiguity]
