"""Search a box for the best point that meets some constraints."""
