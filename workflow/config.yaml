# The defaults. Change them with `--config runs=10 functions=1,5` or `--configfile my.yaml`.

# The folder of a study of your own, in place of the papers. See docs/guides/studies.md.
study: null

# The targets, such as gong2010 or quick, in place of the command line's. A module needs this key.
targets: []

# A selection; empty means all. It gets folders of its own, such as results/full-3fa9c1/.
papers: []      # such as gong2010 or comparison; `bbolab list studies` names them all
tables: []      # tables and figures: table3 (or 3), tableA1, figure1
algorithms: []  # as a paper prints them (DE/BBO), or methods (de-bbo)
settings: []    # as in runs.csv (pe=0.5), or none
functions: []   # 7 in every suite, or cec2013:7
dimensions: []
runs: null      # per cell; null is the target's own number
seed: 1
optional: false # accepted, but every cell runs anyway

# These change no result.
output: .           # the folder that holds results/ and figures/
runs_per_job: null  # null is 1 on this machine, 500 on a cluster and for smoke
reuse: false        # take a cell from the archive, where it has the same runs, and do not run it
archive: null       # the archive's folder; null is the one that comes with bbolab

# The target verify.
sample: 100       # how many runs, or `each` for one of every algorithm
sample_seed: null # null draws another sample every time
