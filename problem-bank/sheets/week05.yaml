title: "Week 5: the limits of LL(1)"
course: Compilers
seed: 2031
roster: roster.csv
problems:
  - bank: dangling-else-factored
    tasks: [ll1-table, {task: conflicts, method: ll1}]
  - bank: ll2-not-strong
    tasks: [first-k, follow-k, ll-k]
  - bank: expression-ll1
    tasks: [ll1-synch-table, {task: ll1-recovery-trace, input: ") id * + id"}]
