"""Wording, Markdown, text files, stored files and bundled data. Needs no other package."""
