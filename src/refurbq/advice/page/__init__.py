"""The advice as one page, with its chart and its check by simulation."""
