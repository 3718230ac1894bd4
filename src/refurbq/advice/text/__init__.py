"""The advice in a manager's words, for the screen and the page alike."""
