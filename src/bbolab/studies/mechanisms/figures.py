"""The kind of figure that only this study has."""

from bbolab.studies.figures import Figure


class Behaviour(Figure):
    """What `Task.observed` names against evaluations, averaged over a panel's problems."""
