"""The experiment matrix, result tables, and the paper's claims."""
