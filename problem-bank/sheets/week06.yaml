title: "Week 6: LispKit"
course: Compilers
seed: 2032
roster: roster.csv
problems:
  - bank: lispkit
    text: This grammar has **one** LL(1) conflict. Find it, repair it with a separator in `Seq_Exp`, and give the new table.
    tasks:
      - {task: conflicts, method: ll1}
      - repair-ll1
      - {task: repaired-ll1-table, points: 8}
      - task: free-text
        prompt: Why does the repair have to change the language?
        solution: Without a separator, a variable before a bracket is either one call or two arguments.
