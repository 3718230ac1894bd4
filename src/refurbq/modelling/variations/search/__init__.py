"""The best policy of a variation. docs/methods.md says how it is found."""
