"""The figures and tables that an experiment names. Each row of results is shown, never averaged."""
