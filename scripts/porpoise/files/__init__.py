"""Text as people save it, tables, and files that appear whole."""
