# To run this study: bbolab reproduce --study FOLDER. docs/reference/study-files.md has every key.
title: My algorithm against DE/BBO and HBD

# The name for tables and figures, then the method. The first is tested against the others.
algorithms:
  Mine:
    method: algorithm.py:search   # a function in a file of this folder
    options: {population: 100}    # its keyword arguments
  DE/BBO: de-bbo                  # `bbolab list methods` shows what is built in
  HBD: hbd
  # PVADE: {results: pvade.zip}   # imported results: docs/guides/imported-results.md
  # Small DE:
  #   method: de
  #   options: {population: 30, scale: 0.5}

problems:
  - suite: cec2013                # `bbolab list problems` shows the suites
    functions: [4, 6, 10, 14, 17, 19]  # ranges work too: [1-28]
    dimensions: [10]
  # - name: Valley
  #   objective: objective.py:valley   # def valley(x): return a number
  #   bounds: [-5, 5]
  #   dimensions: [10]
  #   minimum: 0                       # or a lower bound; or maximize: true and maximum
  #   integrality: true                # whole numbers; or [true, false, ...]
  #   args: [2.5, data.csv]            # for def valley(x, depth, file)

# With these two values, bbolab reuses its stored runs of the rivals on cec2013 where it has them.
runs: 25
budget: 10000 * D                 # evaluations of a run; or a number, such as 1e5

# alpha: 0.01                     # the level of the tests, if not 0.05
# compare_at: 10%                 # compare the same runs after a part of their budget

# Published mean errors to be judged against, with the columns algorithm,function,dim,mean,sd
# printed: printed.csv
