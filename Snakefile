# The replication of five papers on biogeography-based optimisation. See docs/guides/workflow.md.

from bbolab.cli import versions

versions.check()

from bbolab.cli.controller import Controller
from bbolab.plan.targets import TARGETS

# Checks the config against workflow/config.schema.yaml, and fills in workflow/config.yaml.
controller = Controller(workflow, config)
project = controller.project


include: "workflow/rules/common.smk"


rule all:
    input:
        files_of(*project.config.targets or ["all"]),


include: "workflow/rules/targets.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/collect.smk"
include: "workflow/rules/archive.smk"
include: "workflow/rules/report.smk"


onsuccess:
    controller.finish(success=True)


onerror:
    controller.finish(success=False)
