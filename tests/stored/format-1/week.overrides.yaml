students:
  s02:
    marks: {1b: {points: 0, comment: Copied from the slides}}
    extension: 2
