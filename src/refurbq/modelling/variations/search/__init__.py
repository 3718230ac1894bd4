"""The best policy of a variation. docs/own.md says how it is found."""
