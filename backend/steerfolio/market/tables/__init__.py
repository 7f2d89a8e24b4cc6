"""From one sheet to what it says: find the table, give its columns roles, read its numbers."""
