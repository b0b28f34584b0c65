# The targets beside `all`. bbolab.plan.targets gives each one's scale and studies.

for target in (target for target in TARGETS.values() if target.name != "all"):

    rule:
        name:
            target.name
        input:
            files_of(target.name),
