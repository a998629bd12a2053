"""Options, the console, and the text that each command prints."""
