"""From the document tree to Markdown, PDF and Word."""
