"""What the article quotes and shows. workflow/rules/article.smk builds it from these."""

FACTS = ["calibration", "limits", "findings", "readings", "accuracy", "robustness", "wear"]
FACTS += ["caps", "demand", "new_price", "setup"]
FIGURES = [f"figure{number}" for number in range(1, 6)] + ["calibration", "robustness"]
