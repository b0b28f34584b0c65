"""The names of the analysis files, and the words that they use. It imports nothing."""

VERDICTS_FILE, CLAIMS_FILE = "verdicts.csv", "claims.csv"
SHARES_FILE, CLUSTERS_FILE, DETAILS_FILE = "shares.csv", "clusters.csv", "judged.json"
FILES = (VERDICTS_FILE, CLAIMS_FILE, SHARES_FILE, CLUSTERS_FILE, DETAILS_FILE)  # of one study
REPLICATION_FILE, REPORT_FILE = "replication.csv", "report.md"
# A study's file, and the one of a whole scale that joins it with the other studies'.
JOINED = {VERDICTS_FILE: REPLICATION_FILE, CLAIMS_FILE: CLAIMS_FILE, SHARES_FILE: SHARES_FILE}

SOLVED = 1e-8
TARGETS = tuple(float(f"1e{k}") for k in range(2, -9, -1))  # of running times

MATCHING = ("agrees", "close")
MISSES = ("better", "worse")
CHANCE, ERRATUM, UNEXPLAINED = "chance", "erratum", "unexplained"  # causes, beside the diagnoses
VERDICTS = (*MATCHING, "inconclusive", *MISSES, "unscored")
MARK_VERDICTS = ("same", "weaker", "stronger", "opposite")
OUTCOMES = ("holds", "holds in part", "undecided", "fails", "not tested")
HOLDS, IN_PART, UNDECIDED, FAILS, NOT_TESTED = OUTCOMES
NEVER_SHOWN = "never shown"  # a claim that the paper's own evidence does not support
WHOLE_CLAIM = "all"  # in place of the names of a claim's parts
# `found` has the cells on which an adopted diagnosis was found.
GROUPS = ("main", "calibration", "found", "quoted", "thin")
ALL = "all"  # the groups together
# Two sets of cells on which a share is given with and without the adopted readings.
HEADLINE, WITH_FOUND = "the headline", "the headline, and where the readings were found"

ERRORS = ("error_mean", "fitness_mean")
MEASURES = {
    **dict.fromkeys(ERRORS, "errors"),
    "nfe_mean": "evaluations",
    "successes": "successes",
    **dict.fromkeys(("mark", "nfe_mark", "successes_mark"), "marks"),
}
DERIVED = "derived from cells that have their own verdicts"
