"""A config calls this model by the name of its file."""

from refurbq import modelling


class Quota(modelling.Variation):
    """The law asks that some share of returns be refurbished."""

    least: modelling.Share = 0.9

    def limits(self, state):
        return {"quota": state.refurbished_share - self.least}
