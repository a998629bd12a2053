"""The console, tables, exit codes and shared options. Nothing here is about one command."""
