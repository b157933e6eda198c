title: "Week 3: predictive and SLR parsing"
course: Compilers
seed: 2026
roster: roster.csv # the class is made up
problems:
  - title: Top-down
    generate: {target: ll1-not-slr}
    tasks: [first, follow, ll1-table, ll1-trace]
  - title: Bottom-up
    generate: {target: slr-not-ll1, states: 12}
    tasks: [lr0-items, slr1-table, slr1-trace]
  - title: Which class?
    generate: {target: lalr-reduce-reduce}
    tasks:
      - {task: classify, points: 3}
