"""A file per command. Each defines `command`, and is named as the user types it."""
